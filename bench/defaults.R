# Posteriors that are hard to explore, each fitted with the default settings.

source("tools/scotland.R")

# `model()` gives the arguments of fit_car().
report_default <- function(label, model, rounds) {
  for (seed in seq_len(rounds)) {
    set.seed(seed)
    arguments <- model()
    seconds <- system.time(
      result <- suppressMessages(do.call(lcar::fit_car, arguments))
    )[["elapsed"]]
    report(
      "%s: %s at %d draws a chain, in %.1f s", label,
      if (summary(result)$converged) "converged" else "NOT converged", nrow(result$draws),
      seconds
    )
  }
}

# Simulated, with one value a cell.
gaussian_grid_model <- function() {
  w <- 1 * (as.matrix(stats::dist(expand.grid(1:10, 1:10))) == 1)
  root <- chol(0.9 * (diag(rowSums(w)) - w) + diag(0.1, 100))
  data <- data.frame(x = stats::rnorm(100), field = backsolve(root, stats::rnorm(100)))
  data$y <- stats::rnorm(100, 2 + data$x / 2 + data$field, 0.5)
  list(y ~ x, data, w, family = "gaussian")
}

# Two simulated pollutants, whose errors have over three times the SD of PM10 itself.
large_errors_model <- function() {
  draws <- merge(glasgow_study[c("zone", "pm10")], data.frame(draw = 1:20))
  draws$pm10 <- stats::rnorm(nrow(draws), draws$pm10, 6)
  draws$no2 <- stats::rnorm(nrow(draws), draws$pm10, 6)
  list(
    observed ~ offset(log(expected)) + jsa, glasgow_study, lcar::glasgow_neighbours,
    area = "zone", exposure = lcar::exposure_uncertain(draws, method = "prior")
  )
}

scotland_model <- function(settings) {
  scotland <- read_scotland(settings)
  list(
    deaths ~ offset(log(expected)), scotland$counts, scotland$graph,
    lcar::field_clustered(), area = "code",
    exposure = lcar::exposure_within(scotland$cells, "no2", "people")
  )
}

benchmarks$gaussian_grid <- function(settings) {
  report_default("Gaussian grid", gaussian_grid_model, settings$rounds)
}

benchmarks$large_errors <- function(settings) {
  report_default("Large errors", large_errors_model, settings$rounds)
}

benchmarks$scotland <- function(settings) {
  model <- scotland_model(settings)
  report_default("Clustered, Scotland", function() model, settings$rounds)
}
