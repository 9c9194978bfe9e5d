# The methods that let censored counts behave as a column.

# Plain numbers among censored counts are known counts.
censored_text <- function(x) {
  unclass(if (is_censored(x)) x else censored(x))
}

#' @export
`[.lcar_censored` <- function(x, i, j, drop = TRUE) {
  if (!missing(j)) {
    return(censored_bounds(x)[i, j, drop = drop])
  }
  new_censored(unclass(x)[i])
}

#' @export
`[[.lcar_censored` <- function(x, i) {
  new_censored(unclass(x)[[i]])
}

#' @export
`[<-.lcar_censored` <- function(x, i, value) {
  text <- unclass(x)
  text[i] <- censored_text(value)
  new_censored(text)
}

#' @export
`[[<-.lcar_censored` <- function(x, i, value) {
  text <- unclass(x)
  text[[i]] <- censored_text(value)
  new_censored(text)
}

#' @export
c.lcar_censored <- function(...) {
  parts <- list(...)
  parts[c("recursive", "use.names")] <- NULL
  new_censored(unlist(lapply(parts, censored_text), use.names = FALSE))
}

#' @export
rep.lcar_censored <- function(x, ...) {
  new_censored(rep(unclass(x), ...))
}

#' @export
unique.lcar_censored <- function(x, incomparables = FALSE, ...) {
  new_censored(unique(unclass(x), incomparables, ...))
}

#' @export
is.na.lcar_censored <- function(x) {
  is.na(unclass(x)) | startsWith(unclass(x), "NA")
}

# Sorts by the lower bound, then the upper.
#' @export
xtfrm.lcar_censored <- function(x) {
  bounds <- censored_bounds(x)
  sorted <- unclass(x)[order(bounds[, "lower"], bounds[, "upper"], na.last = NA)]
  match(unclass(x), sorted)
}

#' @export
as.matrix.lcar_censored <- function(x, ...) {
  censored_bounds(x)
}

#' @export
as.data.frame.lcar_censored <- function(x, ..., nm = deparse1(substitute(x))) {
  as.data.frame.vector(x, ..., nm = nm)
}

#' @export
format.lcar_censored <- function(x, ...) {
  replace(unclass(x), is.na(unclass(x)), "NA")
}

#' @export
print.lcar_censored <- function(x, ...) {
  print(format(x), quote = FALSE)
  invisible(x)
}

#' @export
summary.lcar_censored <- function(object, ...) {
  known <- object[, "lower"] == object[, "upper"]
  kind <- match(known, c(TRUE, FALSE, NA))
  stats::setNames(tabulate(kind, 3), c("known", "censored", "missing"))
}

#' @export
as.double.lcar_censored <- function(x, ...) {
  lower <- unname(x[, "lower"])
  if (any(lower < x[, "upper"], na.rm = TRUE)) stop_range_arithmetic()
  lower
}

#' @export
as.integer.lcar_censored <- function(x, ...) {
  as.integer(as.double(x))
}

#' @export
mean.lcar_censored <- function(x, ...) {
  stop_range_arithmetic()
}

#' @export
Ops.lcar_censored <- function(e1, e2) {
  is_equality <- get(".Generic") %in% c("==", "!=")
  if (!is_equality || !is_censored(e1) || !is_censored(e2)) stop_range_arithmetic()
  NextMethod()
}

#' @export
Summary.lcar_censored <- function(...) {
  stop_range_arithmetic()
}

stop_range_arithmetic <- function() {
  stop_input(c(
    "Censored counts are ranges, so they cannot be used as numbers.",
    i = "Use their bounds: {.code x[, \"lower\"]} and {.code x[, \"upper\"]}.",
    i = "For a binomial response, give {.arg trials} to {.fn censored} or
         {.fn parse_counts}."
  ))
}
