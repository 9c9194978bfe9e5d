# Orthogonal columns with the span of the model matrix, which keep the core's arithmetic
# accurate whatever the units of the covariates.

# Returns `x`, which is the given matrix times `transform`, and the `inverse` of that.
orthogonal_basis <- function(x) {
  if (ncol(x) == 0) {
    return(list(x = x, transform = diag(0), inverse = diag(0)))
  }
  centred <- centre_columns(x)
  reduced <- fewer_rows(centred$x)
  decomposition <- qr(reduced)
  check_full_rank(decomposition, reduced)
  upper <- qr.R(decomposition) / sqrt(nrow(x))
  identity <- diag(ncol(x))
  root <- backsolve(upper, identity)
  runs <- in_chunks(seq_len(nrow(x)), piece_work / length(root))
  list(
    x = do.call(rbind, lapply(runs, \(rows) take_rows(centred$x, rows) %*% root)),
    transform = (identity - centred$shift) %*% root,
    inverse = upper %*% (identity + centred$shift)
  )
}

# R cannot be interrupted within one matrix operation, so large ones are done in pieces of
# about this many multiplications.
piece_work <- 3e8

# Binds transform(part) for runs of the columns of `x`, each of which takes `work`.
by_columns <- function(x, work, transform) {
  runs <- in_chunks(seq_len(ncol(x)), piece_work / work)
  do.call(cbind, lapply(runs, function(columns) transform(x[, columns, drop = FALSE])))
}

# `x` if it is small, and otherwise a square matrix with the same cross-product.
fewer_rows <- function(x) {
  runs <- in_chunks(seq_len(nrow(x)), max(piece_work / ncol(x)^2, ncol(x)))
  if (length(runs) < 2) {
    return(x)
  }
  Reduce(init = NULL, x = runs, function(upper, rows) {
    decomposition <- qr(rbind(upper, x[rows, , drop = FALSE]), LAPACK = TRUE)
    qr.R(decomposition)[, order(decomposition$pivot), drop = FALSE]
  })
}

# With an intercept, takes each other column's mean out: `x` becomes x - x %*% shift.
centre_columns <- function(x) {
  shift <- matrix(0, ncol(x), ncol(x))
  for (k in if (identical(colnames(x)[1], "(Intercept)")) seq_len(ncol(x))[-1]) {
    column <- x[, k]
    shift[1, k] <- mean(column)
    centred <- column - shift[1, k]
    x[, k] <- if (crossprod(centred) < 1e-24 * crossprod(column)) 0 else centred
  }
  list(x = x, shift = shift)
}

check_full_rank <- function(decomposition, x) {
  if (decomposition$rank == ncol(x)) {
    return(invisible())
  }
  aliased <- decomposition$pivot[seq(decomposition$rank + 1, ncol(x))]
  first <- x[, aliased[1]]
  contribution <- abs(qr.coef(decomposition, first)) * sqrt(colSums(x^2))
  sources <- colnames(x)[which(contribution > 1e-6 * sqrt(sum(first^2)))]
  cause <- if (length(sources) == 0) { # nolint: object_usage_linter.
    "is constant"
  } else {
    paste("is a linear combination of", enumerate(sources))
  }
  stop_input(c(
    "The covariates of {.arg formula} are collinear over the rows with a response:
     {.field {colnames(x)[aliased[1]]}} {cause}.",
    i = "Remove {enumerate(colnames(x)[aliased])} from the model."
  ))
}

# An orthonormal basis of the covariates' means by area. `user` names what needs it.
area_covariates <- function(frame, user) {
  refuse_weights(frame$graph, user)
  design <- frame$design
  empty <- frame$graph$ids[-design$area]
  if (length(empty) > 0) {
    stop_input(c(
      "{user} needs the covariates of every area, but {.arg data} has no row for
       {name_areas(empty)}.",
      i = "Add a row with a missing count for each, or drop them from {.arg neighbours}."
    ))
  }
  rows <- canonical_rows(design, seq_along(design$area))
  x <- rowsum(design$x[rows, , drop = FALSE], design$area[rows]) / tabulate(design$area)
  decomposition <- qr(centre_columns(x)$x)
  qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE]
}
