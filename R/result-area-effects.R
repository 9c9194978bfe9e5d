#' Random effect of each area
#'
#' The part of the log risk that the covariates leave unexplained: the sum of the
#' field's terms. Areas and periods without rows in the data are included, and their
#' effects are predicted from their neighbours'.
#'
#' The summaries use the thinned draws for which the fit stores the random effects.
#'
#' @param fit An `lcar_fit` from [fit_car()], with any field but [field_none()].
#' @param level Number between 0 and 1: the probability inside the interval.
#' @return A data frame with a row per area, in the graph's order, and for each
#'   period in turn if the field varies in time: `area` (its identifier), `time`
#'   (only for such a field), `estimate` and `sd` (the posterior mean and standard
#'   deviation), and `lower` and `upper` (the equal-tailed credible interval).
#' @seealso [area_risk()], which includes the covariates, and [as_draws.lcar_fit()].
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   area = "zone", method = "laplace", seed = 1)
#' head(area_effects(fit))
#' @export
area_effects <- function(fit, level = 0.95) {
  check_fit(fit)
  check_probability(level, "level")
  if (length(fit$effects$values) == 0) {
    stop_input(c(
      "This fit has no random effects.",
      i = "Refit with a {.arg field} such as {.fn field_leroux}."
    ))
  }
  temporal <- is_temporal(fit$field)
  cells <- every_cell(fit, temporal)
  chunks <- split(cells, ceiling(seq_len(nrow(cells)) / chunk_size(fit)))
  summaries <- lapply(chunks, function(chunk) {
    phi <- effect_draws(fit, chunk$area, chunk$period)
    cbind(estimate = colMeans(phi), sd = column_sds(phi), column_intervals(phi, level))
  })
  labels <- name_cells(fit, cells$area, cells$period, temporal)
  data.frame(labels, do.call(rbind, summaries), row.names = NULL)
}
