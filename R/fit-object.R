# The fitted object, and the accessors that the results are written against.
#
# An `lcar_fit` is a plain list:
#   format_version  Integer.
#   call, formula   As given to fit_car().
#   family          `name` and `link`; and if it has one, the name of its `dispersion` and
#                   the `dispersion_prior`.
#   field           An `lcar_field`: `name`, `label` (for printing), `priors`,
#                   `domains`; for LCAR `edges`, the result of elicit_edges(); for the
#                   adaptive fields `adaptation`; for the orthogonal one `vectors`.
#   exposure        NULL, or an `lcar_exposure`, whose columns end `design$x`. Each row
#                   then has a `design$unit`.
#   coef_prior      An `lcar_prior`. Priors have format() methods.
#   method          "mcmc" or "laplace".
#   approximation   For Laplace: the integration `points`, `skewness` and `hyper_error`.
#   area, time      Column names, or NULL.
#   graph           `ids` (character), and `from` < `to`, positions in `ids`.
#   periods         Their values in order, gaps included; NULL without `time`.
#   data            The columns of `data` that the model uses.
#   design          In the order of the user's rows: `y` (NA where missing), `x`
#                   (model matrix), `offset`, `area` (position in `graph$ids`),
#                   `period` (position in `periods`, or 1);
#                   `trials` (binomial); `upper` (if any count is censored, `y` being
#                   the lower end); and `terms`, `xlevels`, `contrasts`, to rebuild `x`.
#   draws           Array: iteration x chain x variable. The coefficients come
#                   first, then the hyperparameters.
#   effects         A thinned set of the random effects: `draw` (rows of
#                   parameter_draws()) and `values` (for each term of the field,
#                   a matrix with a row per kept draw and a column per node).
#                   A clustered field adds `classes`, such a matrix of labels, and
#                   an uncertain exposure `errors`, one for each pollutant by unit.
#   diagnostics     For pooled imputations: the worst of diagnose() over the fits.
#   pointwise       Data frame of posterior summaries (from at least 2,000 draws,
#                   if there are that many), a row per row of `data`:
#                   `fitted`, the mean of the expected response; and, NA where
#                   `y` is: `log_risk` and `log_risk_var`, the mean and variance of the
#                   linear predictor without the offset; `log_lik` and `log_lik_var`, the
#                   mean and variance of the log-likelihood; `log_lik_at_mean`, its value
#                   at the mean linear predictor; `lppd`, the log of the mean likelihood;
#                   `log_cpo`, the log leave-one-out predictive density.
#   sampling        `chains`, `warmup`, `draws` (per chain), `thin`, `seed`.

coefficient_names <- function(fit) {
  as.character(colnames(fit$design$x))
}

hyperparameter_names <- function(fit) {
  setdiff(dimnames(fit$draws)[[3]], coefficient_names(fit))
}

# Matrix: a row per draw, chain after chain, and a column per variable.
parameter_draws <- function(fit, variables = dimnames(fit$draws)[[3]]) {
  size <- dim(fit$draws)
  matrix(
    fit$draws[, , variables], size[1] * size[2], length(variables),
    dimnames = list(NULL, variables)
  )
}

# Matrix: a row per kept draw, and a column for each of the given areas and periods
# (positions in `graph$ids` and `periods`), holding the sum of the field's terms.
effect_draws <- function(fit, area = seq_along(fit$graph$ids), period = 1L) {
  total <- matrix(0, length(fit$effects$draw), length(area))
  period <- rep_len(period, length(area))
  vectors <- fit$field$vectors
  for (term in seq_along(fit$effects$values)) {
    values <- fit$effects$values[[term]]
    node <- domain_node(fit, fit$field$domains[term], area, period)
    total <- total + if (is.null(vectors)) {
      values[, node, drop = FALSE]
    } else {
      tcrossprod(values, vectors[node, , drop = FALSE])
    }
  }
  total
}

# Matrix: a row per kept draw, and a column for each of the given rows of
# `data`, holding the linear predictor without the offset.
log_risk_draws <- function(fit, rows = seq_along(fit$design$y)) {
  design <- fit$design
  beta <- kept_coefficients(fit, coefficient_names(fit))
  tcrossprod(beta, design$x[rows, , drop = FALSE]) +
    effect_draws(fit, design$area[rows], design$period[rows]) +
    exposure_draws(fit$exposure, fit, design$unit[rows])
}

# The draws of the named variables that go with the kept effects.
kept_coefficients <- function(fit, names) {
  parameter_draws(fit, names)[fit$effects$draw, , drop = FALSE]
}

# Matrix like log_risk_draws(), of the log-likelihood of rows that have a response.
log_lik_draws <- function(fit, rows = which(!is.na(fit$design$y))) {
  name <- fit$family[["dispersion"]]
  dispersion <- rep(1, length(fit$effects$draw))
  if (!is.null(name)) dispersion <- kept_coefficients(fit, name)
  if (identical(name, "theta")) dispersion <- 1 / dispersion
  response <- core_response(fit$family, fit$design, rows)
  cpp_log_likelihood(response, log_risk_draws(fit, rows), dispersion)
}
