# Checks of single arguments, and the way every input error is raised.

# Raises a cli-formatted error of class `lcar_error`. The message names the
# argument, so the internal call that noticed the problem is left out.
stop_input <- function(message, envir = parent.frame()) {
  cli::cli_abort(message, class = "lcar_error", call = NULL, .envir = envir)
}

warn_user <- function(message, envir = parent.frame(), class = NULL) {
  cli::cli_warn(message, class = c(class, "lcar_warning"), .envir = envir)
}

inform_user <- function(message, envir = parent.frame(), class = NULL) {
  cli::cli_inform(message, class = c(class, "lcar_message"), .envir = envir)
}

# "a, b and c".
in_words <- function(items) {
  last <- length(items)
  if (last > 1) paste(toString(items[-last]), "and", items[last]) else items
}

# "a, b, c", or "a, b, c and 4 more": a short list of rows or areas for a message.
enumerate <- function(x, most = 6) {
  shown <- paste(utils::head(x, most))
  left <- length(x) - most
  if (left > 0) in_words(c(shown, paste(left, "more"))) else toString(shown)
}

# "row 3" or "rows 3, 8".
name_rows <- function(rows) {
  paste(if (length(rows) == 1) "row" else "rows", enumerate(rows))
}

# What a user passed, in a few words.
describe <- function(x) {
  if (is.null(x)) {
    return("NULL")
  }
  if (is.atomic(x) && length(x) == 1 && !is.object(x)) {
    return(deparse(unname(x)))
  }
  sprintf("an object of class <%s> and length %d", class(x)[1], length(x))
}

check_that <- function(ok, x, arg, expected) {
  if (!isTRUE(ok)) {
    stop_input("{.arg {arg}} must be {expected}, not {describe(x)}.")
  }
  invisible(x)
}

is_number <- function(x) {
  is.numeric(x) && length(x) == 1 && is.finite(x)
}

check_number <- function(x, arg) {
  check_that(is_number(x), x, arg, "one finite number")
}

check_positive <- function(x, arg) {
  check_that(is_number(x) && x > 0, x, arg, "one positive number")
}

check_probability <- function(x, arg) {
  ok <- is_number(x) && x > 0 && x < 1
  check_that(ok, x, arg, "one number strictly between 0 and 1")
}

check_count <- function(x, arg, min = 1, max = .Machine$integer.max) {
  ok <- is_number(x) && x == round(x) && x >= min && x <= max
  check_that(ok, x, arg, sprintf("a whole number from %.0f to %.0f", min, max))
}

check_flag <- function(x, arg) {
  check_that(isTRUE(x) || isFALSE(x), x, arg, "TRUE or FALSE")
}

is_string <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x)
}

check_choice <- function(x, choices, arg) {
  expected <- paste("one of", paste0('"', choices, '"', collapse = ", "))
  check_that(is_string(x) && x %in% choices, x, arg, expected)
}

check_seed <- function(seed) {
  if (!is.null(seed)) check_count(seed, "seed", min = -.Machine$integer.max)
}

# Every name in `x`, passed as `arg`, must be one of the `known` names.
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

# The same for coefficients, whose backticks may be left out. Returns the full names.
check_coefficients <- function(x, known, arg) {
  quoted <- paste0("`", x, "`")
  if (is.character(x)) x <- ifelse(!x %in% known & quoted %in% known, quoted, x)
  check_known(x, known, arg)
}

check_data_frame <- function(x, arg) {
  check_that(is.data.frame(x), x, arg, "a data frame")
  if (nrow(x) == 0) {
    stop_input("{.arg {arg}} has no rows. Check how it was subset.")
  }
  invisible(x)
}

# A column name without its quotes fails as soon as it is evaluated.
check_quoted <- function(name, arg) {
  tryCatch(name, error = function(error) {
    stop_input(c(
      "{.arg {arg}} cannot be evaluated: {conditionMessage(error)}",
      i = "Give the name of a column, in quotes."
    ))
  })
}

# `name`, passed as `arg`, must name a column of `data`, passed as `data_arg`.
check_column <- function(name, data, arg, data_arg = "data") {
  check_quoted(name, arg)
  check_that(is_string(name), name, arg, "one column name, as a string")
  if (!name %in% names(data)) {
    stop_input(c(
      "{.arg {arg}} is {.val {name}}, but {.arg {data_arg}} has no such column.",
      i = "Use one of: {enumerate(names(data), 12)}."
    ))
  }
  invisible(name)
}

# For a `result` that needs a field of another `kind`, which any of the `makers` gives.
stop_field <- function(fit, result, kind, makers) {
  stop_input(c(
    "This fit has no {result}: its field is not {kind}.",
    i = "Its field is: {fit$field$label}.",
    i = "Refit with {paste0('`', makers, '()`', collapse = ' or ')}."
  ))
}

# Returns the fit in today's layout.
check_fit <- function(fit, arg = "fit") {
  check_that(inherits(fit, "lcar_fit"), fit, arg, "a fit from `fit_car()`")
  invisible(upgrade_fit(check_format(fit, arg, fit_format_version)))
}

# The layout versions of fits, and of the other objects that users save, which
# are described in docs/formats.md.
fit_format_version <- 2L
format_version <- 1L

check_format <- function(object, arg, latest = format_version) {
  if (!isTRUE(object$format_version <= latest)) {
    stop_input(c(
      "{.arg {arg}} was saved by a later version of lcar.",
      i = "Update the package to open it."
    ))
  }
  invisible(object)
}

check_supplied <- function(is_missing, arg, expected) {
  if (is_missing) stop_input("{.arg {arg}} is missing. Give {expected}.")
}

# Stops if any of `bad` is TRUE, saying that column `name` of the argument `where` has
# the `problem` in those rows.
refuse_rows <- function(bad, name, where, problem, fix) {
  rows <- which(bad)
  if (length(rows) > 0) {
    stop_input(c(
      "{.field {name}} in {.arg {where}} {problem} in {name_rows(rows)}.",
      i = "{fix}"
    ))
  }
}

check_complete <- function(values, name, where) {
  refuse_rows(is.na(values), name, where, "is missing", "Fill in the missing values.")
}

check_no_units <- function(x, arg) {
  ok <- !inherits(x, c("units", "difftime", "integer64"))
  check_that(ok, x, arg, "plain numbers, in the units of the fitted data")
}

is_uniquely_named <- function(x) {
  rlang::is_named(x) && !anyDuplicated(names(x))
}
