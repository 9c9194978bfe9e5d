# The description of a model that the core reads.

# The core sees the rows that have a response, in an order that does not depend on the
# user's, and orthogonal columns in place of the covariates. Besides what it reads:
#   rows       The row of the data behind each of its rows.
#   transform  The coefficients are this matrix times the core's.
#   level      The change in the core's coefficients that adds 1 to the intercept.
#   separated  The coefficients that with_separation_prior() holds, if any.
#   blocks     For each block of parameters that the core returns, their names.
regression_spec <- function(frame, coef_prior = frame$coef_prior) {
  design <- frame$design
  coefficients <- as.character(colnames(design$x))
  rows <- canonical_rows(design, which(!is.na(design$y)))
  response <- model_response(frame, rows)
  x <- design$x[rows, , drop = FALSE]
  basis <- orthogonal_basis(x)
  prior <- model_coefficient_prior(frame, coef_prior)
  spec <- list(
    response = response,
    x = basis$x, prior_mean = drop(basis$inverse %*% prior$mean),
    prior_precision = crossprod(
      prior_transform(basis, response, x, prior) / prior$sd
    ),
    rows = rows, transform = basis$transform, blocks = list(beta = coefficients),
    level = if ("(Intercept)" %in% coefficients) basis$inverse[, 1]
  )
  spec$dispersion_prior <- model_dispersion_prior(frame)
  spec$dispersion_units <- dispersion_units(frame)
  c(with_separation_prior(spec, frame, prior$default), zero_prior_spec(frame, rows))
}

# Completes a regression with the model's terms. The core gets them in an order of their
# own, so that one seed gives the same draws however they were written.
add_terms <- function(spec, model) {
  terms <- model$terms
  sorted <- sort(as.character(names(terms)), method = "radix")
  spec$terms <- lapply(terms[sorted], core_term, spec, model)
  spec$discrete <- discrete_names(terms)
  hyperparameters <- do.call(c, unname(lapply(terms, term_blocks)))
  spec$blocks <- c(
    spec$blocks[1], hyperparameters, spec$blocks[-1],
    list(dispersion = dispersion_names(model), zero = zero_names(model))
  )
  check_names(unlist(spec$blocks, use.names = FALSE))
  spec
}

core_term <- function(term, spec, model) {
  design <- design_at(model$design$z[[term$name]], spec$rows)
  if (all(design$weight == 1)) design$weight <- NULL
  kept <- c("name", "structure", "size", "variance", "nugget", "shared", "classes")
  core <- c(term[intersect(c(kept, "every_draw"), names(term))], list(
    graph = term_graph(term, model), node = design$node, weight = design$weight,
    basis = design[["basis"]] %||% term[["basis"]],
    settings = c(as.list(term[["settings"]]), adapted_settings(term, model)),
    level = if (term$centred) term_level(design$weight, spec)
  ))
  Filter(Negate(is.null), with_outcome_levels(core, term, spec, model))
}

# If the formula gives each outcome an intercept, each copy's mean moves into its own.
with_outcome_levels <- function(core, term, spec, model) {
  if (copy_count(term) > 1) {
    own <- outer(row_outcomes(model)[spec$rows], seq_along(term$copies), `==`) + 0
    if (all(colSums(own) > 0) && all(is_spanned(own, spec$x))) {
      core$level <- crossprod(spec$x, own) / nrow(own)
      core$level_group <- node_copies(term, model)
    }
  }
  core
}

# The change in the core's coefficients that adds `weight` to the predictor, or 1 if that
# is NULL. check_terms() has seen to it that a weight has one.
term_level <- function(weight, spec) {
  if (is.null(weight)) spec$level else drop(crossprod(spec$x, weight)) / length(weight)
}

# The last two names of a term with classes are of those.
term_blocks <- function(term) {
  own <- length(term$names) - if (is.null(term[["classes"]])) 0 else 2
  blocks <- list(hyper = term$names[seq_len(own)], classes = term$names[-seq_len(own)])
  stats::setNames(blocks, block_name(names(blocks), term$name))
}

block_name <- function(kind, owner) {
  sprintf("%s:%s", kind, owner)
}

# The `rows` by area and period, and then by whatever else tells them apart.
canonical_rows <- function(design, rows) {
  cell <- pair_key(design$area[rows], design$period[rows], max(design$period))
  if (!anyDuplicated(cell)) {
    return(rows[order(cell)])
  }
  terms <- design$z[sort(as.character(names(design$z)), method = "radix")]
  keys <- c(
    unname(Filter(length, design[c("area", "period", "y", "upper", "trials", "offset")])),
    lapply(seq_len(ncol(design$x)), function(column) design$x[, column]),
    if (!is.null(design[["excess"]])) sort_keys(design$excess$x),
    Filter(length, unname(c(lapply(terms, `[[`, "node"), lapply(terms, `[[`, "weight"))))
  )
  rows[do.call(order, c(lapply(keys, take_rows, rows), method = "radix"))]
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
