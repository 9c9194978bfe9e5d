# The log predictive density of responses that a fit has not seen.
#
# The mean of the likelihood over the draws fails when counts are large, since few draws
# then come near enough. In such a row each draw is spread into a normal kernel, and the
# centres are drawn in to keep the variance. The narrowest kernels that leave enough draws
# in effect are used; the widest make the predictor normal.

log_scores <- function(fit, rows) {
  eta <- log_risk_draws(fit, rows)
  scores <- numeric(length(rows))
  open <- seq_along(rows)
  for (width in c(0, 0.1, 0.2, 0.4, 0.7, 1)) {
    terms <- kernel_log_lik(fit, rows[open], eta[, open, drop = FALSE], width)
    top <- apply(terms, 2, max)
    weights <- exp(terms - per_draw(fit, top))
    scores[open] <- top + log(colMeans(weights))
    effective <- colSums(weights)^2 / colSums(weights^2)
    open <- open[!(effective >= min(100, nrow(eta) / 4)) %in% TRUE]
    if (length(open) == 0) break
  }
  scores
}

# The log of each kernel's integral of the likelihood, by quadrature about their product.
kernel_log_lik <- function(fit, rows, eta, width) {
  if (width == 0) {
    return(log_lik_draws(fit, rows, eta))
  }
  mean <- per_draw(fit, colMeans(eta))
  centre <- mean + sqrt(1 - width^2) * (eta - mean)
  sd <- per_draw(fit, width * pmax(column_sds(eta), 1e-12))
  near <- likelihood_peak(fit, rows, sd)
  variance <- 1 / (1 / sd^2 + near$weight)
  middle <- centre + variance * (near$slope + near$weight * (near$eta - centre))
  rule <- cpp_normal_quadrature(9)
  terms <- Map(function(node, weight) {
    at <- middle + node * sqrt(variance)
    log_lik_draws(fit, rows, at) + stats::dnorm(at, centre, sd, log = TRUE) +
      log(weight * sqrt(variance) / stats::dnorm(node))
  }, rule$nodes, rule$weights)
  top <- do.call(pmax, terms)
  top + log(Reduce(`+`, lapply(terms, function(term) exp(term - top))))
}

# For each draw and row, an `eta` near the likelihood's peak, and the log-likelihood's
# `slope` and curvature (`weight`) there. `scale` is that of the predictor.
likelihood_peak <- function(fit, rows, scale) {
  peak <- cpp_working_response(core_response(fit$family, fit$design, rows))$eta
  eta <- matrix(per_draw(fit, peak), ncol = length(rows))
  step <- pmin(scale, response_units(fit)$spread) / 50
  at <- lapply(-1:1, function(side) log_lik_draws(fit, rows, eta + side * step))
  list(
    eta = eta, slope = (at[[3]] - at[[1]]) / (2 * step),
    weight = pmax(2 * at[[2]] - at[[1]] - at[[3]], 0) / step^2
  )
}
