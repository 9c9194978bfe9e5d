# field_st_robust() beside Leroux + trend + type 4, on simulated panels. Writes
# inst/studies/space-time.csv.
#
# Usage: Rscript validation/space-time.R [scenario ...] [--replicates=200] [--workers=2]
#          [--seed=1] [--draws=450] [--directory=PATH]
#
# Finished replicates are kept under PATH, as in studies.R. Each fit is one chain of
# `draws`, whose Monte Carlo error can only lower its coverage. With --draws=0 they are
# default fits, which run until every parameter has converged. Tune on another seed.

source("tools/setup.R")
source("tools/arguments.R")
install_needs(c(future = "0.0", sf = "0.0"))
library(lcar)
source("validation/space-time-scenarios.R")

map <- scenario_map()
simulators <- panel_simulators(map)
settings <- read_arguments(
  list(
    replicates = 200, workers = future::availableCores(), seed = 1, draws = 450,
    directory = file.path(tools::R_user_dir("lcar", "cache"), "space-time")
  ),
  names(simulators)
)
sampled <- function(field) {
  if (settings$draws == 0) {
    return(study_model(field))
  }
  study_model(field, chains = 1, warmup = 150, draws = settings$draws)
}
models <- list(
  `Type 4` = sampled(field_leroux() + field_trend() + field_interaction(4)),
  Robust = sampled(field_st_robust(map_points(map)))
)
if (settings$workers > 1) future::plan(future::multisession, workers = settings$workers)
result <- run_study(
  Map(study_design, settings$chosen, simulators[settings$chosen]), models,
  settings$replicates, seed = settings$seed, directory = settings$directory, batch = 10
)
table <- summary(result, baseline = "Type 4")
table <- table[table$term != "(fitted)", c(
  "design", "model", "replicates", "failed", "ess", "bias", "rmse", "coverage",
  "coverage_mcse", "width", "rmse_ratio", "rmse_ratio_lower", "rmse_ratio_upper"
)]
table[] <- lapply(table, \(column) if (is.double(column)) signif(column, 5) else column)
print(table, digits = 3, width = 200)
if (length(settings$chosen) == length(simulators)) {
  utils::write.csv(table, "inst/studies/space-time.csv", row.names = FALSE)
}
