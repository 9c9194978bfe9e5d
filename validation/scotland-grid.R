# The Scottish 1 km pollution grid and intermediate zones through exposure_within().
#
# Usage: Rscript validation/scotland-grid.R --data=DIRECTORY [--pollutant=no2]
#          [--increment=5] [--cores=2]
#
# The data have no expected counts, so these come from population alone. Neither age nor
# deprivation is adjusted for: the figures check the software and are not health effects.

library(lcar)
source("tools/arguments.R")
source("tools/scotland.R")

settings <- read_arguments(
  list(data = "", pollutant = "no2", increment = 5, cores = 2)
)

scotland <- read_scotland(settings)

fit_row <- function(field, model) {
  seconds <- system.time(fit <- fit_car(
    deaths ~ offset(log(expected)), scotland$counts, scotland$graph,
    if (field == "clustered") field_clustered() else field_leroux(),
    exposure = exposure_within(scotland$cells, settings$pollutant, "people", model),
    area = "code", cores = settings$cores, seed = 1
  ))[["elapsed"]]
  risk <- relative_risk(fit, stats::setNames(settings$increment, settings$pollutant))
  report <- summary(fit)
  table <- rbind(report$coefficients, report$hyperparameters)
  data.frame(
    field, model, risk[c("estimate", "lower", "upper")],
    waic = report$criteria[["waic"]], rhat = max(table$rhat),
    ess = round(min(table$ess_bulk, table$ess_tail)),
    slowest = rownames(table)[which.min(table$ess_bulk)][1], seconds
  )
}

fields <- rep(c("leroux", "clustered"), each = 2)
rows <- Map(fit_row, fields, c("aggregate", "ecological"))
writeLines(sprintf(
  "Relative risk per %s ug/m3 of %s, not adjusted for age or deprivation:",
  settings$increment, settings$pollutant
))
print(do.call(rbind, rows), digits = 4, row.names = FALSE, width = 120)
