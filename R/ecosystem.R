#' A fit in other packages
#'
#' These packages work on the result of [fit_car()]. None is needed to use lcar.
#'
#' | Package | Try | Note |
#' |---|---|---|
#' | emmeans | `emmeans(fit, "g")`, `emtrends()` | Fields and group effects are at zero |
#' | marginaleffects | `avg_comparisons(fit)` | Each row has its own area's effects |
#' | bayesplot | `pp_check(fit)`, `mcmc_trace(fit)` | Every `mcmc_*()` plot of draws |
#' | modelsummary | `modelsummary(fit)` | The intervals are credible intervals |
#' | dlnm | `crosspred(basis, fit, model.link = "log")` | Normal intervals, by [vcov()] |
#'
#' emmeans and marginaleffects work on the posterior draws, and report their medians.
#' emmeans includes any smooths in its estimates. For a zero-inflated fit its `component`
#' is `"cond"` (the count part, by default), `"zi"` (the excess zeros) or `"response"`
#' (the whole mean).
#'
#' marginaleffects takes the `type` and `re.form` of [predict.lcar_fit()], and needs the
#' collapse package to average draws. A binomial `"response"` is a probability there, and
#' `type = "count"` multiplies it by the trials. `datagrid()` and `plot_predictions()`
#' predict for the commonest area, with its own effect, unless you name another.
#' `hypotheses()` on the coefficients gives a normal interval, by [vcov()].
#'
#' dlnm cannot read a fit's link, so give it `model.link` to get relative risks. A
#' cross-basis must have no missing rows: build it from a matrix of earlier exposures.
#'
#' @param object An `lcar_fit`, from [fit_car()].
#' @param type String: one of bayesplot's `ppc_*()` plots, without that prefix.
#' @param ndraws Whole number of simulated data sets.
#' @param group String, a column of the data, for the grouped plots; or `NULL`.
#' @param seed Whole number, or `NULL` to draw from R's random stream.
#' @param ... Options of that plot.
#' @return `pp_check()` gives a ggplot2 object. Counts are treated as in
#'   [predictive_check()].
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' if (requireNamespace("emmeans", quietly = TRUE)) {
#'   emmeans::emtrends(fit, ~1, "pm10")
#' }
#' if (requireNamespace("bayesplot", quietly = TRUE)) bayesplot::pp_check(fit)
#' @name ecosystem
#' @exportS3Method bayesplot::pp_check
pp_check.lcar_fit <- function(object, type = "dens_overlay", ndraws = 50, # nolint
                              group = NULL, seed = NULL, ...) {
  fit <- check_fit(object, "object")
  check_choice(type, sub("^ppc_", "", as.character(bayesplot::available_ppc())), "type")
  check_count(ndraws, "ndraws")
  check_seed(seed)
  rows <- rows_with_response(fit)
  coarsen <- censoring_rule(fit)
  simulated <- with_private_seed(seed, replicate_responses(fit, ndraws, "ndraws", rows))
  arguments <- list(
    y = coarsen(fit$design$y[rows]), yrep = t(array(coarsen(simulated), dim(simulated)))
  )
  if (!is.null(group)) {
    groups <- row_groups(fit, group)
    arguments$group <- do.call(paste, unname(groups$labels))[groups$group[rows]]
  }
  do.call(getExportedValue("bayesplot", paste0("ppc_", type)), c(arguments, list(...)))
}

# marginaleffects, which reads a model through insight ----

.onLoad <- function(libname, pkgname) { # nolint: object_name.
  classes <- getOption("marginaleffects_model_classes")
  options(marginaleffects_model_classes = union(classes, "lcar_fit"))
}

# A fit without `area` gets a column for it, so that its rows can be repeated.
with_area_column <- function(fit) {
  if (is.null(fit$area)) {
    fit$area <- ".area"
    fit$data$.area <- fit$graph$ids[fit$design$area]
  }
  fit
}

# The areas are labels, so that a typical row has one of them and not their mean.
#' @exportS3Method insight::get_data
get_data.lcar_fit <- function(x, ...) { # nolint: object_name.
  fit <- with_area_column(check_fit(x, "x"))
  data <- model_data(fit)
  if (is.numeric(data[[fit$area]]) && !fit$area %in% covariate_names(fit)) {
    data[[fit$area]] <- area_ids(data[[fit$area]])
  }
  data
}

# The `random` ones are the other columns that a prediction needs. A grid of typical
# values gets those too, but they have no slopes.
#' @exportS3Method insight::find_predictors
find_predictors.lcar_fit <- function(x, effects = "fixed", flatten = FALSE, # nolint
                                     ...) {
  fit <- with_area_column(check_fit(x, "x"))
  fixed <- unique(c(covariate_names(fit), fit$exposure$pollutants, zero_covariates(fit)))
  others <- setdiff(names(fit$data), c(fixed, all.vars(fit$formula[[2]])))
  names <- list(conditional = fixed, random = others)[c(
    effects != "random", effects != "fixed"
  )]
  if (flatten) unlist(names, use.names = FALSE) else names
}

# A binomial "response" is a probability there, as it is for glm().
#' @exportS3Method marginaleffects::get_predict
get_predict.lcar_fit <- function(model, newdata, type = NULL, re.form = NULL, # nolint
                                 ...) {
  fit <- with_area_column(check_fit(model, "model"))
  type <- type %||% "response"
  if (type == "response" && family_record(fit$family)$trials) type <- "risk"
  # One seed gives the two sides of a comparison the same forecasts.
  draws <- t(predict(
    fit, as.data.frame(newdata), if (type == "count") "response" else type,
    summary = FALSE, seed = fit$sampling$seed, re.form = re.form
  ))
  table <- data.frame(estimate = apply(draws, 1, stats::median))
  table$rowid <- newdata[["rowid"]]
  structure(table, posterior_draws = draws)
}

# Predictions carry their own draws. These three serve hypotheses() on the coefficients,
# which uses the delta method.
#' @exportS3Method marginaleffects::get_vcov
get_vcov.lcar_fit <- function(model, ...) { # nolint: object_name.
  stats::vcov(model)
}

#' @exportS3Method insight::get_parameters
get_parameters.lcar_fit <- function(x, ...) { # nolint: object_name.
  values <- stats::coef(x)
  data.frame(Parameter = names(values), Estimate = unname(values))
}

#' @exportS3Method marginaleffects::set_coef
set_coef.lcar_fit <- function(model, coefs, ...) { # nolint: object_name.
  own <- seq_along(coefs)
  shift <- rep(coefs - stats::coef(model), each = prod(dim(model$draws)[1:2]))
  model$draws[, , own] <- model$draws[, , own] + shift
  model
}

# modelsummary, which asks the parameters and performance packages first ----

#' @exportS3Method parameters::model_parameters
model_parameters.lcar_fit <- function(model, ci = 0.95, exponentiate = FALSE, # nolint
                                      ...) {
  ci <- ci %||% 0.95
  table <- tidy(model, conf.level = ci, exponentiate = exponentiate)
  structure(
    data.frame(
      Parameter = table$term, Coefficient = table[["exp.coef"]] %||% table$estimate,
      SE = table$std.error, CI = ci, CI_low = table$conf.low, CI_high = table$conf.high
    ),
    class = c("parameters_model", "data.frame"), ci = ci
  )
}

#' @exportS3Method performance::model_performance
model_performance.lcar_fit <- function(model, ...) { # nolint: object_name.
  criteria <- criteria_values(check_fit(model, "model"))[c("dic", "waic", "lpml")]
  as.data.frame(as.list(stats::setNames(criteria, toupper(names(criteria)))))
}
