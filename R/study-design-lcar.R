#' The simulation design of Lee, Rushworth and Sahu
#'
#' Counts whose log risk is a smooth covariate, `pollution`, plus a residual with steps
#' (their section 4.1). Each data set has three earlier periods as its `history`. Their
#' residuals differ from the study's by uniform noise between -0.1 and 0.1.
#'
#' The covariate is the mean of two smooth surfaces of variance 1. The smooth part of the
#' residual has the range of the first. Our choices, besides those under [designs], are
#' `range_ratio` and `residual_sd`. With `range_ratio = 0.1` the results are closer to the
#' paper's: see `vignette("lee-rushworth-sahu")`.
#'
#' The models are BYM, LCAR, adaptive, orthogonal (the paper's HH) and, from the preprint,
#' IAR. The adaptive model stands in for the paper's LM, an earlier form of it. The fitted
#' values are scored as well as the coefficient.
#'
#' @param map The result of [study_map()].
#' @param step Numbers: the heights of the steps, the paper's \eqn{M}.
#' @param expected A list of ranges, each two numbers, from which the expected counts are
#'   drawn uniformly.
#' @param effect A number, the true coefficient.
#' @param residual_sd A positive number, the SD of the smooth part of the residual.
#' @param range_ratio A positive number: the range of the covariate's second surface, as a
#'   multiple of the first's.
#' @param epsilon Numbers: an LCAR model is fitted with each. The paper's check has
#'   `c(0.0001, 0.001, 0.01)`, with `step = 1` and `expected = c(50, 100)`.
#' @param template Numbers named by area, which `step` multiplies; or `NULL` for the
#'   random template under [designs].
#' @return A named list of `lcar_design` objects, for [run_study()].
#' @inherit elicit_edges references
#' @family designs
#' @examples
#' points <- expand.grid(1:10, 1:10)
#' designs <- design_lcar(study_map(as.matrix(dist(points)) == 1, points))
#' names(designs)
#' head(simulate(designs[[1]], seed = 1)[[1]]$data)
#' @export
design_lcar <- function(map, step = c(0.5, 1, 1.5),
                        expected = list(c(10, 25), c(50, 100), c(150, 200)),
                        effect = 0.1, residual_sd = 0.1, range_ratio = 0.5,
                        epsilon = 0.001, template = NULL) {
  check_map(map)
  varying <- list(
    step = check_levels(step, "step"), expected = check_ranges(expected, "expected")
  )
  fixed <- list(
    map = map, range = matern_range(map$points, 0.5),
    effect = check_number(effect, "effect"),
    residual_sd = check_positive(residual_sd, "residual_sd"),
    range_ratio = check_positive(range_ratio, "range_ratio"),
    template = read_template(template, map)
  )
  cross_scenarios("lcar", generate_lcar, varying, fixed, lcar_models(map, epsilon))
}

generate_lcar <- function(step, expected, map, range, effect, residual_sd, range_ratio,
                          template) {
  data <- map_rows_in(map)
  data$pollution <-
    (matern_surface(map, range) + matern_surface(map, range * range_ratio)) / 2
  log_risk <- effect * data$pollution + residual_sd * matern_surface(map, range) +
    step * drop(template %||% step_template(map))
  data <- with_counts(data, expected, log_risk)
  history <- map_rows_in(map, 1:3)
  history$expected <- rep(data$expected, 3)
  earlier <- log_risk + stats::runif(nrow(history), -0.1, 0.1)
  history$observed <- stats::rpois(nrow(history), history$expected * exp(earlier))
  new_set(
    map, data, "pollution", c(pollution = effect),
    fitted = data$expected * exp(log_risk), history = history
  )
}

lcar_models <- function(map, epsilon) {
  localised <- lapply(check_levels(epsilon, "epsilon", positive = TRUE), function(value) {
    check_epsilon(value)
    # The value goes into the code, which is what a resumed study compares.
    code <- bquote(field_lcar(set$history, "time", epsilon = .(value)))
    mcmc_model(rlang::new_function(alist(set = ), code, topenv())) # nolint
  })
  names(localised) <- if (length(epsilon) == 1) "LCAR" else sprintf("LCAR %g", epsilon)
  flat <- prior_uniform(0, 1000)
  c(
    list(IAR = laplace_model(field_iar(flat)), BYM = laplace_model(field_bym(flat))),
    localised,
    list(Adaptive = laplace_model(field_adaptive()), Orthogonal = orthogonal_model(map))
  )
}
