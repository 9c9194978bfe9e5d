# What tools/sanitize.sh runs under each sanitizer.

arguments <- commandArgs(trailingOnly = TRUE)
library(lcar)

# A long chain only repeats the same code, which runs tens of times more slowly here.
shorten_chains <- function() {
  usual <- lcar:::sampling_settings
  utils::assignInNamespace("sampling_settings", ns = "lcar", function(...) {
    settings <- usual(...)
    settings$warmup <- min(settings$warmup, 70)
    if (!is.null(settings$draws)) settings$draws <- min(settings$draws, 100)
    settings
  })
  options(lcar.max_draws = 100)
}

# Chains are short, and the calibration tests run each sampler only a few times. So
# results are not judged here: a sanitizer's finding stops R.
run_tests <- function(filter) {
  shorten_chains()
  Sys.setenv(LCAR_REPLICATES = 3, TESTTHAT_PARALLEL = "false", NOT_CRAN = "false")
  names <- sub("^test-(.*)[.]R$", "\\1", dir("tests/testthat", "^test-"))
  for (name in grep(filter, names, value = TRUE)) {
    results <- testthat::test_dir(
      "tests/testthat", sprintf("^%s$", name), "silent",
      package = "lcar", load_package = "installed", stop_on_failure = FALSE
    )
    writeLines(paste0(name, ": ", length(results), " tests ran with no finding."))
  }
}

# Every kind of state that chains share, on two threads.
run_chains <- function() {
  study <- glasgow[glasgow$year == 2011, ]
  cells <- glasgow[c("zone", "pm10")]
  draws <- cbind(cells, draw = glasgow$year)
  fit <- function(field, ..., data = study) {
    fit_car(
      observed ~ offset(log(expected)) + jsa, data, glasgow_neighbours, field, ...,
      area = "zone", warmup = 40, draws = 40, cores = 2
    )
  }
  history <- glasgow[glasgow$year < 2011, ]
  fit(field_lcar(history, "year"), exposure = exposure_uncertain(draws))
  noisy <- merge(glasgow[c("zone", "year", "pm10")], data.frame(draw = 1:10))
  noisy$pm10 <- noisy$pm10 + stats::rnorm(nrow(noisy))
  fit(
    field_st_ar1(), data = glasgow, time = "year",
    exposure = exposure_uncertain(noisy, method = "joint")
  )
  fit(field_clustered(), exposure = exposure_within(cells, "pm10"))
  fit(field_bym2(), family = negative_binomial())
  fit(field_leroux(), family = negative_binomial())
  fit(field_st_ar1(), data = glasgow, time = "year")
  points <- data.frame(zone = study$zone, x = study$pm10, y = study$price)
  fit(field_robust(points))
  robust <- field_st_robust(points, shocks = TRUE, regional_df = 4)
  fit(robust, data = glasgow, time = "year")
  fit(field_correlated(field_leroux(), "year"), data = history)
  zeros <- study
  zeros$observed[1:30] <- 0
  fit(field_dissimilarity("price"), family = zero_inflated("poisson"), data = zeros)
  fit(field_dissimilarity(c("price", "pm10"), binary = FALSE))
  fit(field_st_ar2(), data = glasgow, time = "year")
  sum <- field_leroux() + field_trend() + field_interaction(4)
  fit(sum, data = glasgow, time = "year")
  fit_car(
    observed ~ s(pm10), study, glasgow_neighbours, area = "zone", method = "laplace"
  )
  cell <- matrix(1:3600, 60)
  pairs <- cbind(c(cell[-1, ], cell[, -1]), c(cell[-60, ], cell[, -60]))
  counts <- function() data.frame(y = stats::rpois(length(cell), 50))
  elicit_edges(y ~ 1, counts(), pairs, counts(), cores = 2)
  fit_car(y ~ 1, counts(), pairs, method = "laplace", draws = 20, cores = 2)
  fit_car(
    y ~ 1, counts(), pairs, field_robust(cbind(c(row(cell)), c(col(cell)))),
    chains = 1, warmup = 10, draws = 10, cores = 2, check = FALSE
  )
  fusion <- fit_fusion(
    log(no2) ~ log(no2_modelled), glasgow_monitors, "site", "year",
    warmup = 40, draws = 40, cores = 2, lasting = TRUE
  )
  predict_exposure(fusion, glasgow_grid, "zone", draws = 4, cores = 2)
  writeLines("The chains ran with no finding.")
}

if (arguments[1] == "thread") {
  run_chains()
  run_tests("^threads$")
} else {
  run_tests(c(arguments[-1], ".")[1])
}
