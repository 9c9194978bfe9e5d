# The one linear predictor that every result is computed from.
#
# These give a matrix with a row per kept draw and a column for each of `rows` of the
# fit's design. To predict other rows, put them in the design: see predictor-design.R.

# The linear predictor without the offset.
log_risk_draws <- function(fit, rows = seq_along(fit$design$y)) {
  stopifnot(fit$format_version == fit_format_version)
  design <- fit$design
  if (!is.null(design[["imputed"]])) {
    return(imputed_risk_draws(fit, rows))
  }
  beta <- kept_coefficients(fit, coefficient_names(fit))
  total <- cpp_product(beta, t(design$x[rows, , drop = FALSE]), 0) +
    exposure_draws(fit$exposure, fit, design$unit[rows])
  for (term in fit$terms) {
    total <- total + term_draws(fit, term, design_at(design$z[[term$name]], rows))
  }
  total
}

link_draws <- function(fit, rows) {
  log_risk_draws(fit, rows) + per_draw(fit, fit$design$offset[rows])
}

# Any excess zeros lower the risk.
risk_draws <- function(fit, rows) {
  risk <- family_risk_draws(fit, rows)
  if (has_zeros(fit)) risk * (1 - zero_draws(fit, rows)) else risk
}

family_risk_draws <- function(fit, rows) {
  predictor <- if (models_rates(fit)) log_risk_draws else link_draws
  family_record(fit$family)$inverse_link(predictor(fit, rows))
}

mean_draws <- function(fit, rows) {
  risk_draws(fit, rows) * per_draw(fit, baseline_counts(fit, rows))
}

# For rows that have a response.
log_lik_draws <- function(fit, rows = which(!is.na(fit$design$y)),
                          eta = log_risk_draws(fit, rows)) {
  dispersion <- rep(1, length(fit$effects$draw))
  if (!is.null(dispersion_names(fit))) {
    dispersion <- kept_coefficients(fit, dispersion_names(fit))
  }
  zero <- if (has_zeros(fit)) kept_coefficients(fit, zero_names(fit))
  cpp_log_likelihood(
    model_response(fit, rows), eta,
    c(family_record(fit$family)$as_variance(dispersion), zero)
  )
}

# New responses, from the `chosen` kept draws. The mean of an area with neither data nor
# neighbours can overflow, so it is capped.
response_draws <- function(fit, rows, chosen = seq_along(fit$effects$draw)) {
  mu <- family_risk_draws(fit, rows) * per_draw(fit, baseline_counts(fit, rows))
  mu <- pmin(mu[chosen, , drop = FALSE], 1e150)
  trials <- rep(fit$design$trials[rows], each = length(chosen))
  random <- family_record(fit$family)$random
  values <- array(random(mu, trials, c(kept_dispersion(fit, rows)[chosen, ])), dim(mu))
  if (has_zeros(fit)) {
    values[stats::runif(length(mu)) < zero_draws(fit, rows)[chosen, ]] <- 0L
  }
  values
}

# What one term adds in each row of its `design`, with its own columns if they are there.
term_draws <- function(fit, term, design) {
  values <- fit$effects$values[[term$name]]
  basis <- design[["basis"]] %||% term[["basis"]]
  node <- design$node
  if (!is.null(basis)) {
    values <- through_basis(values, basis, node)
    node <- seq_along(node)
  }
  draws <- cpp_take_columns(values, node, design$weight %||% 1, design[["shift"]] %||% 0)
  if (is.null(design[["x"]])) {
    return(draws)
  }
  draws + tcrossprod(kept_coefficients(fit, term$columns), design$x)
}

# The same at each of the term's fitted nodes.
node_draws <- function(fit, term) {
  values <- fit$effects$values[[term$name]]
  basis <- term[["basis"]]
  if (is.null(basis)) {
    return(values)
  }
  through_basis(values, basis, seq_len(nrow(basis) * ncol(values) / ncol(basis)))
}

# The draws at some nodes, from those of the effects. If there are more effects than the
# basis has columns, it is used again for each period.
through_basis <- function(values, basis, node) {
  earlier <- (node - 1) %/% nrow(basis)
  draws <- matrix(0, nrow(values), length(node))
  for (periods in unique(earlier)) {
    own <- earlier == periods
    draws[, own] <- tcrossprod(
      values[, periods * ncol(basis) + seq_len(ncol(basis)), drop = FALSE],
      basis[node[own] - periods * nrow(basis), , drop = FALSE]
    )
  }
  draws
}

# As rep(each = ), which is several times slower.
per_draw <- function(fit, values) {
  rep(values, rep.int(length(fit$effects$draw), length(values)))
}

# What a row's risk is multiplied by to give its expected response.
baseline_counts <- function(fit, rows = seq_along(fit$design$y)) {
  if (models_rates(fit)) {
    return(exp(fit$design$offset[rows]))
  }
  fit$design$trials[rows] %||% rep(1, length(rows))
}
