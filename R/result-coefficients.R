#' Regression coefficients of a fit
#'
#' Posterior summaries of the coefficients, on the scale of the linear predictor
#' and in the covariates' own units. [relative_risk()] gives them as risks.
#'
#' @param object An `lcar_fit`, from [fit_car()].
#' @param parm Character vector of coefficient or hyperparameter names, or
#'   integer positions among the coefficients. The default is every coefficient.
#' @param level Number between 0 and 1: the probability inside the interval.
#' @param complete `TRUE` or `FALSE`, as for [glm()]. The two agree, since a fit has no
#'   aliased coefficients.
#' @param ... Must be empty.
#' @return `coef()` gives a named vector of posterior means, and `vcov()` their
#'   posterior covariance matrix. `confint()` gives a matrix of equal-tailed
#'   credible intervals, with a row per parameter and a column per limit.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' coef(fit)
#' vcov(fit)
#' confint(fit, c("pm10", "tau2"), level = 0.9)
#' @importFrom stats coef confint vcov
#' @export
coef.lcar_fit <- function(object, ..., complete = TRUE) {
  object <- check_method(object, "object", list(...), "coef()")
  check_flag(complete, "complete")
  colMeans(parameter_draws(object, coefficient_names(object)))
}

#' @rdname coef.lcar_fit
#' @export
vcov.lcar_fit <- function(object, ..., complete = TRUE) {
  object <- check_method(object, "object", list(...), "vcov()")
  check_flag(complete, "complete")
  stats::cov(parameter_draws(object, coefficient_names(object)))
}

#' @rdname coef.lcar_fit
#' @export
confint.lcar_fit <- function(object, parm = NULL, level = 0.95, ...) {
  object <- check_method(object, "object", list(...), "confint()")
  check_probability(level, "level")
  parm <- choose_parameters(object, parm)
  limits <- as.matrix(column_intervals(parameter_draws(object, parm), level))
  dimnames(limits) <- list(parm, format_percent(interval_tails(level), " %"))
  limits
}

choose_parameters <- function(fit, parm) {
  coefficients <- coefficient_names(fit)
  if (is.null(parm)) {
    return(coefficients)
  }
  if (is.numeric(parm)) {
    expected <- sprintf("names, or positions from 1 to %d", length(coefficients))
    check_that(all(parm %in% seq_along(coefficients)), parm, "parm", expected)
    return(coefficients[parm])
  }
  check_coefficients(parm, c(coefficients, hyperparameter_names(fit)), "parm")
}
