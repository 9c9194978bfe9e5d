# One Gaussian prior for all the errors of exposure, estimated from their draws. The
# method is in docs/methods.md.
#
# The `law` makes the errors from sources. Its sparse matrices are kept as lists of `i`,
# `j` and `x`.
#   loadings  Unit x source. `x` has a column for each pollutant.
#   root      Lower triangular. It takes the sources to independent standard normals.
#   area      Each source's, as a position in `order`; 0 for one that all areas share.
#             The sources are sorted by it.
#   order     The areas that have units, each after one of its neighbours if it can be.
#   unit_area Each unit's position in that.
#   size_variance  That of the logarithm of one uncertain factor, which multiplies the
#             variance of all the sources.

# `values` has a unit x draw matrix for each pollutant. `area` and `period` are by unit.
# Until the last step, the rows of a matrix are the units of each pollutant in turn.
error_law <- function(values, area, period, graph) {
  rings <- earlier_rings(graph, sort(unique(area)))
  area <- match(area, rings$order)
  means <- do.call(cbind, lapply(values, rowMeans))
  errors <- do.call(rbind, values) - c(means)
  contrasts <- period_contrasts(area, period)
  vary <- array(root_mean_squares(errors) > 1e-12 * abs(c(means)), dim(means))
  patterns <- shared_patterns(means, vary, contrasts, area, period, rings$rings[[1]])
  # What is shared would pass for dependence between neighbours, so the areas' own law is
  # fitted again without it.
  common <- 0
  for (round in 1:3) {
    own <- own_sources(errors - common, contrasts, rings$rings)
    shared <- shared_sources(patterns, own, errors)
    if (ncol(shared$loadings) == 0) break
    common <- shared$errors
  }
  owner <- c(integer(ncol(shared$loadings)), own$area)
  sorted <- order(owner)
  loadings <- cbind(shared$loadings, own$loadings)[, sorted, drop = FALSE]
  root <- Matrix::bdiag(diag(1, ncol(shared$loadings)), own$root)
  list(
    loadings = by_pollutant(loadings, length(area)),
    root = triplets(root[sorted, sorted, drop = FALSE]), area = owner[sorted],
    order = rings$order, unit_area = area, size_variance = own$size_variance
  )
}

# The triplets() of a matrix that has the `units` of each pollutant in turn, with a column
# of `x` for each of those.
by_pollutant <- function(loadings, units) {
  found <- triplets(loadings)
  unit <- (found$i - 1L) %% units + 1L
  key <- pair_key(found$j, unit, units)
  first <- !duplicated(key)
  x <- matrix(0, sum(first), nrow(loadings) / units)
  x[cbind(match(key, key[first]), (found$i - 1L) %/% units + 1L)] <- found$x
  list(i = unit[first], j = found$j[first], x = x)
}

# Of each row of centred draws.
root_mean_squares <- function(errors) {
  sqrt(rowSums(errors^2) / (ncol(errors) - 1))
}

triplets <- function(matrix) {
  found <- Matrix::mat2triplet(matrix)
  kept <- found$x != 0
  list(i = found$i[kept], j = found$j[kept], x = found$x[kept])
}

# The reverse of triplets(), with column `k` of their values.
from_triplets <- function(found, dims, k = 1, ...) {
  Matrix::sparseMatrix(found$i, found$j, x = as.matrix(found$x)[, k], dims = dims, ...)
}

# Unit x source, for pollutant `k`.
law_loadings <- function(law, k) {
  from_triplets(law$loadings, c(length(law$unit_area), length(law$area)), k)
}

law_root <- function(law) {
  from_triplets(law$root, rep(length(law$area), 2), triangular = TRUE)
}

# As `effects$errors`, from a matrix of draws of the sources.
source_errors <- function(law, sources) {
  loadings <- law$loadings
  lapply(seq_len(ncol(loadings$x)), function(k) {
    cpp_sparse_tcrossprod(
      sources, length(law$unit_area), loadings$i, loadings$j, loadings$x[, k]
    )
  })
}
