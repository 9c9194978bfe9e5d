#' Risk in each area
#'
#' An area's risk is its mean count divided by its expected count, which is the
#' exponential of the offset. It includes the covariates and the random effect.
#' With `offset(log(expected))` it is a smoothed standardised ratio, and 1 is the
#' risk of the reference population. With `offset(log(population))` it is a rate,
#' and with no offset a mean count; set `threshold` on that scale.
#'
#' Several rows of one area are pooled, weighted by their expected counts. A row
#' with a missing response is predicted and counts like any other.
#'
#' The estimate agrees with [fitted()]. The interval and the exceedance probability
#' use the thinned draws for which the fit stores the random effects.
#'
#' @param fit An `lcar_fit`, from [fit_car()].
#' @param threshold Positive number: the risk whose exceedance is of interest.
#' @param level Number between 0 and 1: the probability inside the interval.
#' @return A data frame with a row per area in the data, in order of first
#'   appearance: `area` (its identifier), `estimate` (the posterior mean risk),
#'   `lower` and `upper` (the equal-tailed credible interval), and `exceedance`
#'   (the posterior probability that the risk is above `threshold`).
#' @seealso [plot.lcar_fit()], to map them.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' risk <- area_risk(fit, threshold = 1.2)
#' head(risk[order(-risk$estimate), ])
#' @export
area_risk <- function(fit, threshold = 1, level = 0.95) {
  check_fit(fit)
  check_positive(threshold, "threshold")
  check_probability(level, "level")
  tails <- lapply(area_chunks(fit), function(rows) {
    risk <- pooled_risk_draws(fit, rows)
    data.frame(column_intervals(risk, level), exceedance = colMeans(risk > threshold))
  })
  data.frame(mean_area_risk(fit), do.call(rbind, tails), row.names = NULL)
}

expected_counts <- function(fit, rows = seq_along(fit$design$y)) {
  family_formulas(fit)$inverse_link(fit$design$offset[rows])
}

# Data frame of `area` and `estimate`, in order of first appearance.
mean_area_risk <- function(fit) {
  area <- fit$design$area
  counts <- cbind(fit$pointwise$fitted, expected_counts(fit))
  totals <- unname(rowsum(counts, area, reorder = FALSE))
  data.frame(area = fit$graph$ids[unique(area)], estimate = totals[, 1] / totals[, 2])
}

# Splits the rows of the data into sets of whole areas, in order of first
# appearance, so that the draws of a set hold about `cells` numbers.
area_chunks <- function(fit, cells = 5e5) {
  area <- match(fit$design$area, unique(fit$design$area))
  rows_per_chunk <- max(1, cells %/% length(fit$effects$draw))
  chunk <- ceiling(cumsum(tabulate(area)) / rows_per_chunk)
  unname(split(seq_along(area), chunk[area]))
}

# Matrix: a row per kept draw, and a column per area among the given rows.
pooled_risk_draws <- function(fit, rows) {
  area <- fit$design$area[rows]
  expected <- expected_counts(fit, rows)
  risk <- family_formulas(fit)$inverse_link(t(log_risk_draws(fit, rows)))
  counts <- rowsum(risk * expected, area, reorder = FALSE)
  unname(t(counts / as.vector(rowsum(expected, area, reorder = FALSE))))
}
