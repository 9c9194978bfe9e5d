# Installs lcar and what it needs, then prints the Glasgow analysis.
# Usage: Rscript tools/example.R

source("tools/setup.R")
install_needs(read_needs())
install_lcar(writable_library())

library(lcar)
study <- subset(glasgow, year == 2011)
history <- subset(glasgow, year %in% 2008:2010)

fit <- fit_car(
  observed ~ offset(log(expected)) + pm10 + jsa, study, glasgow_neighbours,
  field = field_lcar(history, time = "year"), area = "zone", seed = 1
)
print(summary(fit))
cat("\n")
print(relative_risk(fit))
