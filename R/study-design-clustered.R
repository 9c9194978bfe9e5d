#' The simulation designs of Lee and Sarran
#'
#' `design_confounding()` is their study 1, on the form of the residual. `design_within()`
#' is study 2, on pollution that varies within areas. In both, `pollution` is a smooth
#' surface with mean 20.
#'
#' @section Study 1:
#' The residual is `"independent"` (the paper's scenario A); smooth with a
#' `"shorter range"` than the pollution (B); smooth with the `"same range"` (C); or has
#' `"steps"` (D). The models are a quasi-Poisson GLM, Leroux (the paper's CAR), clustered
#' (Local), orthogonal (HH) and adaptive (standing in for LM, an earlier form of it).
#'
#' @section Study 2:
#' An area's cells are normal about its mean, and its risk is the mean of theirs. The
#' variance within areas is `"constant"`, `within_sd^2`; or `"linear"`, rising from that
#' by `slope` for each unit of the mean. The models are the ecological and the aggregate
#' one of [exposure_within()], each with the clustered field. A data set has its `cells`.
#'
#' @section Our choices:
#' Besides those under [designs]:
#' * The pollution has an SD of 5 across the map, which the paper's RMSEs imply.
#' * Its range follows the rule under [designs]. On England that is 74 km, and the
#'   paper's is 75.
#' * Its effect is centred at 20, so that the counts stay near the expected ones.
#' * The shorter range is half the pollution's. The steps are added to such a surface.
#' * In study 2 the residual is independent, with SD 0.1.
#' * `slope` is near the 0.9 that the paper's figures imply for nitrogen dioxide.
#' * An area has 11 cells, plus a number drawn from a geometric distribution. The paper
#'   has England's real numbers, which are at least 11.
#'
#' @inheritParams design_lcar
#' @param residual A character vector of the forms of the residual.
#' @param residual_sd Positive numbers: its SDs across the map, before any steps.
#' @param risk The true relative risk for 2 units of pollution: one positive number in
#'   study 1, and any number of them in study 2.
#' @param step A number, the height of the steps.
#' @param expected Two numbers, the range from which the expected counts are drawn.
#' @param within A character vector of the forms of the variance within areas.
#' @param within_sd Positive numbers: the SDs within areas.
#' @param slope A positive number.
#' @param cells A whole number, at least 11: the mean number of cells in an area.
#' @inherit design_lcar return
#' @inherit field_clustered references
#' @family designs
#' @examples
#' points <- expand.grid(1:10, 1:10)
#' map <- study_map(as.matrix(dist(points)) == 1, points)
#' names(design_confounding(map))
#' head(simulate(design_within(map)[[1]], seed = 1)[[1]]$cells)
#' @export
design_confounding <- function(map,
                               residual = c(
                                 "independent", "shorter range", "same range", "steps"
                               ),
                               residual_sd = c(0.1, 0.01), risk = 1.05, step = 0.5,
                               expected = c(70, 130), template = NULL) {
  check_map(map)
  varying <- list(
    residual_sd = check_levels(residual_sd, "residual_sd", positive = TRUE),
    residual = check_choices(residual, eval(formals()$residual), "residual")
  )
  fixed <- list(
    map = map, range = matern_range(map$points, 0.5), risk = check_positive(risk, "risk"),
    step = check_number(step, "step"), expected = check_range(expected, "expected"),
    template = read_template(template, map)
  )
  models <- list(
    GLM = study_glm(), Leroux = laplace_model(field_leroux()),
    Clustered = clustered_model(), Orthogonal = orthogonal_model(map),
    Adaptive = laplace_model(field_adaptive())
  )
  cross_scenarios("confounding", generate_confounding, varying, fixed, models)
}

#' @rdname design_confounding
#' @export
design_within <- function(map, risk = c(1.05, 1.5), within_sd = c(1, 10),
                          within = c("constant", "linear"), slope = 1, cells = 215,
                          expected = c(70, 130)) {
  check_map(map)
  varying <- list(
    within = check_choices(within, c("constant", "linear"), "within"),
    within_sd = check_levels(within_sd, "within_sd", positive = TRUE),
    risk = check_levels(risk, "risk", positive = TRUE)
  )
  fixed <- list(
    map = map, range = matern_range(map$points, 0.5),
    slope = check_positive(slope, "slope"),
    cells = check_count(cells, "cells", min = 11, max = 1e8 %/% map_size(map)),
    expected = check_range(expected, "expected")
  )
  models <- list(
    Ecological = clustered_model(ecological_cells), Aggregate = clustered_model(all_cells)
  )
  cross_scenarios("within", generate_within, varying, fixed, models)
}

clustered_model <- function(exposure = NULL) {
  mcmc_model(field_clustered(5), exposure, draws = 600)
}

ecological_cells <- function(set) {
  exposure_within(set$cells, "pollution", model = "ecological")
}

all_cells <- function(set) {
  exposure_within(set$cells, "pollution")
}

mean_pollution <- function(map, range) {
  20 + 5 * standardise(matern_surface(map, range))
}

generate_confounding <- function(residual_sd, residual, map, range, risk, step, expected,
                                 template) {
  data <- map_rows_in(map)
  data$pollution <- mean_pollution(map, range)
  surface <- switch(residual,
    independent = stats::rnorm(map_size(map)),
    "same range" = matern_surface(map, range),
    matern_surface(map, range / 2)
  )
  steps <- if (residual == "steps") step * drop(template %||% step_template(map)) else 0
  effect <- log(risk) / 2
  log_risk <- effect * (data$pollution - 20) + residual_sd * standardise(surface) + steps
  new_set(map, with_counts(data, expected, log_risk), "pollution", c(pollution = effect))
}

generate_within <- function(within, within_sd, risk, map, range, slope, cells, expected) {
  size <- map_size(map)
  mean <- mean_pollution(map, range)
  variance <- within_sd^2 + (within == "linear") * slope * (mean - min(mean))
  counts <- 11 + stats::rgeom(size, 1 / (cells - 10))
  area <- rep(seq_len(size), counts)
  table <- list2DF(lapply(map_rows_in(map), take_rows, area))
  table$pollution <- stats::rnorm(length(area), mean[area], sqrt(variance)[area])
  effect <- log(risk) / 2
  log_risk <- log(c(rowsum(exp(effect * (table$pollution - 20)), area)) / counts) +
    stats::rnorm(size, 0, 0.1)
  data <- with_counts(map_rows_in(map), expected, log_risk)
  new_set(map, data, character(), c(pollution = effect), cells = table)
}
