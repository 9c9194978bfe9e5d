# The description of a model that the core reads.

# The core sees the rows that have a response, in an order that does not depend on the
# user's, and orthogonal columns in place of the covariates. Besides what it reads:
#   rows       The row of the data behind each of its rows.
#   transform  The coefficients are this matrix times the core's.
#   names      Of the coefficients and hyperparameters.
#   level      The change in the core's coefficients that adds 1 to the intercept.
regression_spec <- function(frame, coef_prior) {
  design <- frame$design
  coefficients <- as.character(colnames(design$x))
  rows <- canonical_rows(design, which(!is.na(design$y)))
  response <- core_response(frame$family, design, rows)
  x <- design$x[rows, , drop = FALSE]
  basis <- orthogonal_basis(x)
  prior <- coefficient_prior(coef_prior, coefficients)
  intercept <- which(coefficients == "(Intercept)")
  spec <- list(
    response = response,
    x = basis$x, prior_mean = drop(basis$inverse %*% prior$mean),
    prior_precision = crossprod(
      prior_transform(basis, response, x, coef_prior) / prior$sd
    ),
    rows = rows, transform = basis$transform,
    names = coefficients, level = rowSums(basis$inverse[, intercept, drop = FALSE])
  )
  spec$dispersion_prior <- frame$family$dispersion_prior
  exposure_spec(frame$exposure, frame, spec)
}

# Completes a regression with a field. `others` names the hyperparameters that belong to
# no term.
add_field <- function(spec, field, frame) {
  terms <- field_terms(field, frame)
  spec$terms <- lapply(terms, function(term) {
    replace(term, "node", list(term$node[spec$rows]))
  })
  spec$classes <- field$classes
  others <- c(
    if (!is.null(field$classes)) c("delta", "occupied"), spec$others,
    frame$family[["dispersion"]]
  )
  spec$names <- check_names(c(spec$names, unlist(lapply(terms, `[[`, "names")), others))
  spec
}

canonical_rows <- function(design, rows) {
  keys <- c(
    unname(Filter(length, design[c("area", "period", "y", "upper", "trials", "offset")])),
    lapply(seq_len(ncol(design$x)), function(column) design$x[, column])
  )
  rows[do.call(order, c(lapply(keys, `[`, rows), method = "radix"))]
}

check_names <- function(names) {
  if (length(names) == 0) {
    stop_input("The model has no coefficient and no field, so nothing to estimate.")
  }
  if (anyDuplicated(names) > 0) {
    stop_input(c(
      "Two parameters would be called {.field {names[duplicated(names)][1]}}.",
      i = "Rename that covariate in {.arg data} and {.arg formula}."
    ))
  }
  names
}

# The matrix that takes the core's coefficients, followed by the mean of the effects, to
# coefficients whose intercept includes that mean.
level_fold <- function(spec) {
  cbind(diag(length(spec$level)), matrix(spec$level))
}

# The core's draw x chain x variable array, in the user's terms. Its last variable is the
# mean of the effects. `adjust` is applied to the draws of the core's coefficients.
user_draws <- function(parameters, spec, adjust = identity) {
  size <- dim(parameters)
  flat <- matrix(parameters, ncol = size[3])
  coefficients <- seq_along(spec$level)
  folded <- tcrossprod(flat[, c(coefficients, size[3]), drop = FALSE], level_fold(spec))
  flat[, coefficients] <- tcrossprod(adjust(folded), spec$transform)
  array(
    flat[, -size[3]], size - c(0, 0, 1),
    dimnames = list(iteration = NULL, chain = NULL, variable = spec$names)
  )
}
