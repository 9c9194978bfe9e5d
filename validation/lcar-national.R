# Why LCAR misses the true 0.02 of the national benchmark. Prints each field's estimate,
# and LCAR's again when the elicitation is told the effect instead of estimating it.
#
# Usage: Rscript validation/lcar-national.R --data=DIRECTORY

source("tools/arguments.R")
source("tools/nation.R")
library(lcar)

settings <- read_arguments(list(data = ""))
edges <- read_data(settings, "england_lsoa2011_adjacency.csv")
data <- simulate_nation(edges, "E01019077", 4)
edges <- rbind(edges, data.frame(from = "E01019077", to = NA))
study <- data[data$year == 4, ]
formula <- observed ~ offset(log(expected)) + pm10
elicit <- function(formula) {
  field_lcar(elicit_edges(formula, study, edges, data[data$year < 4, ], "zone", "year"))
}

fields <- list(
  independent = field_iid(), leroux = field_leroux(), lcar = elicit(formula),
  "lcar, told 0.02" = elicit(observed ~ offset(log(expected) + 0.02 * pm10))
)
fits <- lapply(fields, function(field) {
  fit_car(
    formula, study, edges, field,
    area = "zone", chains = 1, warmup = 400, draws = 600, seed = 1
  )
})
print(digits = 3, t(vapply(fits, function(fit) {
  c(estimate = coef(fit)[["pm10"]], sd = sqrt(vcov(fit)["pm10", "pm10"]))
}, numeric(2))))
cat("0.02 plus the residual's slope:", 0.02 + coef(lm(residual ~ pm10, study))[[2]], "\n")
removed <- subset(boundaries(fits$lcar), probability > 0.5)
tied <- mean(study$zone %in% c(removed$from, removed$to))
cat("The share of areas that LCAR ties to its global effect:", tied, "\n")
