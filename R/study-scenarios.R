#' The papers' simulation designs
#'
#' Each function returns a list of designs for [run_study()], one for every combination of
#' the values of its varying arguments. The defaults are the paper's scenarios, and each
#' design carries the models that the paper compares.
#'
#' | Function | Paper | Scenarios | Scored |
#' |---|---|---|---|
#' | [design_lcar()] | Lee, Rushworth and Sahu (2014) | 9 | `pollution`, fitted values |
#' | [design_confounding()] | Lee and Sarran (2015), study 1 | 8 | `pollution` |
#' | [design_within()] | Lee and Sarran (2015), study 2 | 8 | `pollution` |
#' | [design_adaptive()] | Lee and Mitchell (2014) | 12 | `pm10` |
#' | [design_uncertain()] | Huang, Lee and Scott (2018) | 4 | `no2`, `pm10_residual` |
#'
#' @section Where we had to choose:
#' A step template is the map of where the residual risk is raised or lowered. The papers
#' show theirs only as pictures, and omit several ranges and variances. Ours were fixed
#' before we looked at any result, and each function's page lists its own.
#'
#' Smooth surfaces are Matern processes of smoothness 2.5. Unless a page says otherwise,
#' the range makes the median correlation between two areas 0.5, as in the LCAR paper's
#' preprint. That suits a map of any size.
#'
#' The step template cuts the map into 16 compact blocks with equal numbers of areas: four
#' at 1, four at -1 and eight at 0. The cuts lie at a new angle in each data set, so that
#' no result rests on one arrangement. The papers keep one template throughout: pass a
#' `template` to do the same.
#'
#' @section The default models:
#' They have the priors of `fit_car()`, but for the uniform variance prior in
#' [design_lcar()]. For speed, Gaussian fields use the Laplace engine, and MCMC has one or
#' two short chains. The orthogonal model has the papers' 50 basis functions, or as many
#' as a small map allows. Print a design's `models` to see them.
#'
#' @seealso [study_design()] to write your own, or to [simulate()] one data set.
#' @examples
#' points <- expand.grid(1:10, 1:10)
#' designs <- design_lcar(study_map(as.matrix(dist(points)) == 1, points), step = 1)
#' designs[[1]]
#' designs[[1]]$models$LCAR
#' @name designs
NULL

# A design for each combination of the `varying` arguments of `generate`, the first
# changing fastest. All get the `fixed` arguments.
cross_scenarios <- function(family, generate, varying, fixed, models) {
  grid <- expand.grid(lapply(varying, seq_along))
  designs <- with_plain_numbers(lapply(seq_len(nrow(grid)), function(row) {
    values <- Map(`[[`, varying, grid[row, , drop = FALSE])
    settings <- lapply(values, function(x) if (length(x) == 2) range_label(x) else x)
    name <- paste0(family, ": ", paste(names(settings), settings, collapse = ", "))
    design <- study_design(name, generate, settings, models)
    design$arguments <- c(values, fixed)
    design
  }))
  as_designs(designs)
}

range_label <- function(range) {
  paste(format(range, trim = TRUE, scientific = FALSE), collapse = "-")
}

# One or more distinct values, none negative.
check_levels <- function(x, arg, positive = FALSE) {
  ok <- are_numbers(x) && all(if (positive) x > 0 else x >= 0) && !anyDuplicated(x)
  expected <- paste("distinct", if (positive) "positive" else "non-negative", "numbers")
  unname(check_that(ok, x, arg, expected))
}

check_choices <- function(x, choices, arg) {
  check_known(x, choices, arg)
  unname(check_that(!anyDuplicated(x), x, arg, "distinct values"))
}

check_range <- function(x, arg) {
  ok <- are_numbers(x, 2) && x[1] > 0 && x[1] <= x[2]
  check_that(ok, x, arg, "two positive numbers, the smaller first")
}

check_ranges <- function(x, arg) {
  if (!is.list(x)) x <- list(x)
  check_that(length(x) > 0 && !anyDuplicated(x), x, arg, "one or more distinct ranges")
  lapply(unname(x), check_range, arg)
}

# Adds uniform `expected` counts and Poisson `observed` ones.
with_counts <- function(data, expected, log_risk) {
  data$expected <- stats::runif(nrow(data), expected[1], expected[2])
  data$observed <- stats::rpois(nrow(data), data$expected * exp(log_risk))
  data
}

# A data set whose formula has the expected counts and the `covariates`.
new_set <- function(map, data, covariates, truth, ...) {
  terms <- c("offset(log(expected))", sprintf("`%s`", covariates))
  list(
    formula = stats::reformulate(terms, "observed", env = topenv()), data = data,
    neighbours = map_neighbours(map), area = map$area,
    time = if ("time" %in% names(data)) "time", truth = truth, ...
  )
}

laplace_model <- function(field) {
  study_model(field, method = "laplace", chains = 1, draws = 1000)
}

# An intercept and one covariate use up at most two of the map's smooth patterns.
orthogonal_model <- function(map) {
  patterns <- if (map_size(map) <= 400) {
    sum(eigen(as.matrix(map_neighbours(map)), TRUE, only.values = TRUE)$values > 1e-8)
  }
  laplace_model(field_orthogonal(max(min(50, patterns - 2), 1)))
}

mcmc_model <- function(field, exposure = NULL, chains = 2, draws = NULL) {
  study_model(field, exposure, chains = chains, warmup = 200, draws = draws)
}
