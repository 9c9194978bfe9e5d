# The family, and the response and offset that it needs.

family_links <- c(poisson = "log")

# `name` and `link`, from a family object, its function or its name.
as_family <- function(family) {
  if (is.function(family)) family <- tryCatch(family(), error = function(e) family)
  name <- if (inherits(family, "family")) family$family else family
  check_choice(name, names(family_links), "family")
  link <- family_links[[name]]
  if (inherits(family, "family") && family$link != link) {
    stop_input("The {name} {.arg family} takes the {link} link only, not {family$link}.")
  }
  list(name = name, link = link)
}

# The checked response `y` and `offset` of a model frame made from the argument `where`.
read_outcome <- function(model, family, where) {
  list(
    y = read_counts(model[[1]], names(model)[1], where),
    offset = read_offset(model, where)
  )
}

read_counts <- function(y, name, where) {
  if (!(is.numeric(y) || all(is.na(y))) || NCOL(y) != 1) {
    stop_input(c(
      "The response {.field {name}} in {.arg {where}} must be one column of counts.",
      x = "It is {describe(y)}.",
      i = "Convert it to numbers."
    ))
  }
  y <- as.double(y)
  refuse <- function(bad, problem, fix) refuse_rows(bad, name, where, problem, fix)
  refuse(is.infinite(y) | is.nan(y), "is not finite", "Use NA for a missing count.")
  refuse(y < 0, "is negative", "Counts are 0 or more; use NA for a missing one.")
  refuse(
    abs(y - round(y)) > 1e-8, "is not a whole number",
    "Give counts, not rates, with the expected counts in `offset(log(expected))`."
  )
  round(y)
}

read_offset <- function(model, where) {
  columns <- attr(attr(model, "terms"), "offset")
  for (name in names(model)[columns]) check_offset(model[[name]], name, where)
  if (is.null(columns)) numeric(nrow(model)) else as.double(stats::model.offset(model))
}

check_offset <- function(offset, name, where) {
  ok <- is.numeric(offset) && NCOL(offset) == 1
  check_that(ok, offset, name, "one numeric column")
  refuse <- function(bad, problem, fix) refuse_rows(bad, name, where, problem, fix)
  fix <- "Give each row a positive expected count, or drop those rows."
  refuse(is.nan(offset), "comes from a negative expected count", fix)
  refuse(is.na(offset), "comes from a missing expected count", fix)
  refuse(offset == -Inf, "comes from an expected count of zero", fix)
  refuse(
    abs(offset) > 50, "is beyond 50 on the log scale",
    "The offset must be the logarithm of the expected count: `offset(log(expected))`."
  )
}
