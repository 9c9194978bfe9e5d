# The predictor of pooled imputations, where terms or interactions read a pollutant.
#
# Each imputation then has its own design. `design$imputed` holds, for each, its columns
# `x` and what differs in the terms' designs `z`. `effects$imputation` says which one each
# kept draw is from.

# The variables that are made from a pollutant.
exposed_variables <- function(fit) {
  Filter(function(expression) {
    any(mentions(expression) %in% fit$exposure$pollutants)
  }, model_variables(fit))
}

# One of those designs, for the `rows` whose `design` at the pollutants' means is given.
# `data` has their columns, with this imputation's pollutants.
imputed_design <- function(fit, design, rows, data) {
  variables <- exposed_variables(fit)
  rows$values[names(variables)] <- variables_in(fit, variables, data, rows$where)
  terms <- Filter(\(term) any(names(term$variables) %in% names(variables)), fit$terms)
  smooths <- Filter(reads_only_covariates, terms)
  own <- rows_design(fit, rows, data, smooths)
  same <- setdiff(term_field(fit$terms, "columns"), term_field(smooths, "columns"))
  own$x[, same] <- design$x[, same]
  for (term in terms[setdiff(names(terms), names(smooths))]) {
    own$z[[term$name]] <- list(weight = term_weights(term, rows))
  }
  own
}

# All of them; NULL if the fit needs none. `errors` are as `effects$errors`, and the
# `known` pollutants have none.
imputed_designs <- function(fit, design, rows, data, errors = fit$effects$errors,
                            known = NULL) {
  imputation <- fit$effects[["imputation"]]
  if (is.null(imputation) || length(exposed_variables(fit)) == 0) {
    return(NULL)
  }
  names(errors) <- fit$exposure$pollutants
  lapply(match(seq_len(max(imputation)), imputation), function(draw) {
    for (name in setdiff(names(errors), known)) {
      data[[name]] <- data[[name]] + errors[[name]][draw, design$unit]
    }
    imputed_design(fit, design, rows, data)
  })
}

# A design with the parts that one imputation has of its `own`.
as_imputed <- function(design, own) {
  design$x[] <- own$x
  design$imputed <- NULL
  for (name in intersect(names(own$z), names(design$z))) {
    design$z[[name]][names(own$z[[name]])] <- own$z[[name]]
  }
  design
}

imputed_risk_draws <- function(fit, rows) {
  total <- matrix(0, length(fit$effects$draw), length(rows))
  for (k in seq_along(fit$design$imputed)) {
    own <- fit$effects$imputation == k
    part <- fit
    part$design <- as_imputed(fit$design, fit$design$imputed[[k]])
    part$exposure <- NULL
    part$effects$draw <- fit$effects$draw[own]
    part$effects$values <- lapply(fit$effects$values, take_rows, own)
    total[own, ] <- log_risk_draws(part, rows)
  }
  total
}
