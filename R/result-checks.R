# Checks shared by the methods and plots of a fit.

# A method must take `...`, where a misspelt argument would otherwise vanish.
# `dots` is list(...), `caller` names the function for the message, and `takes`
# lists the arguments that it does have.
check_unused <- function(dots, caller, takes = character()) {
  if (length(dots) == 0) {
    return(invisible())
  }
  given <- rlang::names2(dots)
  given <- ifelse(nzchar(given), paste0("`", given, "`"), "an unnamed argument")
  stop_input(c(
    "{.code {caller}} does not use {enumerate(unique(given))}.",
    i = if (length(takes) == 0) {
      "Remove it: there are no options here."
    } else {
      "Remove it, or name one of: {.arg {takes}}."
    }
  ))
}

# The opening checks of an S3 method, whose fit is passed as `arg`.
check_method <- function(fit, arg, dots, caller, takes = character()) {
  check_fit(fit, arg)
  check_unused(dots, caller, takes)
}

check_seed <- function(seed) {
  if (!is.null(seed)) check_count(seed, "seed", min = -.Machine$integer.max)
}

# Every name in `x`, passed as `arg`, must be one of the fit's `known` names.
check_known <- function(x, known, arg) {
  ok <- is.character(x) && length(x) > 0
  check_that(ok, x, arg, "one or more names, as strings")
  unknown <- setdiff(x, known)
  if (length(unknown) > 0) {
    stop_input(c(
      "{.arg {arg}} cannot name {.val {unknown}}.",
      i = "Choose from: {enumerate(known, 20)}."
    ))
  }
  invisible(x)
}
