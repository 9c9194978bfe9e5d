# Writes inst/extdata/admissions-simulated.csv: invented admissions and populations of the
# Glasgow zones, by age. Risk rises by 1% for each unit of the simulated NO2.
# Usage: Rscript data-raw/admissions-simulated.R

library(lcar)
set.seed(1)
grid <- read_pcm("inst/extdata/pcm-simulated.csv")
cells <- assign_cells(grid, glasgow_zones, "zone")
no2 <- tapply(cells$no2, cells$zone, mean)
ages <- data.frame(
  age = c("0-14", "15-64", "65+"), share = c(0.17, 0.66, 0.17), rate = c(20, 9, 55) / 1000
)
zones <- data.frame(zone = names(no2), size = stats::runif(length(no2), 2500, 6000))
zones$risk <- exp(0.01 * (no2 - mean(no2)) + stats::rnorm(length(no2), 0, 0.12))
rows <- merge(zones, ages)
rows$people <- round(rows$size * rows$share * stats::runif(nrow(rows), 0.7, 1.3))
rows$cases <- stats::rpois(nrow(rows), rows$people * rows$rate * rows$risk)
utils::write.csv(
  rows[order(rows$zone), c("zone", "age", "people", "cases")],
  "inst/extdata/admissions-simulated.csv",
  row.names = FALSE, quote = FALSE
)
