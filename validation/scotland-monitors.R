# The fusion model on Scotland's monitors: two pollutants against one at a time.
#
# Usage: Rscript validation/scotland-monitors.R --data=DIRECTORY [--refits=4] [--cores=2]
#
# `refits` is the number of held-out predictions, those with the least even importance
# weights, to check against a fit without the reading.

library(lcar)
source("tools/arguments.R")

settings <- read_arguments(list(data = "", refits = 4, cores = 2))
monitors <- read_data(settings, "scotland_monitors.csv")
formulas <- list(
  no2 = log(no2) ~ log(no2_modelled) + site_type + temperature,
  pm10 = log(pm10) ~ log(pm10_modelled) + site_type + temperature
)

fuse <- function(formulas, data = monitors, ...) {
  fit_fusion(formulas, data, "site", "year", cores = settings$cores, seed = 1, ...)
}

scores <- function(readings) {
  error <- readings$estimate - readings$observed
  c(bias = mean(error), rmspe = sqrt(mean(error^2)), coverage = mean(readings$covered))
}

compare <- function(one, two, rows) {
  table <- lapply(names(formulas), function(pollutant) {
    own <- two$pollutant == pollutant & two$row %in% rows
    data.frame(
      pollutant, readings = sum(own), one = t(scores(one[own, ])),
      two = t(scores(two[own, ]))
    )
  })
  table <- do.call(rbind, table)
  cbind(table, gain = 1 - table$two.rmspe / table$one.rmspe)
}

# The predictive mean and SD of a reading, from a fit without it.
refit <- function(reading, joint) {
  data <- monitors
  data[reading$row, reading$pollutant] <- NA
  fit <- suppressMessages(fuse(formulas, data, chains = 2, warmup = 200, draws = 1000))
  draws <- unclass(as_draws_matrix(fit))
  part <- function(pollutant) {
    x <- joint$pollutants[[pollutant]]$x[reading$row, ]
    names <- sprintf("%s:%s[%d]", pollutant, names(x), reading$time)
    sd <- sqrt(draws[, sprintf("variance[%s,%d]", pollutant, reading$time)])
    mean <- drop(draws[, names] %*% x)
    y <- joint$pollutants[[pollutant]]$y[reading$row]
    list(mean = mean, sd = sd, z = (y - mean) / sd)
  }
  own <- part(reading$pollutant)
  z <- part(setdiff(names(formulas), reading$pollutant))$z
  rho <- if (anyNA(z)) 0 else draws[, "correlation[no2,pm10]"]
  means <- own$mean + if (anyNA(z)) 0 else rho * own$sd * z
  variance <- stats::var(means) + mean(own$sd^2 * (1 - rho^2))
  c(refit = mean(means), refit_sd = sqrt(variance))
}

seconds <- system.time(joint <- fuse(formulas))[["elapsed"]]
print(joint)
held <- system.time(two <- cross_validate(joint, by = "reading"))[["elapsed"]]
writeLines(sprintf("\nFitted in %.1f s, cross-validated in %.1f s.", seconds, held))
one <- do.call(rbind, lapply(formulas, function(formula) {
  cross_validate(suppressMessages(fuse(formula)), by = "reading")
}))
stopifnot(identical(one$row, two$row))

writeLines("\nEvery reading:")
print(overall <- compare(one, two, two$row), digits = 3)
writeLines("\nWhere both pollutants were read:")
print(compare(one, two, two$row[duplicated(two$row)]), digits = 3)

hardest <- utils::head(two[order(two$ess), ], settings$refits)
if (nrow(hardest) > 0) {
  writeLines("\nAgainst refits:")
  refits <- t(sapply(split(hardest, seq_len(nrow(hardest))), refit, joint))
  shown <- hardest[c("pollutant", "site", "time", "ess", "observed", "estimate", "sd")]
  print(cbind(shown, refits), digits = 3)
}
stopifnot(overall$gain > 0, overall$two.coverage > 0.9, overall$two.coverage < 0.98)
