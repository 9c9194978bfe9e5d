# A simulated study in two stages, for validation/exposure.R and the benchmark `joint`.

# The package's simulated grid, with a third pollutant that is low where NO2 is high.
simulated_grid <- function() {
  grid <- lcar::glasgow_grid
  grid$o3_modelled <- 45 * (grid$no2_modelled / 15)^-0.15 *
    exp(0.1 * sin(grid$easting / 2500) * cos(grid$northing / 2000))
  grid
}

# A list of the `grid`, 60 `monitors` in its cells, and the zones' `counts`. The errors of
# the modelled concentrations have a surface, each cell's own part and a yearly part, with
# these `sd`s on the log scale. Each is correlated at 0.6 between the pollutants.
simulate_two_stages <- function(sd, effects) {
  grid <- simulated_grid()
  position <- paste(grid$easting, grid$northing)
  place <- match(position, unique(position))
  points <- as.matrix(grid[!duplicated(place), c("easting", "northing")])
  cell <- paste(place, grid$year)
  error <- function() {
    sd[1] * lcar:::matern_surface(list(points = points), 2000)[place] +
      sd[2] * stats::rnorm(nrow(points))[place] +
      sd[3] * stats::rnorm(nrow(grid))[match(cell, cell)]
  }
  common <- error()
  true <- vapply(names(effects), function(name) {
    grid[[paste0(name, "_modelled")]] * exp(sqrt(0.6) * common + sqrt(0.4) * error())
  }, common)
  # A monitor reads its cell without further error.
  chosen <- place %in% sample(nrow(points), 60, prob = rowsum(grid$population, place))
  monitors <- data.frame(site = place, grid, true)[chosen & !duplicated(cell), ]
  list(grid = grid, monitors = monitors, counts = simulate_counts(grid, true %*% effects))
}

# Three times Glasgow's expected counts, with a Leroux field. `added` is by cell.
simulate_counts <- function(grid, added) {
  counts <- lcar::glasgow[c("zone", "year", "expected")]
  key <- paste(grid$zone, grid$year + 1)
  means <- rowsum(grid$population * added, key) / rowsum(grid$population, key)
  graph <- lcar:::link_areas(lcar::glasgow_neighbours, counts, "zone")$graph
  zones <- graph$ids
  links <- as.matrix(lcar:::graph_matrix(graph))
  precision <- (diag(0.2 + 0.8 * rowSums(links)) - 0.8 * links) / 0.05
  field <- backsolve(chol(precision), stats::rnorm(length(zones)))
  counts$expected <- 3 * counts$expected
  risk <- means[paste(counts$zone, counts$year), ] - mean(means) +
    field[match(counts$zone, zones)]
  counts$observed <- stats::rpois(nrow(counts), counts$expected * exp(risk))
  counts
}

first_stage <- function(study, ...) {
  pollutants <- intersect(c("pm10", "no2", "o3"), names(study$monitors))
  formulas <- lapply(
    sprintf("log(%1$s) ~ log(%1$s_modelled)", pollutants), stats::as.formula
  )
  fusion <- lcar::fit_fusion(
    formulas, study$monitors, "site", "year", lasting = TRUE, cores = 1, ...
  )
  lcar::predict_exposure(
    fusion, study$grid, "zone", weight = "population", lag = 1, cores = 1
  )
}

# The simulated counts have no yearly variation of their own, so the field needs none.
second_stage <- function(study, exposure, field = lcar::field_leroux(), ...) {
  suppressMessages(suppressWarnings(classes = "lcar_draws_warning", lcar::fit_car(
    stats::as.formula("observed ~ offset(log(expected))"), study$counts,
    lcar::glasgow_neighbours, field, area = "zone", time = "year", exposure = exposure,
    cores = 1, check = FALSE, ...
  )))
}
