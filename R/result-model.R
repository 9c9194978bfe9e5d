#' The parts of a fitted model
#'
#' The accessors that R's other models have, and that other packages call.
#'
#' @param x,formula,object An `lcar_fit`, from [fit_car()].
#' @param ... Must be empty, but for `model.frame()` and `model.matrix()`, to which other
#'   packages pass their own options.
#' @return
#' * `terms()`: the terms of the formula without its smooths and groups.
#' * `model.frame()`: a data frame with a row for each row of the data, even those with no
#'   response. It has the response, the offsets, and every variable that a term reads.
#' * `model.matrix()`: a matrix with a column for each of [coef()].
#' * `family()`: a family object, which [fit_car()] takes.
#' * `as.matrix()`: the posterior draws, a row for each and a column per parameter.
#'   `as.array()` keeps the chains apart: iteration x chain x parameter.
#' @seealso [ecosystem], for the packages that work on a fit.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' head(model.frame(fit))
#' head(model.matrix(fit))
#' family(fit)
#' head(as.matrix(fit))
#' @importFrom stats binomial family gaussian model.frame model.matrix terms
#' @export
terms.lcar_fit <- function(x, ...) {
  check_method(x, "x", list(...), "terms()")$design$terms
}

#' @rdname terms.lcar_fit
#' @export
model.frame.lcar_fit <- function(formula, ...) {
  fit <- check_fit(formula, "formula")
  refuse_other_rows(list(...), "model.frame()")
  terms <- fit$design$terms
  linear <- terms_variables(terms, "all")
  response <- eval(linear[[1]], fit$data, environment(terms))
  variables <- c(
    linear[-1], model_variables(fit), gather_variables(fit$terms, "index"),
    name_variables(lapply(fit$exposure$pollutants, as.name))
  )
  values <- read_variables(fit, variables[!duplicated(names(variables))])
  as_model_frame(
    terms, nrow(fit$data), c(stats::setNames(list(response), names(linear)[1]), values)
  )
}

#' @rdname terms.lcar_fit
#' @export
model.matrix.lcar_fit <- function(object, ...) {
  design <- check_fit(object, "object")$design
  refuse_other_rows(list(...), "model.matrix()")
  structure(design$x, contrasts = design$contrasts)
}

refuse_other_rows <- function(dots, caller) {
  check_unused(dots[rlang::names2(dots) %in% c("", "data", "newdata", "subset")], caller)
}

#' @rdname terms.lcar_fit
#' @export
family.lcar_fit <- function(object, ...) {
  family <- stored_family(check_method(object, "object", list(...), "family()"))
  if (is.character(family)) get(family, mode = "function")() else family
}

#' @rdname terms.lcar_fit
#' @export
as.matrix.lcar_fit <- function(x, ...) {
  parameter_draws(check_method(x, "x", list(...), "as.matrix()"))
}

#' @rdname terms.lcar_fit
#' @export
as.array.lcar_fit <- function(x, ...) {
  check_method(x, "x", list(...), "as.array()")$draws
}
