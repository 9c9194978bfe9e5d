# Random surfaces on a map from study_map(), with a value for each area.

# `smoothness` is 0.5, 1.5 or 2.5.
matern_correlation <- function(distance, range, smoothness = 2.5) {
  scaled <- distance / range
  (1 + (smoothness > 1) * scaled + (smoothness > 2) * scaled^2 / 3) * exp(-scaled)
}

# The range at which the median correlation between two areas is `correlation`. On a large
# map the median is over 1,000 evenly spaced areas.
matern_range <- function(points, correlation) {
  rows <- round(seq(1, nrow(points), length.out = min(nrow(points), 1000)))
  gap <- function(distance) matern_correlation(distance, 1) - correlation
  stats::median(stats::dist(points[rows, ])) /
    stats::uniroot(gap, c(0, 1000), tol = 1e-10)$root
}

# A Matern process of variance 1, as a sum of 1,000 plane waves from its spectral density,
# a bivariate t with twice `smoothness` degrees of freedom. The covariance is exact, and
# no matrix is dense in the number of areas.
matern_surface <- function(map, range, smoothness = 2.5) {
  waves <- 100
  blocks <- replicate(10, {
    frequency <- matrix(stats::rnorm(2 * waves), waves) /
      sqrt(stats::rchisq(waves, 2 * smoothness))
    phase <- stats::runif(waves, 0, 2 * pi)
    rowSums(cos(tcrossprod(cbind(map$points / range, 1), cbind(frequency, phase))))
  })
  rowSums(blocks) * sqrt(2 / (10 * waves))
}

standardise <- function(values) {
  (values - mean(values)) / stats::sd(values)
}

# A draw from N(0, precision^-1), where `precision` is `coupling` times the Laplacian of
# `graph`, plus `ridge` on the diagonal. `graph` is as from domain_graph().
markov_surface <- function(graph, coupling, ridge) {
  nodes <- seq_len(graph$size)
  degree <- tabulate(c(graph$from, graph$to), graph$size)
  precision <- Matrix::sparseMatrix(
    c(graph$from, nodes), c(graph$to, nodes),
    x = c(rep(-coupling, length(graph$from)), coupling * degree + ridge), symmetric = TRUE
  )
  root <- Matrix::Cholesky(precision, LDL = FALSE)
  whitened <- Matrix::solve(root, stats::rnorm(graph$size), system = "Lt")
  as.vector(Matrix::solve(root, whitened, system = "Pt"))
}
