# Both stages end to end: simulated monitors and counts on Glasgow's map, over five years.
# Updates inst/studies/exposure.csv.
#
# Usage: Rscript validation/exposure.R [scenario ...] [--replicates=200] [--seed=1]
#
# The true surface is smoother than the first stage assumes. Chains are short, and only
# the seed 1 is stored, so that any tuning can use others. The stored results of `three`
# are of 600 replicates.

source("tools/arguments.R")
source("validation/exposure-data.R")
library(lcar)

# The SDs of the errors on the log scale, and each pollutant's effect per unit.
scenario <- function(surface, own, yearly, effects = c(pm10 = 0.05), others = FALSE) {
  list(sd = c(surface, own, yearly), effects = effects, others = others)
}
scenarios <- list(
  lasting = scenario(0, 0.13, 0.04), yearly = scenario(0, 0, 0.12),
  shared = scenario(0.13, 0, 0.04), all = scenario(0.1, 0.08, 0.04, others = TRUE),
  two = scenario(0.1, 0.08, 0.04, c(pm10 = 0.05, no2 = 0.03)),
  three = scenario(0.1, 0.08, 0.04, c(pm10 = 0.05, no2 = 0.03, o3 = 0.02))
)

# A row for each method and pollutant.
one_replicate <- function(scenario) {
  study <- simulate_two_stages(scenario$sd, scenario$effects)
  draws <- first_stage(study, chains = 1, warmup = 100, draws = 300)
  exposures <- list(joint = exposure_uncertain(draws, method = "joint"))
  if (scenario$others) {
    exposures$prior <- exposure_uncertain(draws, method = "prior")
    exposures$means <- exposure_fixed(draws)
  }
  do.call(rbind, Map(function(exposure, method) {
    draws <- 200 * (1 + length(scenario$effects))
    fit <- second_stage(study, exposure, chains = 1, warmup = 100, draws = draws)
    effects <- as.matrix(fit)[, names(scenario$effects), drop = FALSE]
    limits <- apply(effects, 2, stats::quantile, c(0.025, 0.975))
    data.frame(
      method, pollutant = colnames(effects), ratio = colMeans(effects) / scenario$effects,
      covered = limits[1, ] < scenario$effects & limits[2, ] > scenario$effects
    )
  }, exposures, names(exposures)))
}

settings <- read_arguments(list(replicates = 200, seed = 1), names(scenarios))
path <- "inst/studies/exposure.csv"
for (name in settings$chosen) {
  set.seed(1000 * settings$seed + match(name, names(scenarios)))
  results <- do.call(rbind, replicate(
    settings$replicates, one_replicate(scenarios[[name]]), simplify = FALSE
  ))
  rows <- do.call(rbind, by(results, results[c("pollutant", "method")], function(own) {
    data.frame(
      scenario = name, own[1, c("method", "pollutant")], replicates = nrow(own),
      bias = round(mean(own$ratio) - 1, 4),
      bias_se = round(stats::sd(own$ratio) / sqrt(nrow(own)), 4),
      coverage = round(mean(own$covered), 4)
    )
  }))
  print(rows, row.names = FALSE)
  if (settings$seed != 1) next
  others <- if (file.exists(path)) subset(utils::read.csv(path), scenario != name)
  utils::write.csv(rbind(others, rows), path, row.names = FALSE)
}
