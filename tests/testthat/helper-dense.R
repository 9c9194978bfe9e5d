# The models written out with dense matrices, sharing no code with the package.

dense_laplacian <- function(w) {
  diag(rowSums(w), nrow(w)) - unname(w)
}

# Entry (i, j) is 1 / (size of the component) if i and j share a component.
dense_component_means <- function(w) {
  reach <- diag(nrow(w)) + unname(w)
  for (step in seq_len(ceiling(log2(nrow(w))))) reach <- (reach %*% reach > 0) + 0
  reach / rowSums(reach)
}

# The covariance of an intrinsic field of variance 1, each component's mean being N(0, 1).
dense_intrinsic <- function(w, scaled = FALSE) {
  means <- dense_component_means(w)
  contrasts <- solve(dense_laplacian(w) + means) - means
  if (scaled) {
    variances <- ifelse(rowSums(w) > 0, diag(contrasts), 1)
    contrasts <- contrasts / drop(exp(means %*% log(variances)))
  }
  contrasts + (means > 0)
}

dense_leroux <- function(w, rho) {
  rho * dense_laplacian(w) + (1 - rho) * diag(nrow(w))
}

# Equation 3.2, after the edges in the two-column matrix `removed` are taken out of `w`.
dense_extended <- function(w, removed, epsilon) {
  kept <- unname(w)
  kept[rbind(removed, removed[, 2:1, drop = FALSE])] <- 0
  global <- as.double(rowSums(kept) < rowSums(w))
  extended <- rbind(cbind(kept, global), c(global, 0))
  dense_laplacian(extended) + epsilon * diag(nrow(extended))
}

dense_log_det <- function(matrix) {
  2 * sum(log(diag(chol(matrix))))
}

dense_edges <- function(w) {
  edges <- unname(which(w == 1 & upper.tri(w), arr.ind = TRUE))
  edges[order(edges[, 1], edges[, 2]), , drop = FALSE]
}

# Section 3.2 as printed: equation 3.6 for every candidate at every step.
dense_elicitation <- function(w, history, x, epsilon) {
  n <- nrow(w)
  r <- ncol(history)
  left <- dense_edges(w)
  removed <- left[0, , drop = FALSE]
  block <- function(removed) dense_extended(w, removed, epsilon)[1:n, 1:n]
  while (nrow(left) > 0) {
    q <- block(removed)
    beta <- solve(t(x) %*% q %*% x, t(x) %*% q %*% rowMeans(history))
    residuals <- history - drop(x %*% beta)
    tau2 <- sum(residuals * (q %*% residuals)) / (n * r)
    log_lik <- apply(left, 1, function(edge) {
      q <- block(rbind(removed, edge))
      r / 2 * dense_log_det(q) - n * r / 2 * log(tau2) -
        sum(residuals * (q %*% residuals)) / (2 * tau2)
    })
    removed <- rbind(removed, left[which.max(log_lik), ])
    left <- left[-which.max(log_lik), , drop = FALSE]
  }
  removed
}

# Equation 5 of Lee & Mitchell: the map in each period, and each area across periods.
dense_space_time <- function(w, periods) {
  kronecker(diag(periods), w) + kronecker(dense_chain(periods), diag(nrow(w)))
}

dense_chain <- function(n) {
  (abs(outer(seq_len(n), seq_len(n), "-")) == 1) + 0
}

# The covariance, on the nodes of `w`, of the intrinsic field on their equation 8.
dense_adaptive <- function(w, removed) {
  extended <- -dense_extended(w, removed, 0)
  diag(extended) <- 0
  dense_intrinsic(extended)[seq_len(nrow(w)), seq_len(nrow(w))]
}

# Hughes & Haran's M (M'QM)^-1 M'.
dense_orthogonal <- function(w, x, basis) {
  p <- diag(nrow(w)) - x %*% solve(crossprod(x), t(x))
  m <- eigen(p %*% w %*% p, symmetric = TRUE)$vectors[, seq_len(basis)]
  m %*% solve(t(m) %*% solve(dense_intrinsic(w), m), t(m))
}

expect_normal_draws <- function(draws, mean, covariance) {
  sd <- sqrt(diag(covariance))
  testthat::expect_lt(max(abs(colMeans(draws) - mean) / sd), 4.5 / sqrt(nrow(draws)))
  errors <- (stats::cov(draws) - covariance) / outer(sd, sd)
  testthat::expect_lt(max(abs(errors)), 4.5 * sqrt(2 / nrow(draws)))
}
