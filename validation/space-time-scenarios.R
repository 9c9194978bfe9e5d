# The simulated panels of space-time.R and checks.R.
#
# The map is the larger of Glasgow's two components. The exposure is smooth in space: it
# has a lasting pattern, a shared decline, a trend for each area, and yearly shocks. Of
# the residuals, only those of "None" and "CAR" are close to what a fitted model assumes.

source("validation/maps.R")

scenario_map <- function() {
  whole <- study_map(glasgow_zones, area = "zone")
  w <- lcar:::graph_matrix(whole$graph)
  reached <- replace(numeric(nrow(w)), 1, 1)
  for (step in seq_len(nrow(w))) reached <- pmin(reached + as.vector(w %*% reached), 1)
  larger <- (reached > 0) == (mean(reached) > 0.5)
  zones <- glasgow_zones[glasgow_zones$zone %in% whole$graph$ids[larger], ]
  study_map(zones, area = "zone")
}

# Functions that draw a pattern on the map, with an SD of about 1.
map_patterns <- function(map) {
  areas <- length(map$graph$ids)
  typical <- lcar:::matern_range(map$points, 0.5)
  smooth <- function(range = 0.5) {
    lcar:::standardise(lcar:::matern_surface(map, range * typical))
  }
  list(
    smooth = smooth,
    independent = function() stats::rnorm(areas),
    car = function() {
      graph <- list(size = areas, from = map$graph$from, to = map$graph$to)
      1.5 * lcar:::markov_surface(graph, 0.9, 0.1)
    },
    steps = function() {
      surface <- smooth(0.25)
      (surface > 0.8) - (surface < -0.8)
    },
    regions = function() {
      distance <- as.matrix(stats::dist(map$points))[, sample(areas, 6)]
      stats::rnorm(6)[max.col(-distance, "first")]
    }
  )
}

# A matrix of area by year, each column being `carried` times the last plus a new pattern.
by_year <- function(pattern, years, carried = 0) {
  columns <- replicate(years, pattern())
  for (year in seq_len(years)[-1]) {
    columns[, year] <-
      carried * columns[, year - 1] + sqrt(1 - carried^2) * columns[, year]
  }
  columns
}

# Each scenario's residual log risks, and the range of its expected counts.
panel_scenarios <- function(draw, years) {
  time <- seq(-1, 1, length.out = years)
  usual <- function() {
    outer(
      0.1 * draw$smooth() + 0.1 * draw$independent(),
      -0.1 * time + stats::rnorm(years, 0, 0.05), `+`
    )
  }
  scenario <- function(residual, expected = c(50, 100)) {
    list(residual = residual, expected = expected)
  }
  list(
    None = scenario(\() 0),
    CAR = scenario(\() 0.15 * by_year(draw$car, years, 0.7)),
    `Lasting steps` = scenario(\() usual() + 0.5 * draw$steps()),
    `Moving steps` = scenario(\() usual() + 0.3 * by_year(draw$steps, years)),
    `Regional trends` = scenario(\() usual() + 0.15 * outer(draw$regions(), time)),
    `Smooth trends` = scenario(\() usual() + 0.15 * outer(draw$smooth(), time)),
    `Trends by area` = scenario(\() usual() + 0.15 * outer(draw$independent(), time)),
    `Yearly shocks` = scenario(\() usual() + 0.1 * by_year(draw$smooth, years)),
    Outliers = scenario(\() {
      usual() + 0.06 * by_year(\() stats::rt(length(draw$independent()), 3), years)
    }),
    `Rare disease` = scenario(
      \() usual() + 0.15 * by_year(draw$smooth, years, 0.7), c(1, 3)
    )
  )
}

# A function that simulates one data set, as study_design() takes it.
panel_simulator <- function(map, draw, scenario, years) {
  edges <- lcar:::map_neighbours(map)
  time <- seq(-1, 1, length.out = years)
  function() {
    x <- outer(13 + 1.5 * draw$smooth(1), -time, `+`) + 0.4 * outer(draw$smooth(), time) +
      0.3 * by_year(draw$smooth, years, 0.3) + 0.05 * by_year(draw$independent, years)
    data <- data.frame(
      zone = map$graph$ids, year = c(col(x)), x = c(x),
      expected = stats::runif(nrow(x), scenario$expected[1], scenario$expected[2])
    )
    risk <- exp(0.03 * (data$x - 13) + c(scenario$residual()))
    data$observed <- stats::rpois(nrow(data), data$expected * risk)
    list(
      formula = observed ~ offset(log(expected)) + x, data = data, neighbours = edges,
      area = "zone", time = "year", truth = c(x = 0.03)
    )
  }
}

panel_simulators <- function(map, years = 5) {
  draw <- map_patterns(map)
  scenarios <- panel_scenarios(draw, years)
  lapply(scenarios, panel_simulator, map = map, draw = draw, years = years)
}
