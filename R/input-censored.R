#' Counts that are known only to lie in a range
#'
#' Health agencies suppress small counts. Dropping those rows, or filling in a value, biases the
#' risks. As the response of [fit_car()], `censored()` makes a row's likelihood the probability of
#' its whole range.
#'
#' @param lower,upper Numeric vectors of whole numbers: the least and the greatest count that each
#'   row may have. They are equal for a known count, `upper` may be `Inf`, and both are `NA` for a
#'   missing one.
#' @param trials A numeric vector of whole numbers, for the binomial family; otherwise `NULL`.
#' @return A matrix of class `lcar_censored`, which can also be a column of a data frame.
#' @seealso [parse_counts()], to make one from published text.
#' @examples
#' study <- subset(glasgow, year == 2011)
#' small <- study$observed < 30
#' study$lower <- ifelse(small, 0, study$observed)
#' study$upper <- ifelse(small, 29, study$observed)
#' fit_car(censored(lower, upper) ~ offset(log(expected)) + pm10 + jsa,
#'   study, glasgow_neighbours,
#'   area = "zone", method = "laplace"
#' )
#' @export
censored <- function(lower, upper = lower, trials = NULL) {
  bounds <- list(lower = lower, upper = upper, trials = trials)
  bounds <- bounds[c(TRUE, TRUE, !is.null(trials))]
  size <- max(lengths(bounds))
  bounds <- do.call(cbind, Map(read_bound, bounds, names(bounds), size))
  refuse <- function(bad, name, problem, fix) refuse_rows(bad, name, "censored()", problem, fix)
  lower <- bounds[, "lower"]
  refuse(lower > bounds[, "upper"], "lower", "is above `upper`", "Swap or correct them.")
  refuse(
    is.na(lower) != is.na(bounds[, "upper"]), "lower", "or `upper` is missing, but not both,",
    "Use 0 or Inf for an open end."
  )
  if (!is.null(trials)) {
    refuse(
      !is.na(lower) & !(bounds[, "trials"] >= pmax(lower, 1)) %in% TRUE, "trials",
      "is missing, zero or below `lower`", "Correct it."
    )
  }
  structure(bounds, class = "lcar_censored")
}

read_bound <- function(values, name, size) {
  check_that(length(values) %in% c(1, size), values, name, paste("of length 1 or", size))
  open <- name == "upper" & values %in% Inf
  counts <- read_counts(if (any(open)) replace(values, open, 0) else values, name, "censored()")
  rep_len(replace(counts, open, Inf), size)
}

#' @export
`[.lcar_censored` <- function(x, i, j, drop = FALSE) {
  if (!missing(j)) {
    return(unclass(x)[i, j, drop = missing(drop) || drop])
  }
  structure(unclass(x)[i, , drop = FALSE], class = class(x))
}

#' @export
length.lcar_censored <- function(x) {
  nrow(x)
}

#' @export
is.na.lcar_censored <- function(x) {
  is.na(x[, "lower"])
}

#' @export
format.lcar_censored <- function(x, ...) {
  bound <- function(name) formatC(x[, name], format = "f", digits = 0)
  range <- paste0(bound("lower"), ifelse(is.finite(x[, "upper"]), paste0("-", bound("upper")), "+"))
  text <- ifelse(x[, "lower"] == x[, "upper"], bound("lower"), range)
  if ("trials" %in% colnames(x)) text <- paste(text, "of", bound("trials"))
  replace(text, is.na(x), "NA")
}

#' @export
print.lcar_censored <- function(x, ...) {
  print(format(x), quote = FALSE)
  invisible(x)
}

#' @export
as.data.frame.lcar_censored <- function(x, ...) {
  as.data.frame.model.matrix(x, ...)
}
