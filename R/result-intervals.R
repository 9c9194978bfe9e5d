# Posterior means and equal-tailed credible intervals from draws.

interval_tails <- function(level) {
  c(1 - level, 1 + level) / 2
}

# Data frame with a row per column of `draws`: `lower` and `upper`.
column_intervals <- function(draws, level) {
  tails <- interval_tails(level)
  limits <- vapply(seq_len(ncol(draws)), function(column) {
    stats::quantile(draws[, column], tails, names = FALSE)
  }, numeric(2))
  data.frame(lower = limits[1, ], upper = limits[2, ])
}

# Data frame with a row per column of `draws`: `estimate`, `lower` and `upper`.
column_estimates <- function(draws, level) {
  data.frame(estimate = unname(colMeans(draws)), column_intervals(draws, level))
}

column_sds <- function(x) {
  vapply(seq_len(ncol(x)), function(column) stats::sd(x[, column]), numeric(1))
}

format_percent <- function(p, suffix = "%") {
  paste0(format(100 * p, trim = TRUE, scientific = FALSE, digits = 6), suffix)
}
