#' Test the residuals for spatial autocorrelation
#'
#' A permutation test of Moran's I, with a weight of 1 for each pair of
#' neighbours. A small p-value for `alternative = "greater"` means that the model
#' leaves spatial pattern unexplained.
#'
#' The test uses one Pearson residual per area: the area's total response minus
#' its total fitted value, over the standard deviation of that total. Rows with a
#' missing or censored response are left out, and so are areas with no other rows, along
#' with their edges. An island counts in the mean and variance of the residuals and
#' is permuted with the rest.
#'
#' If the fit has `time`, each period is tested by itself, as is each outcome of
#' [field_correlated()]. A period in which the
#' statistic is undefined, such as one with no responses, has `NA`.
#'
#' Spatial random effects absorb smooth pattern, so the residuals of a fit that
#' has them are often negatively autocorrelated. That is not a fault in the fit.
#'
#' @param fit An `lcar_fit`, from [fit_car()].
#' @param permutations Whole number of random permutations. A one-sided p-value is
#'   at least `1 / (permutations + 1)`.
#' @param alternative String: `"greater"` (neighbours are alike), `"less"` or
#'   `"two.sided"` (twice the smaller one-sided p-value).
#' @param seed Whole number, or `NULL` to draw from R's random stream. Giving a
#'   seed leaves that stream as it was.
#' @return A data frame of one row: `statistic` (Moran's I) and `p_value`. If
#'   the fit has `time`, it has a row per period, and a column `time`. With
#'   [field_correlated()] the rows come for each outcome in turn, with its column.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, field_none(),
#'   area = "zone", seed = 1)
#' moran_test(fit, seed = 1)
#' @export
moran_test <- function(fit, permutations = 9999, alternative = "greater", seed = NULL) {
  fit <- check_fit(fit)
  check_count(permutations, "permutations")
  check_size(24 * permutations, "This number of {.arg permutations}", "Use fewer.")
  check_choice(alternative, c("greater", "less", "two.sided"), "alternative")
  check_seed(seed)
  report_censored(fit, "Moran's I leaves out")
  with_private_seed(seed, residual_moran(fit, permutations, alternative))
}

residual_moran <- function(fit, permutations, alternative = "greater") {
  test <- function(rows) {
    permute_moran(area_residuals(fit, rows), fit$graph, permutations, alternative)
  }
  rows <- which(!is.na(exact_response(fit)))
  by_outcome(
    fit, rows, \(own) if (has_time(fit)) per_period(fit, own, test) else test(own)
  )
}

# Applies `test` to each period's rows. It is refused only if every period is.
per_period <- function(fit, rows, test) {
  period <- factor(fit$design$period[rows], seq_along(fit$periods))
  tests <- lapply(split(rows, period), function(rows) {
    tryCatch(test(rows), lcar_error = identity)
  })
  undefined <- vapply(tests, inherits, TRUE, "lcar_error")
  if (all(undefined)) stop(tests[[1]])
  tests[undefined] <- list(data.frame(statistic = NA_real_, p_value = NA_real_))
  data.frame(time = fit$periods, do.call(rbind, tests), row.names = NULL)
}

# The Pearson residual of each area of the graph, pooled over the given rows of
# the data, and NA for an area with none of them.
area_residuals <- function(fit, rows) {
  mu <- fit$pointwise$fitted[rows]
  area <- fit$design$area[rows]
  variance <- fitted_law(fit, rows)$variance
  totals <- rowsum(cbind(fit$design$y[rows] - mu, variance), area, reorder = FALSE)
  residual <- rep(NA_real_, length(fit$graph$ids))
  residual[unique(area)] <- totals[, 1] / sqrt(totals[, 2])
  residual
}

# Tests a value per area of the graph, dropping the areas where it is NA.
permute_moran <- function(values, graph, permutations, alternative) {
  known <- !is.na(values)
  kept <- known[graph$from] & known[graph$to]
  from <- cumsum(known)[graph$from[kept]]
  to <- cumsum(known)[graph$to[kept]]
  z <- values[known] - mean(values[known])
  check_moran_defined(z, from)
  scale <- length(z) / (length(from) * sum(z^2))
  moran <- function(z) scale * sum(z[from] * z[to])
  permuted <- vapply(seq_len(permutations), function(i) moran(sample(z)), numeric(1))
  statistic <- moran(z)
  data.frame(statistic, p_value = permutation_p_value(statistic, permuted, alternative))
}

check_moran_defined <- function(z, edges) {
  if (length(edges) == 0) {
    stop_input(c(
      "Moran's I is undefined: no two neighbours in {.arg fit} both have a response.",
      i = "Check the {.arg neighbours} and the missing responses given to {.fn fit_car}."
    ))
  }
  if (all(z == z[1])) {
    stop_input("Moran's I is undefined: every area in {.arg fit} has the same residual.")
  }
}

# The observed arrangement counts as a permutation. The tolerance keeps ties,
# which small symmetric maps have, from being broken by rounding.
permutation_p_value <- function(statistic, permuted, alternative) {
  tolerance <- 1e-12
  greater <- mean(c(TRUE, permuted >= statistic - tolerance))
  less <- mean(c(TRUE, permuted <= statistic + tolerance))
  switch(alternative,
    greater = greater,
    less = less,
    two.sided = min(1, 2 * min(greater, less))
  )
}
