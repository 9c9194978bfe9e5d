#' Effects orthogonal to the covariates
#'
#' The model of Hughes and Haran (2013). The effects are \eqn{M \delta}, where
#' the columns of \eqn{M} are the leading eigenvectors of \eqn{P W P}, \eqn{W} is
#' the neighbourhood matrix, and \eqn{P} projects away from the covariates. They
#' are smooth patterns that cannot compete with the covariates.
#' \eqn{\delta} has precision \eqn{M' Q M / \tau^2}, with \eqn{Q} the precision of
#' [field_iar()].
#'
#' All variation that resembles a covariate is credited to it, so the
#' coefficients' intervals are often much too narrow. Use this field for
#' comparison.
#'
#' If an area has several rows, \eqn{P} is made from their mean. Maps of more
#' than 400 areas use a sparse eigensolver. A regular lattice has patterns that are
#' equally smooth, and a message says if `basis` takes only some of such a set.
#'
#' @param basis A whole number of eigenvectors, no more than have positive
#'   eigenvalues.
#' @inheritParams fields
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @references Hughes, J. and Haran, M. (2013). Dimension reduction and
#'   alleviation of confounding for spatial generalized linear mixed models.
#'   *Journal of the Royal Statistical Society B* 75, 139-159.
#' @examples
#' fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   field = field_orthogonal(), area = "zone", method = "laplace"
#' )
#' @export
field_orthogonal <- function(basis = 50, variance = prior_inv_gamma(1, 0.01), by = NULL) {
  check_count(basis, "basis")
  label <- paste("orthogonal,", count_of(basis, "basis function"))
  field <- new_field(
    "orthogonal", label, variance_priors(missing(variance), variance), basis = basis
  )
  with_by(field, by)
}

# Adds `vectors`, M transformed so that the elements of delta are independent.
#' @export
prepare_field.lcar_field_orthogonal <- function(field, frame, progress, cores) { # nolint
  graph <- domain_graph(frame, "area")
  x <- area_covariates(frame, "The orthogonal field")
  vectors <- moran_vectors(graph, x, field$basis)
  rough <- cpp_intrinsic_product(graph, vectors)
  root <- chol(cpp_crossprod(vectors, rough, 1))
  field$vectors <- cpp_product(vectors, backsolve(root, diag(nrow(root))), 0)
  field
}

#' @export
field_terms.lcar_field_orthogonal <- function(field, frame) { # nolint
  list(independent_term(
    frame, field$priors$tau2,
    size = field$basis, centred = FALSE, basis = field$vectors, dense = TRUE,
    likeness = "orthogonal"
  ))
}

# The leading eigenvectors of P W P, where P projects away from the orthonormal `x`.
moran_vectors <- function(graph, x, basis, sparse = graph$size > 400) {
  w <- Matrix::sparseMatrix(
    c(graph$from, graph$to), c(graph$to, graph$from),
    x = 1, dims = c(graph$size, graph$size)
  )
  project <- function(v) v - x %*% crossprod(x, v)
  operator <- function(v, ...) project(as.matrix(w %*% project(v)))
  pairs <- if (sparse) {
    leading_pairs(operator, graph$size, basis + 1)
  } else {
    eigen(operator(diag(graph$size)), symmetric = TRUE)
  }
  available <- sum(pairs$values > 1e-8)
  if (available < basis) {
    stop_input(c(
      "{.arg basis} is {basis}, but this map and these covariates have only {available}
       smooth pattern{?s}.",
      i = if (available > 0) "Use {.code field_orthogonal(basis = {available})} or fewer."
    ))
  }
  tied <- which(abs(pairs$values - pairs$values[basis]) < 1e-8)
  if (max(tied) > basis) {
    inform_user(c(
      "{.arg basis} is {basis}, which splits a set of equally smooth patterns, so the
       choice among those is arbitrary.",
      i = if (min(tied) > 1) "{.code basis = {min(tied) - 1}} would not."
    ))
  }
  pairs$vectors[, seq_len(basis), drop = FALSE]
}

# The `wanted` largest eigenvalues of a symmetric operator, or all its positive ones, and
# their vectors. Lanczos' method can miss the repeats of an eigenvalue. So those found are
# taken out of the operator, and it starts afresh until it finds none that belongs.
leading_pairs <- function(operator, size, wanted) {
  values <- numeric()
  vectors <- matrix(0, size, 0)
  deflated <- function(v, ...) {
    operator(v) - vectors %*% ((values + 1) * crossprod(vectors, v))
  }
  for (round in seq_len(size)) {
    batch <- min(max(wanted - length(values), 4), 100, size %/% 4)
    start <- with_private_seed(round, stats::runif(size, -1, 1))
    options <- list(tol = 1e-10, maxitr = 10000, initvec = start, ncv = 2 * batch + 20)
    options$ncv <- min(options$ncv, size)
    pairs <- RSpectra::eigs_sym(deflated, batch, "LA", opts = options, n = size)
    least <- max(sort(values, decreasing = TRUE)[wanted], 0, na.rm = TRUE) + 1e-8
    new <- pairs$values > least
    if (!any(new)) break
    values <- c(values, pairs$values[new])
    vectors <- cbind(vectors, pairs$vectors[, new, drop = FALSE])
  }
  order <- order(values, decreasing = TRUE)
  list(values = values[order], vectors = vectors[, order, drop = FALSE])
}
