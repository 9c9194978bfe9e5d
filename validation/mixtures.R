# mixture() beside separate coefficients, on simulated counts in Glasgow's zones.
#
# Usage: Rscript validation/mixtures.R [--replicates=400] [--seed=1]
#
# Three pollutants are correlated at 0.95. Effects are per interquartile range. The seed 1
# is stored in inst/studies/mixtures.csv.

source("tools/arguments.R")
library(lcar)

effects <- list(
  Equal = c(0.02, 0.02, 0.02), Unequal = c(0.035, 0.02, 0.005),
  `One acts` = c(0.06, 0, 0), `One acts strongly` = c(0.2, 0, 0), None = c(0, 0, 0)
)
formulas <- list(mixture = y ~ mixture(a, b, c), separate = y ~ a + b + c)
zones <- unique(glasgow$zone)

# For each formula, the errors of the three effects and their sum, and whether each
# interval holds the truth.
one_replicate <- function(truth) {
  size <- length(zones)
  x <- sqrt(0.95) * stats::rnorm(size) + sqrt(0.05) * matrix(stats::rnorm(3 * size), size)
  ranges <- stats::setNames(apply(x, 2, stats::IQR), c("a", "b", "c"))
  risk <- exp(x %*% (truth / ranges) + stats::rnorm(size, 0, 0.1))
  data <- data.frame(zones, stats::rpois(size, 75 * risk), x)
  names(data) <- c("zone", "y", names(ranges))
  truth <- c(truth, sum(truth))
  vapply(formulas, function(formula) {
    fit <- suppressMessages(fit_car(
      formula, data, glasgow_neighbours, field_iid(), area = "zone", chains = 1,
      draws = 1000, warmup = 200, cores = 1, check = FALSE
    ))
    risks <- log(relative_risk(fit, ranges, together = TRUE, estimate = "log_mean")[3:5])
    c(risks$estimate - truth, risks$lower < truth & risks$upper > truth)
  }, numeric(8))
}

settings <- read_arguments(list(replicates = 400, seed = 1), character())
rows <- do.call(rbind, lapply(effects, function(truth) {
  set.seed(settings$seed)
  results <- replicate(settings$replicates, one_replicate(truth))
  rmse <- sqrt(rowMeans(results[1:3, , ]^2, dims = 2))
  coverage <- rowMeans(results[5:8, "mixture", ])
  data.frame(
    effects = toString(truth), replicates = settings$replicates, joint = coverage[4],
    each = min(coverage[1:3]),
    rmse_ratios = toString(sprintf("%.2f", rmse[, "mixture"] / rmse[, "separate"]))
  )
}))
print(rows)
if (settings$seed == 1) {
  utils::write.csv(rows, "inst/studies/mixtures.csv", row.names = FALSE)
}
