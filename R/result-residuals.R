#' Fitted values and residuals
#'
#' A fitted value is the posterior mean of a row's expected response, including
#' its offset and random effect. Residuals compare the response with it. For the
#' binomial family both are on the scale of counts, not proportions. A family's extra
#' parameter is taken at its posterior mean.
#'
#' A randomised quantile residual (Dunn and Smyth 1996) is the normal score of a random
#' point within the probability that the response's value or range takes up. For new
#' data those would be standard normal, even for small counts. Those of the fitted rows
#' vary less, since the model was fitted to them, and much less if each row has an effect
#' of its own. So judge their pattern and their outliers, not their spread. A
#' [censored()] count has no single value, so it gets this residual whatever the `type`,
#' with a message. For `"response"` it is multiplied by the response's standard
#' deviation.
#'
#' @param object An `lcar_fit`, from [fit_car()].
#' @param type String: `"pearson"` (the response minus the fitted value, over
#'   the family's standard deviation), `"deviance"` (the signed square root of
#'   the row's deviance), `"response"` (the response minus the fitted value) or
#'   `"quantile"`.
#' @param seed A whole number, for the quantile residuals; or `NULL` for the fit's seed,
#'   so that they are the same each time.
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
residuals.lcar_fit <- function(object, type = "pearson", seed = NULL, ...) {
  object <- check_method(object, "object", list(...), "residuals()")
  check_choice(type, c("pearson", "deviance", "response", "quantile"), "type")
  check_seed(seed)
  if (type != "quantile") report_censored(object, "Quantile residuals stand in for")
  row_residuals(object, type, seed)
}

row_residuals <- function(fit, type, seed = NULL) {
  law <- fitted_law(fit)
  gap <- unname(fit$design$y) - fit$pointwise$fitted
  values <- switch(type,
    pearson = gap / sqrt(law$variance),
    deviance = sign(gap) * sqrt(pmax(law$deviance(unname(fit$design$y)), 0)),
    gap
  )
  rows <- if (type == "quantile") seq_along(gap) else censored_rows(fit)
  if (length(rows) > 0) {
    scores <- with_private_seed(seed %||% fit$sampling$seed, quantile_residuals(fit, law))
    values[rows] <- (scores * if (type == "response") sqrt(law$variance) else 1)[rows]
  }
  values
}

# The distribution of the response in `rows`, at the posterior means: its `variance`,
# `deviance`, and the logarithm of the `tail` up to y, or above it.
fitted_law <- function(fit, rows = seq_along(fit$design$y)) {
  record <- family_record(fit$family)
  zero <- mean_zero(fit, rows)
  mu <- fit$pointwise$fitted[rows] / (1 - zero)
  trials <- fit$design$trials[rows]
  extra <- mean_dispersion(fit, rows)
  tail <- function(y, lower) {
    own <- record$cdf(y, mu, trials, extra, lower.tail = lower, log.p = TRUE)
    if (!has_zeros(fit)) {
      return(own)
    }
    ifelse(
      y < 0, own, if (lower) log(zero + (1 - zero) * exp(own)) else log1p(-zero) + own
    )
  }
  list(
    variance = (1 - zero) * (record$variance(mu, trials, extra) + zero * mu^2),
    tail = tail,
    deviance = function(y) {
      own <- record$deviance(y, mu, trials, extra) - 2 * log1p(-zero)
      ifelse(has_zeros(fit) & y == 0, -2 * tail(0 * y, TRUE), own)
    }
  )
}

# Each is worked out in its own smaller tail, so that an outlier's stays finite.
quantile_residuals <- function(fit, law) {
  below <- unname(fit$design$y) - family_record(fit$family)$counts
  upper <- unname(fit$design$upper %||% fit$design$y)
  share <- stats::runif(length(below))
  score <- function(small, large, weight) {
    stats::qnorm(large + log(weight + (1 - weight) * exp(small - large)), log.p = TRUE)
  }
  low <- score(law$tail(below, TRUE), law$tail(upper, TRUE), share)
  high <- -score(law$tail(upper, FALSE), law$tail(below, FALSE), 1 - share)
  ifelse(low < 0, low, high)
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
