# From the core's held-out predictions to tables.

held_out_readings <- function(fit, result, level) {
  y <- bind_designs(fit$pollutants, "y")
  read <- !is.na(y)
  rows <- row(y)[read]
  result <- lapply(result, function(values) values[order(fit$rows), , drop = FALSE][read])
  data.frame(
    pollutant = colnames(y)[col(y)[read]], row = rows, site = fit$data[[fit$site]][rows],
    time = fit$periods[fit$period[rows]], observed = y[read],
    estimate = y[read] + result$error, sd = result$sd, pit = result$pit,
    covered = abs(result$pit - 0.5) <= level / 2, ess = result$ess
  )
}

held_out_scores <- function(readings) {
  pollutant <- unique(readings$pollutant)
  group <- factor(readings$pollutant, pollutant)
  average <- function(values) as.vector(tapply(values, group, mean))
  error <- readings$estimate - readings$observed
  data.frame(
    pollutant,
    readings = tabulate(group), bias = average(error), rmspe = sqrt(average(error^2)),
    coverage = average(readings$covered)
  )
}

warn_few_effective <- function(rows, fit) {
  if (length(rows) > 0) {
    warn_user(c(
      "The held-out predictions are rough for {name_monitors(sort(unique(rows)), fit)}.",
      i = "Readings there have a strong influence on the variances. Check them for
           errors, or refit with them set to NA."
    ))
  }
}
