# The fitted object, and the accessors that the results are written against.
#
# An `lcar_fit` is a plain list:
#   format_version  Integer.
#   call, formula   As given to fit_car().
#   family          `name` and `link`; and if it has one, the name of its `dispersion` and
#                   the `dispersion_prior`; and the formula and prior of any `zero` part,
#                   whose design is `design$excess`.
#   field           An `lcar_field`, with what it learnt from the data: for LCAR `edges`,
#                   the result of elicit_edges(), beside any `history`; for the adaptive
#                   fields `adaptation`; for the orthogonal one `vectors`; for a surface
#                   `patterns` and `coordinates`. A sum has its `parts`.
#   terms           The field's terms and then the formula's, by name: see term.R.
#   term_prior      As given to fit_car(), as are any `knots`.
#   separated       The names of any coefficients that the data bound on one side only.
#   exposure        NULL, or an `lcar_exposure`, whose columns are in `design$x`. Each row
#                   then has a `design$unit`.
#   coef_prior      An `lcar_prior`. Priors have format() methods.
#   method          "mcmc" or "laplace".
#   approximation   For Laplace: the integration `points`, `skewness` and `hyper_error`.
#   area, time      Column names, or NULL.
#   graph           `ids` (character), and `from` < `to`, positions in `ids`.
#   points          Matrix of the areas' planar positions, if the map or data were sf.
#   periods         Their values in order, gaps included; NULL without `time`.
#   data            The columns of `data` that the model uses.
#   labels          Its other columns that results could be grouped by.
#   design          In the order of the user's rows: `y` (NA where missing), `x`
#                   (model matrix), `offset`, `area` (position in `graph$ids`),
#                   `period` (position in `periods`, or 1);
#                   `trials` (binomial); `upper` (if any count is censored, `y` being
#                   the lower end); `z`, each term's term_design(); `values`, the
#                   variables that are not columns of `data`; and `terms`, `xlevels` and
#                   `contrasts`, of the formula without its smooths and groups; any
#                   columns' `units`, and the names of those left `classed`; any `panel`,
#                   as input-lags.R describes it.
#   draws           Array: iteration x chain x variable. The coefficients come
#                   first, then the hyperparameters.
#   effects         A thinned set of the random effects: `draw` (rows of
#                   parameter_draws()); by term, `values` (a matrix with a row per kept
#                   draw and a column per effect) and `levels` (the means that were moved
#                   into the coefficients); and `every` draw of the smooths' `values`.
#                   A clustered field adds `classes`, such a matrix of labels, and
#                   an uncertain exposure `errors`, one for each pollutant by unit;
#                   pooled imputations add what predictor-imputed.R describes.
#                   `structured` has, by term, any steps without their independent
#                   effects, and the last period of any changes without their shocks.
#                   `weights` has, by term, those of any Student-t series.
#                   Unless it would be too large, `predictive` is such a matrix of the
#                   log-likelihood of each row with a response, its own effects integrated
#                   out.
#   updates         For MCMC, the sampler's plan and counts, as summary() describes them.
#                   Fits from earlier releases lack it.
#   checks          The rows of fit_checks(), but for convergence; NULL if not checked.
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
#   given           The `draws` and `check` that fit_car() was given. Earlier fits lack
#                   it.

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

# The draws of the named variables that go with the kept effects.
kept_coefficients <- function(fit, names) {
  parameter_draws(fit, names)[fit$effects$draw, , drop = FALSE]
}

# A matrix of the kept draws for each of `rows`; NULL if the family has no dispersion.
kept_dispersion <- function(fit, rows) {
  names <- dispersion_names(fit)
  if (!is.null(names)) {
    kept_coefficients(fit, names)[, row_outcomes(fit)[rows], drop = FALSE]
  }
}

mean_dispersion <- function(fit, rows = seq_along(fit$design$y)) {
  names <- dispersion_names(fit)
  if (!is.null(names)) {
    unname(colMeans(parameter_draws(fit, names)))[row_outcomes(fit)[rows]]
  }
}
