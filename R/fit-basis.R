# Orthogonal columns with the span of the model matrix, which keep the core's arithmetic
# accurate whatever the units of the covariates.

# Returns `x`, which is the given matrix times `transform`, and the `inverse` of that.
orthogonal_basis <- function(x) {
  if (ncol(x) == 0) {
    return(list(x = x, transform = diag(0), inverse = diag(0)))
  }
  shift <- centring_shift(x)
  reduced <- without_rounding(cpp_fewer_rows(x, shift[1, ]), shift, nrow(x))
  colnames(reduced) <- colnames(x)
  decomposition <- qr(reduced)
  check_full_rank(decomposition, reduced)
  upper <- unname(qr.R(decomposition)) / sqrt(nrow(x))
  identity <- diag(ncol(x))
  root <- backsolve(upper, identity)
  list(
    x = cpp_product(x, root, shift[1, ]), transform = (identity - shift) %*% root,
    inverse = upper %*% (identity + shift)
  )
}

# If `x` has an intercept, x - x %*% shift takes each other column's mean out.
centring_shift <- function(x) {
  shift <- matrix(0, ncol(x), ncol(x))
  if (identical(colnames(x)[1], "(Intercept)")) shift[1, -1] <- colMeans(x)[-1]
  shift
}

# Centring so many `rows` may leave nothing of a column but rounding. That becomes zero.
without_rounding <- function(centred, shift, rows) {
  centred[, colSums(centred^2) < 1e-24 * rows * colSums(shift^2)] <- 0
  centred
}

centre_columns <- function(x) {
  shift <- centring_shift(x)
  without_rounding(x - rep(colSums(shift), each = nrow(x)), shift, nrow(x))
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
  decomposition <- qr(centre_columns(x))
  qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE]
}
