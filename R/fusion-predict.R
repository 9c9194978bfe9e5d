#' Predict concentrations at points
#'
#' The posterior predictive distribution of a new reading, in the pollutant's own units.
#' It does not use any readings in `newdata`. For areas, use [predict_exposure()].
#'
#' With lasting effects, a row whose `site` is one of the fit's gets that site's own. Any
#' other row is a new place, and needs a position.
#'
#' @param object An `lcar_fusion`, from [fit_fusion()].
#' @param newdata A data frame with the fit's `time` column and covariates. `NULL`
#'   predicts the readings that were fitted.
#' @param level Number between 0 and 1: the probability inside the intervals.
#' @param noise `TRUE` or `FALSE`: whether the intervals include a reading's residual, or
#'   only the uncertainty of the regression and of any lasting effect.
#' @param ... Must be empty.
#' @inheritParams predict_exposure
#' @return A data frame with a row for each pollutant and row of `newdata`: `pollutant`,
#'   `row`, `estimate`, `lower` and `upper`. The estimate is the mean on the model's
#'   scale, transformed back, so under `log()` it is a geometric mean.
#' @examples
#' fit <- fit_fusion(log(no2) ~ log(no2_modelled) + site_type, glasgow_monitors,
#'   site = "site", time = "year", seed = 1)
#' predict(fit, data.frame(year = 2010, no2_modelled = c(10, 30), site_type = "Roadside"))
#' @importFrom stats predict
#' @export
predict.lcar_fusion <- function(object, newdata = NULL, level = 0.95, noise = TRUE, ...,
                                coordinates = NULL) {
  check_fusion_method(object, "object", list(...), "predict()")
  check_probability(level, "level")
  check_flag(noise, "noise")
  places <- prediction_places(object, newdata, coordinates)
  if (!is.null(newdata)) newdata <- like_fitted(object, newdata, "newdata")
  tables <- lapply(unname(object$pollutants), function(pollutant) {
    points <- prediction_points(object, pollutant, newdata)
    points$site <- places$site[points$row]
    points$at <- places$points
    estimates <- predict_points(object, pollutant$name, points, level, noise)
    back <- fusion_transforms[[pollutant$transform]]$back
    data.frame(pollutant = pollutant$name, row = points$row, lapply(estimates, back))
  })
  do.call(rbind, tables)
}

# With lasting effects: each row's `site` among the fit's, and the `points` of any others.
prediction_places <- function(fit, newdata, coordinates) {
  if (is.null(fit[["places"]]) || is.null(newdata)) {
    check_no_coordinates(coordinates)
    return(list(site = fit[["places"]]$site))
  }
  table <- check_data_frame(as_shapes(newdata), "newdata")
  site <- match(area_ids(table[[fit$site]] %||% rep(NA, nrow(table))), fit$places$ids)
  list(
    site = site,
    points = if (anyNA(site)) new_points(fit, table, coordinates, "newdata", is.na(site))
  )
}

# The `row`, `period`, `x` and `offset` of each point.
prediction_points <- function(fit, pollutant, newdata) {
  if (is.null(newdata)) {
    row <- which(!is.na(pollutant$y))
    return(list(
      row = row, period = fit$period[row], x = pollutant$x[row, , drop = FALSE],
      offset = pollutant$offset[row]
    ))
  }
  c(
    list(row = seq_len(nrow(newdata)), period = new_periods(fit, newdata, "newdata")),
    new_design(pollutant, fit, newdata, "newdata")
  )
}

# Data frame of `estimate`, `lower` and `upper`, on the model's scale.
predict_points <- function(fit, name, points, level, noise) {
  draws <- parameter_draws(fit)
  coefficients <- pollutant_coefficients(fit, name)
  variances <- fusion_variables(fit)$variances[names(fit$pollutants) == name, ]
  scores <- even_scores(nrow(draws))
  blocks <- list(points$period, seq_along(points$row) %/% ceiling(2e6 / nrow(draws)))
  blocks <- unname(split(seq_along(points$row), blocks, drop = TRUE))
  estimates <- lapply(blocks, function(rows) {
    period <- points$period[rows[1]]
    x <- points$x[rows, , drop = FALSE]
    means <- tcrossprod(draws[, coefficients[, period], drop = FALSE], x)
    variance <- noise * draws[, variances[period]]
    if (!is.null(points[["site"]])) {
      at <- points[["at"]][rows, , drop = FALSE]
      lasting <- lasting_law(fit, name, draws, points$site[rows], at)
      means <- means + lasting$mean
      variance <- variance + lasting$variance
    }
    readings <- means + sqrt(variance) * scores
    data.frame(estimate = unname(colMeans(means)), column_intervals(readings, level))
  })
  do.call(rbind, estimates)[order(unlist(blocks)), ] + points$offset
}

# Normal quantiles in a fixed, well-mixed order: residuals that need no seed.
even_scores <- function(size) {
  golden <- (seq_len(size) * (sqrt(5) - 1) / 2) %% 1
  stats::qnorm((rank(golden) - 0.5) / size)
}
