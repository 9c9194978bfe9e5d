# field_st_robust() beside Leroux + trend + type 4, on simulated panels. The results are
# written to inst/studies/space-time.csv.
#
# Usage: Rscript validation/space-time.R [scenario ...] [--replicates=200] [--workers=2]
#          [--seed=11] [--defaults=0] [--directory=PATH]
#
# Finished replicates are kept under PATH, as in studies.R. Each fit is one chain, long
# enough for the exposure's effect to converge. The first `defaults` replicates also get
# a default fit, in which every parameter must converge, and the two are compared. Tune on
# another seed.

source("tools/setup.R")
source("tools/arguments.R")
install_needs(c(future = "0.0", sf = "0.0"))
library(lcar)
source("validation/space-time-scenarios.R")

map <- scenario_map()
simulators <- panel_simulators(map)
settings <- read_arguments(
  list(
    replicates = 200, workers = future::availableCores(), seed = 11, defaults = 0,
    directory = file.path(tools::R_user_dir("lcar", "cache"), "space-time")
  ),
  names(simulators)
)
# A model whose chain is lengthened until the effect passes the package's own rule.
until_converged <- function(field) {
  force(field)
  function(set) {
    for (draws in 800 * 2^(0:5)) {
      fit <- lcar::fit_car(
        set$formula, set$data, set$neighbours, field, area = set$area, time = set$time,
        chains = 1, warmup = 150, draws = draws, cores = 1, check = FALSE
      )
      if (lcar:::diagnose(fit$draws[, , "x", drop = FALSE], NULL)$converged) break
    }
    fit
  }
}

run <- function(models, replicates, name) {
  run_study(
    Map(study_design, settings$chosen, simulators[settings$chosen]), models, replicates,
    seed = settings$seed, directory = file.path(settings$directory, name), batch = 10
  )
}

robust <- field_st_robust(map_points(map))
type_4 <- field_leroux() + field_trend() + field_interaction(4)
if (settings$workers > 1) future::plan(future::multisession, workers = settings$workers)
result <- run(
  lapply(list(`Type 4` = type_4, Robust = robust), until_converged), settings$replicates,
  "effect"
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
if (settings$defaults > 0) {
  pairs <- merge(
    subset(as.data.frame(result), model == "Robust" & term == "x"),
    as.data.frame(run(list(Default = robust), settings$defaults, "defaults")),
    c("design", "replicate", "term")
  )
  print(table(pairs$status.y))
  width <- pairs$upper.y - pairs$lower.y
  print(summary(data.frame(
    gap_in_sd = abs(pairs$estimate.x - pairs$estimate.y) / (width / 3.92),
    width_ratio = (pairs$upper.x - pairs$lower.x) / width
  )))
}
