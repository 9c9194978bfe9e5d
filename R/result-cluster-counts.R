# Confirming the areas of a cluster by their own counts: see ?risk_clusters.

# For each `unit` of some `rows`, the z-score of its own counts against the `threshold`.
# It owes nothing to smoothing. A unit without an exact count scores 0.
own_scores <- function(fit, measure, rows, unit, threshold) {
  observed <- exact_response(fit)
  by_row <- replace(integer(length(observed)), rows, unit)
  rows <- rows[!is.na(observed[rows])]
  scores <- numeric(max(unit))
  if (length(rows) == 0) {
    return(scores)
  }
  cells <- mean_cells(fit, measure, whole_chunks(fit, rows, measure$cell[rows]))
  cell <- match(measure$cell[rows], measure$cell[cells$row])
  sums <- rowsum(cbind(observed[rows], fitted_law(fit, rows)$variance), cell)
  cells$observed <- sums[, 1]
  cells$dispersion <- sums[, 2] / drop(rowsum(fit$pointwise$fitted[rows], cell))
  cells$period <- fit$design$period[cells$row]
  group <- factor(by_row[cells$row])
  scores[as.integer(levels(group))] <- measure$score(cells, group, threshold)
  zero_missing(scores)
}

# The signed root of the deviance, which is nearly normal even for a few cases.
risk_score <- function(cells, group, threshold) {
  total <- function(values) drop(rowsum(values, group))
  observed <- total(cells$observed)
  expected <- threshold * total(cells$baseline)
  dispersion <- total(cells$dispersion * cells$baseline) / total(cells$baseline)
  deviance <- stats::poisson()$dev.resids(observed, expected, 1)
  sign(observed - expected) * sqrt(pmax(deviance, 0) / dispersion)
}

# The score test of a slope, given the group's total count.
trend_score <- function(cells, group, threshold) {
  total <- function(values) drop(rowsum(values, group))
  expected <- cells$baseline * threshold^(cells$period - mean(cells$period))
  expected <- expected * (total(cells$observed) / total(expected))[group]
  time <- cells$period - (total(expected * cells$period) / total(expected))[group]
  total(time * cells$observed) / sqrt(total(time^2 * expected * cells$dispersion))
}

# Which of some areas, with these `links`, the weighted Benjamini-Hochberg rule keeps. A
# weight grows with the share of the area's neighbours whose own `scores` are significant,
# and so does not depend on the score that it weighs.
confirmations <- function(links, scores, fdr) {
  share <- as.double(links %*% (scores > stats::qnorm(0.95))) /
    pmax(Matrix::rowSums(links), 1)
  weight <- (0.15 + share)^2
  p_values <- stats::pnorm(-scores) * mean(weight) / weight
  scores > 0 & stats::p.adjust(pmin(p_values, 1), "BH") <= fdr
}
