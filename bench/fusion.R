# Times the fusion model on the simulated monitors, and its predictions on a grid of the
# size in Huang, Lee and Scott (2018): 68,448 cells, 1,207 areas and 5 years.
#
# Usage: Rscript bench/fusion.R [--cores=2]

library(lcar)
source("tools/arguments.R")

cores <- read_arguments(list(cores = 2))$cores
formulas <- list(
  log(no2) ~ log(no2_modelled) + site_type + temperature,
  log(pm10) ~ log(pm10_modelled) + site_type + temperature
)

set.seed(1)
cells <- sample(sum(glasgow_grid$year == 2006), 68448, replace = TRUE)
rows <- outer(cells, match(2006:2010, glasgow_grid$year) - 1, `+`)
grid <- data.frame(lapply(glasgow_grid, `[`, c(rows)))
grid$zone <- sprintf("Z%04d", rep_len(1:1207, length(cells)))

report <- function(label, code) {
  writeLines(sprintf("%s: %.1f s", label, system.time(code)[["elapsed"]]))
}

report("Fit", {
  fit <- fit_fusion(formulas, glasgow_monitors, "site", "year", cores = cores)
})
writeLines(summary(fit)$verdict)
report("Prediction", predict_exposure(fit, grid, "zone", cores = cores))
if (file.exists("/proc/self/status")) {
  writeLines(grep("VmHWM", readLines("/proc/self/status"), value = TRUE))
}
