#' Fitted values and residuals
#'
#' A fitted value is the posterior mean of a row's expected response, including
#' its offset and random effect. Residuals compare the response with it. For the
#' binomial family both are on the scale of counts, not proportions. A family's extra
#' parameter is taken at its posterior mean.
#'
#' A [censored()] count has no single value, so its residual is `NA`, with a message.
#'
#' @param object An `lcar_fit`, from [fit_car()].
#' @param type String: `"pearson"` (the response minus the fitted value, over
#'   the family's standard deviation), `"deviance"` (the signed square root of
#'   the row's deviance) or `"response"` (the response minus the fitted value).
#' @param ... Must be empty.
#' @return A numeric vector with an element per row of the data, in the same
#'   order. A row with a missing response has a fitted value and an `NA` residual.
#' @seealso [moran_test()], to test the residuals for spatial autocorrelation.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' head(fitted(fit))
#' summary(residuals(fit, type = "deviance"))
#' @importFrom stats fitted residuals
#' @export
fitted.lcar_fit <- function(object, ...) {
  object <- check_method(object, "object", list(...), "fitted()")
  object$pointwise$fitted
}

#' @rdname fitted.lcar_fit
#' @export
residuals.lcar_fit <- function(object, type = "pearson", ...) {
  object <- check_method(object, "object", list(...), "residuals()", "type")
  check_choice(type, c("pearson", "deviance", "response"), "type")
  report_censored(object, "Residuals are NA for")
  row_residuals(object, type)
}

row_residuals <- function(fit, type) {
  y <- exact_response(fit)
  mu <- fit$pointwise$fitted
  deviance <- function() {
    family_record(fit$family)$deviance(y, mu, fit$design$trials, mean_dispersion(fit))
  }
  switch(type,
    pearson = (y - mu) / sqrt(fitted_variance(fit)),
    deviance = sign(y - mu) * sqrt(pmax(deviance(), 0)),
    response = y - mu
  )
}

# The variance of the response in `rows`, at the posterior means.
fitted_variance <- function(fit, rows = seq_along(fit$design$y)) {
  family_record(fit$family)$variance(
    fit$pointwise$fitted[rows], fit$design$trials[rows], mean_dispersion(fit)
  )
}

rows_with_response <- function(fit) {
  which(!is.na(fit$design$y))
}

censored_rows <- function(fit) {
  which(fit$design$upper > fit$design$y)
}

# The response, with NA where it is censored.
exact_response <- function(fit) {
  replace(unname(fit$design$y), censored_rows(fit), NA)
}

report_censored <- function(fit, consequence) {
  rows <- censored_rows(fit)
  if (length(rows) > 0) {
    inform_user("{consequence} the censored {name_rows(rows)}.")
  }
}
