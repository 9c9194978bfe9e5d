# Both stages of the two-stage model, on simulated data of the size in Huang, Lee and
# Scott (2018): 68,448 cells, 1,207 areas, 5 years, 2 pollutants and 100 draws.

# The simulated Glasgow cells, resampled into a 17 x 71 lattice of areas.
simulate_two_stage <- function() {
  set.seed(1)
  first <- lcar::glasgow_grid[lcar::glasgow_grid$year == 2006, ]
  cells <- sample(nrow(first), 68448, replace = TRUE)
  cells <- cells[order(first$no2_modelled[cells] * exp(stats::rnorm(68448, 0, 0.1)))]
  rows <- outer(cells, match(2006:2010, lcar::glasgow_grid$year) - 1, `+`)
  grid <- data.frame(lapply(lcar::glasgow_grid, `[`, c(rows)))
  grid$zone <- sample(1207)[ceiling(seq_along(cells) * 1207 / 68448)]
  health <- stats::aggregate(no2_modelled ~ zone + year, grid, mean)
  lasting <- stats::rnorm(1207, 0, 0.15)[health$zone]
  risk <- exp(0.005 * health$no2_modelled + lasting + stats::rnorm(nrow(health), 0, 0.1))
  health$year <- health$year + 1
  health$y <- stats::rpois(nrow(health), 80 * risk)
  area <- matrix(1:1207, 17)
  edges <- data.frame(from = c(area[-1, ], area[, -1]), to = c(area[-17, ], area[, -71]))
  list(grid = grid, health = health, edges = edges)
}

run_two_stage <- function(data) {
  formulas <- list(
    log(no2) ~ log(no2_modelled) + site_type + temperature,
    log(pm10) ~ log(pm10_modelled) + site_type + temperature
  )
  fusion <- lcar::fit_fusion(formulas, lcar::glasgow_monitors, "site", "year", seed = 1)
  draws <- lcar::predict_exposure(fusion, data$grid, "zone", lag = 1, seed = 1)
  fit <- lcar::fit_car(
    y ~ 1, data$health, data$edges, lcar::field_st_ar1(),
    area = "zone", time = "year", exposure = lcar::exposure_uncertain(draws), seed = 1
  )
  paste("converged:", summary(fusion)$converged, summary(fit)$converged)
}

benchmarks$two_stage <- function(settings) {
  report_alone("Both stages", run_two_stage, simulate_two_stage())
}
