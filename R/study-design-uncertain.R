#' The simulation design of Huang, Lee and Scott
#'
#' Counts over five periods that depend on two pollutants, which are seen only with error
#' (their section 4.2). The errors' variance is `error` times the square of the true
#' concentration, and their correlation is 0.7.
#'
#' The model `Baseline` takes one measurement, the data set's `measured`, as the truth.
#' `Uncertain` takes its `draws` through [exposure_uncertain()]. Both have the field
#' [field_st_ar1()]. The coefficients are per microgram per cubic metre.
#'
#' The paper simulates from its baseline model's fit to Scottish data, which we lack. Of
#' that fit it gives the relative risks: 1.030114 for 6.84 of `no2`, and 1.005646 for 0.77
#' of `pm10_residual`. We take the rest from the uncertain model in its Table 4: 1.193 and
#' 0.918 per SD of `jsa` and `price`, and a residual with `tau2` of 0.06, `rho` of 0.889
#' and `gamma` of 0.825. Our choices, besides those under [designs]:
#' * `no2` is log-normal, scaled to mean 20 and SD 6.84, and at least 1. On the log scale
#'   its parts have SDs in the ratio 6 (smooth) to 2 (lasting, independent between areas)
#'   to 1 (noise).
#' * `pm10` is linear in `no2`, plus noise of SD 0.77.
#' * `jsa` and `price` are simulated as in [design_adaptive()].
#' * All of these, the expected counts and the residual are drawn anew for each data set.
#'   The paper fixes its covariates and expected counts at the real ones.
#'
#' @inheritParams design_confounding
#' @param error Numbers above 0 and at most 0.1: the paper's \eqn{\sigma_1^2}.
#' @param draws A whole number of measurements of each concentration.
#' @inherit design_lcar return
#' @inherit exposure_uncertain references
#' @family designs
#' @examples
#' points <- expand.grid(1:10, 1:10)
#' designs <- design_uncertain(study_map(as.matrix(dist(points)) == 1, points))
#' head(simulate(designs[[1]], seed = 1)[[1]]$draws)
#' @export
design_uncertain <- function(map, error = c(0.001, 0.005, 0.01, 0.05), draws = 100,
                             expected = c(50, 100)) {
  check_map(map)
  error <- check_levels(error, "error", positive = TRUE)
  check_that(all(error <= 0.1), error, "error", "at most 0.1")
  fixed <- list(
    map = map, range = matern_range(map$points, 0.5),
    draws = check_count(draws, "draws", min = 2, max = 2e7 %/% map_size(map)),
    expected = check_range(expected, "expected")
  )
  models <- list(
    Baseline = mcmc_model(field_st_ar1(), one_measurement, chains = 1, draws = 1000),
    Uncertain = mcmc_model(field_st_ar1(), all_measurements, chains = 1, draws = 1000)
  )
  cross_scenarios("uncertain", generate_uncertain, list(error = error), fixed, models)
}

one_measurement <- function(set) {
  exposure_fixed(set$measured)
}

all_measurements <- function(set) {
  exposure_uncertain(set$draws)
}

generate_uncertain <- function(error, map, range, draws, expected) {
  data <- map_rows_in(map, 1:5)
  true <- true_pollutants(map, range, 5)
  measured <- measure_pollutants(data, true, error, 1)
  replicates <- measure_pollutants(data, true, error, draws)
  truth <- c(no2 = log(1.030114) / 6.84, pm10_residual = log(1.005646) / 0.77)
  data$jsa <- simulate_covariate(map, range, 5)
  data$price <- simulate_covariate(map, range, 5)
  residual <- drop(residualise(lapply(true, matrix), data$time)[[2]])
  log_risk <- truth[[1]] * (true$no2 - 20) + truth[[2]] * residual +
    log(1.193) * data$jsa + log(0.918) * data$price + autoregressive_surface(map, 5)
  new_set(
    map, with_counts(data, expected, log_risk), c("jsa", "price"), truth,
    measured = measured, draws = replicates, concentrations = list2DF(true)
  )
}

true_pollutants <- function(map, range, periods) {
  size <- map_size(map)
  lasting <- 0.3 * standardise(matern_surface(map, range)) + stats::rnorm(size, 0, 0.1)
  no2 <- exp(stats::rnorm(size * periods, lasting, 0.05))
  no2 <- pmax(20 + 6.84 * standardise(no2), 1)
  list(no2 = no2, pm10 = stats::rnorm(length(no2), 13 + 0.25 * (no2 - 20), 0.77))
}

# Equation 10 of the paper, `draws` times for each of `rows`.
measure_pollutants <- function(rows, true, error, draws) {
  table <- list2DF(lapply(rows, rep, draws))
  table$draw <- rep(seq_len(draws), each = nrow(rows))
  first <- stats::rnorm(nrow(table))
  second <- stats::rnorm(nrow(table), 0.7 * first, sqrt(1 - 0.7^2))
  table$no2 <- true$no2 * (1 + sqrt(error) * first)
  table$pm10 <- true$pm10 * (1 + sqrt(error) * second)
  table
}

autoregressive_surface <- function(map, periods) {
  graph <- domain_graph(map, "area")
  shocks <- replicate(periods, markov_surface(graph, 0.889, 1 - 0.889), simplify = FALSE)
  sqrt(0.06) * unlist(Reduce(\(past, new) 0.825 * past + new, shocks, accumulate = TRUE))
}
