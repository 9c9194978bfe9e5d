#' Criteria for comparing fits
#'
#' Compare only fits to the same responses. Rows with a missing response do not
#' count. Prefer `lpml`, which [compare_fits()] gives with a standard error: DIC and WAIC
#' favour models in which each row has an effect of its own.
#'
#' An adaptive field finds its graph from the same data, so all its criteria are too
#' optimistic, and you are told so. Compare it by [cross_validate()].
#'
#' @param fit An `lcar_fit`, from [fit_car()].
#' @return A named numeric vector:
#' * `dic`, the deviance information criterion (smaller is better), and `p_dic`,
#'   its effective number of parameters: the mean deviance minus the deviance at
#'   the posterior mean of the linear predictor.
#' * `waic`, the widely applicable information criterion on the deviance scale
#'   (smaller is better), and `p_waic`, the sum over rows of the posterior
#'   variance of the log-likelihood.
#' * `lpml`, the sum of the logs of the conditional predictive ordinates (each
#'   row's predictive density given the other rows), and `mean_cpo`, the mean of
#'   the ordinates. Larger is better.
#' @examples
#' study <- subset(glasgow, year == 2011)
#' model <- observed ~ offset(log(expected)) + pm10 + jsa
#' spatial <- fit_car(model, study, glasgow_neighbours, area = "zone", seed = 1)
#' plain <- fit_car(model, study, glasgow_neighbours, field_none(),
#'   area = "zone", seed = 1)
#' rbind(spatial = fit_criteria(spatial), plain = fit_criteria(plain))
#' @export
fit_criteria <- function(fit) {
  fit <- check_fit(fit)
  report_optimism(fit)
  criteria_values(fit)
}

criteria_values <- function(fit) {
  rows <- fit$pointwise[rows_with_response(fit), ]
  p_dic <- 2 * sum(rows$log_lik_at_mean - rows$log_lik)
  p_waic <- sum(rows$log_lik_var)
  c(
    dic = -2 * sum(rows$log_lik) + p_dic,
    p_dic = p_dic,
    waic = -2 * (sum(rows$lppd) - p_waic),
    p_waic = p_waic,
    lpml = sum(rows$log_cpo),
    mean_cpo = mean(exp(rows$log_cpo))
  )
}

#' Log-likelihood and number of observations
#'
#' The log-likelihood is taken at the posterior mean of the linear predictor. Its
#' degrees of freedom are `p_dic` from [fit_criteria()], so [AIC()] gives the DIC.
#'
#' @param object An `lcar_fit`, from [fit_car()].
#' @param ... Must be empty.
#' @return `logLik()` gives a `logLik` object with attributes `df` and `nobs`.
#'   `nobs()` gives the number of rows that have a response.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' logLik(fit)
#' nobs(fit)
#' @importFrom stats logLik nobs
#' @export
logLik.lcar_fit <- function(object, ...) {
  object <- check_method(object, "object", list(...), "logLik()")
  structure(
    sum(object$pointwise$log_lik_at_mean[rows_with_response(object)]),
    df = fit_criteria(object)[["p_dic"]], nobs = nobs(object), class = "logLik"
  )
}

#' @rdname logLik.lcar_fit
#' @export
nobs.lcar_fit <- function(object, ...) {
  object <- check_method(object, "object", list(...), "nobs()")
  length(rows_with_response(object))
}
