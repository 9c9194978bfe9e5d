# Refusing what a function's `...` would otherwise swallow.

# A method must take `...`, where a misspelt argument would otherwise vanish.
# `dots` is list(...), `caller` names the function for the message, and `takes`
# lists the arguments that it does have. Any of those among the `dots` are allowed.
check_unused <- function(dots, caller, takes = character()) {
  given <- setdiff(rlang::names2(dots), takes)
  if (length(given) == 0) {
    return(invisible())
  }
  given <- ifelse(nzchar(given), paste0("`", given, "`"), "an unnamed argument")
  stop_input(c(
    "{.code {caller}} does not use {enumerate(given)}.",
    i = if (length(takes) == 0) {
      "Remove it: there are no options here."
    } else {
      "Remove it, or name one of: {.arg {takes}}."
    }
  ))
}

# The opening checks of an S3 method, whose fit is passed as `arg`. Returns the fit.
check_method <- function(fit, arg, dots, caller) {
  fit <- check_fit(fit, arg)
  check_unused(dots, caller, option_names(parent.frame()))
  invisible(fit)
}

# The arguments after the first, of the method that is running in `frame`.
option_names <- function(frame) {
  setdiff(names(formals(rlang::frame_fn(frame)))[-1], "...")
}

# What takes the place of the arguments of glm(), CARBayes and INLA.
foreign_arguments <- local({
  offset <- "Put {.code offset(log(expected))} in {.arg formula}."
  trials <- "For a binomial response, use {.code cbind(cases, total - cases)}."
  list(
    offset = offset, E = offset, trials = trials, Ntrials = trials,
    weights = paste("Rows cannot be weighted.", trials),
    W = "Use {.arg neighbours}.", burnin = "Use {.arg warmup}.",
    n.sample = "Use {.arg draws}, the number kept per chain.",
    subset = "Subset {.arg data} instead.",
    na.action = "Rows with a missing response are always kept and predicted."
  )
})

# `given` are the names of a function's `...`, which it does not use.
check_misspelt <- function(given, size, known, caller) {
  if (size == 0) {
    return(invisible())
  }
  given <- c(given[nzchar(given)], "")[1]
  distance <- drop(utils::adist(given, known, ignore.case = TRUE))
  stop_input(c(
    if (nzchar(given)) "{.fn {caller}} has no argument {.arg {given}}.",
    if (!nzchar(given)) "{.fn {caller}} was given too many arguments.",
    i = if (caller == "fit_car" && given %in% names(foreign_arguments)) {
      foreign_arguments[[given]]
    } else if (nzchar(given) && min(distance) <= min(3, nchar(given) / 2)) {
      "Did you mean {.arg {known[which.min(distance)]}}?"
    } else {
      "Its arguments are {.arg {known}}."
    }
  ))
}

# The value of an argument that also has an `older` name. The two are named lists of one,
# and `default` is that of the older.
either_name <- function(newer, older, default = NULL) {
  if (is.null(newer[[1]])) {
    return(older[[1]])
  }
  if (!identical(older[[1]], default)) {
    stop_input(
      "{.arg {names(older)}} is an older name of {.arg {names(newer)}}. Give one."
    )
  }
  newer[[1]]
}
