#' The simulation design of Lee and Mitchell
#'
#' Counts by area and period, whose residual is a smooth field in space and time plus
#' steps (their section 5.1). In the `"separable"` scenarios the steps stay in place. In
#' the `"non-separable"` ones they move in each period.
#'
#' The covariates are standardised, so the coefficients are log relative risks per SD.
#' Only the first coefficient is assessed. The models are a quasi-Poisson GLM, and the
#' separable and non-separable forms of [field_st_bym()] and [field_st_adaptive()].
#'
#' Our choices, besides those under [designs]: the smooth field is intrinsic on the graph
#' of `field_st_bym()`, with `tau2` of 0.01; and in each period a quarter of the areas of
#' every block of the step template pass to the next block, which moves the steps.
#'
#' @inheritParams design_lcar
#' @param structure A character vector: `"separable"`, `"non-separable"` or both.
#' @param risks Positive numbers named after the covariates: their true relative risks per
#'   SD. The defaults are the paper's, less ethnicity, which [glasgow] lacks.
#' @param covariates A data frame with a row for each area in each period: the map's
#'   `area` column, `time`, and a column for each of `risks`. The paper uses its real
#'   ones, as in [glasgow]. `NULL` simulates five periods for each data set, with 60% of
#'   the variance smooth, 30% lasting but independent between areas, and the rest noise.
#' @param time A string, the name of the column of periods in `covariates`.
#' @param template A numeric matrix, which `step` multiplies, with a row for each area,
#'   named after it, and a column for each period; or `NULL` for the random template under
#'   [designs]. The separable scenarios take its first column, and need no other.
#' @inherit design_lcar return
#' @inherit field_adaptive references
#' @family designs
#' @examples
#' points <- expand.grid(1:10, 1:10)
#' designs <- design_adaptive(study_map(as.matrix(dist(points)) == 1, points))
#' head(simulate(designs[[1]], seed = 1)[[1]]$data)
#' @export
design_adaptive <- function(map, step = c(0.5, 1),
                            expected = list(c(10, 25), c(50, 100), c(150, 200)),
                            structure = c("separable", "non-separable"),
                            risks = c(pm10 = 1.03, jsa = 1.212, price = 0.899),
                            covariates = NULL, time = NULL, template = NULL) {
  check_map(map)
  varying <- list(
    expected = check_ranges(expected, "expected"), step = check_levels(step, "step"),
    structure = check_choices(structure, c("separable", "non-separable"), "structure")
  )
  check_risks(risks, map)
  covariates <- read_panel(covariates, time, names(risks), map)
  periods <- if (is.null(covariates)) 5 else nrow(covariates) / map_size(map)
  map$template <- read_template(
    template, map, c(if (!"non-separable" %in% structure) 1, periods)
  )
  fixed <- list(
    map = map, range = matern_range(map$points, 0.5), effects = log(risks),
    covariates = covariates
  )
  models <- list(
    GLM = study_glm(),
    "BYM, separable" = laplace_model(field_st_bym(separable = TRUE)),
    "Adaptive, separable" = laplace_model(field_st_adaptive(separable = TRUE)),
    BYM = laplace_model(field_st_bym()), Adaptive = laplace_model(field_st_adaptive())
  )
  cross_scenarios("adaptive", generate_adaptive, varying, fixed, models)
}

check_risks <- function(risks, map) {
  ok <- are_numbers(risks) && all(risks > 0) && has_distinct_names(risks) &&
    all(names(risks) == make.names(names(risks))) &&
    !any(names(risks) %in% c(map$area, "time", "observed", "expected"))
  check_that(ok, risks, "risks", "positive numbers, each named after its own covariate")
}

# A matrix of the standardised `columns`, with rows as in map_rows_in(); or NULL.
read_panel <- function(covariates, time, columns, map) {
  if (is.null(covariates)) {
    check_that(is.null(time), time, "time", "NULL when `covariates` is")
    return(NULL)
  }
  check_data_frame(covariates, "covariates")
  check_column(map$area, covariates, "area", "covariates")
  check_column(time, covariates, "time", "covariates")
  check_complete(covariates[[time]], time, "covariates")
  period <- consecutive_periods(covariates[[time]], time)
  area <- match_areas(covariates[[map$area]], map$graph$ids, "covariates")
  cell <- pair_key(period, area, map_size(map))
  wrong <- which(tabulate(cell, max(period, 2) * map_size(map)) != 1)
  if (length(wrong) > 0) {
    stop_input(c(
      "{.arg covariates} lacks or repeats a period for
       {name_areas(map$graph$ids[unique((wrong - 1) %% map_size(map) + 1)])}.",
      i = "Give one row for each area in each of two or more periods."
    ))
  }
  vapply(columns, function(name) {
    values <- numeric_column(covariates, name, "risks", "covariates")
    if (stats::sd(values) == 0) {
      stop_input("{.field {name}} in {.arg covariates} does not vary. Leave it out.")
    }
    standardise(values[order(cell)])
  }, numeric(length(cell)))
}

# The periods' numbers. The user is told their order unless they are evenly spaced times.
consecutive_periods <- function(values, name) {
  given <- distinct_times(values)
  even <- tryCatch(regular_periods(given, name)$all, lcar_error = function(error) NULL)
  if (length(even) != length(given)) {
    inform_user(c(
      "The periods in {.field {name}} are taken to be consecutive, in the order
       {enumerate(time_text(given), 12)}.",
      i = "To set the order, number them 1, 2, 3, ..."
    ))
  }
  match(values, given)
}

# A standardised covariate for each area in each period.
simulate_covariate <- function(map, range, periods) {
  lasting <- sqrt(0.6) * standardise(matern_surface(map, range)) +
    stats::rnorm(map_size(map), 0, sqrt(0.3))
  standardise(stats::rnorm(map_size(map) * periods, lasting, sqrt(0.1)))
}

generate_adaptive <- function(expected, step, structure, map, range, effects,
                              covariates) {
  covariates <- covariates %||%
    do.call(cbind, lapply(effects, function(effect) simulate_covariate(map, range, 5)))
  periods <- seq_len(nrow(covariates) / map_size(map))
  graph <- domain_graph(list(graph = map$graph, periods = periods), "cell")
  steps <- step_template(map, if (structure == "separable") 1 else length(periods))
  log_risk <- drop(covariates %*% effects) + step * c(steps) +
    0.1 * intrinsic_surface(graph)
  data <- with_counts(cbind(map_rows_in(map, periods), covariates), expected, log_risk)
  new_set(map, data, names(effects), effects[1])
}

# A centred draw of the intrinsic field. A small ridge makes it proper, and each
# component's mean is then scaled to the variance of 1 that it has under ?fields.
intrinsic_surface <- function(graph) {
  ridge <- 0.001
  values <- markov_surface(graph, 1, ridge)
  excess <- function(own) mean(own) * (1 - sqrt(ridge * length(own)))
  values <- values - stats::ave(values, cpp_components(graph), FUN = excess)
  values - mean(values)
}
