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
#' emmeans follows smooths, and describes the count part of a zero-inflated fit.
#' marginaleffects takes the `type` of [predict.lcar_fit()], and needs the collapse
#' package to average draws.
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

# emmeans ----

#' @exportS3Method emmeans::recover_data
recover_data.lcar_fit <- function(object, data = NULL, ...) { # nolint: object_name.
  fit <- check_fit(object, "object")
  formula <- stats::formula(stats::delete.response(fit$design$terms))
  others <- c(
    gather_variables(Filter(reads_only_covariates, fit$terms), "variables"),
    lapply(fit$exposure$pollutants, as.name)
  )
  for (variable in others) formula[[2]] <- call("+", formula[[2]], variable)
  data <- data %||% model_data(fit)
  options <- list(...)
  options$params <- setdiff(all.vars(formula), names(data))
  # A basis such as poly() keeps the constants that it was fitted with.
  terms <- stats::terms(formula)
  variables <- name_variables(as.list(attr(terms, "variables"))[-1])
  fitted <- c(terms_variables(fit$design$terms, "all"), variables)[names(variables)]
  attr(terms, "predvars") <- as.call(c(quote(list), unname(fitted)))
  arguments <- list(fit$call, terms, NULL, data = data)
  do.call(emmeans::recover_data, c(arguments, options), quote = TRUE)
}

#' @exportS3Method emmeans::emm_basis
emm_basis.lcar_fit <- function(object, trms, xlev, grid, ...) { # nolint: object_name.
  fit <- check_fit(object, "object")
  smooths <- Filter(reads_only_covariates, fit$terms)
  rows <- list(
    values = variables_in(fit, model_variables(fit, smooths), grid, "at"),
    area = rep(1L, nrow(grid)), where = "at"
  )
  design <- rows_design(fit, rows, grid, smooths)
  curves <- lapply(
    unname(design$z), \(z) z$basis[z$node, , drop = FALSE] * (z$weight %||% 1)
  )
  draws <- do.call(cbind, c(
    list(parameter_draws(fit, coefficient_names(fit))),
    unname(fit$effects$every[names(smooths)])
  ))
  link <- link_record(fit$family$link)
  list(
    X = do.call(cbind, c(list(design$x), curves)), bhat = unname(colMeans(draws)),
    V = stats::cov(draws), post.beta = draws, nbasis = matrix(NA),
    dffun = function(k, dfargs) Inf, dfargs = list(),
    misc = if (link$ratio) list(tran = fit$family$link, inv.lbl = "response") else list()
  )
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

#' @exportS3Method insight::get_data
get_data.lcar_fit <- function(x, ...) { # nolint: object_name.
  model_data(with_area_column(check_fit(x, "x")))
}

#' @exportS3Method insight::find_predictors
find_predictors.lcar_fit <- function(x, flatten = FALSE, ...) { # nolint: object_name.
  fit <- check_fit(x, "x")
  names <- unique(c(covariate_names(fit), fit$exposure$pollutants, zero_covariates(fit)))
  if (flatten) names else list(conditional = names)
}

#' @exportS3Method marginaleffects::get_predict
get_predict.lcar_fit <- function(model, newdata, type = NULL, ...) { # nolint
  fit <- with_area_column(check_fit(model, "model"))
  # One seed gives the two sides of a comparison the same forecasts.
  draws <- t(predict(
    fit, as.data.frame(newdata), type %||% "response",
    summary = FALSE, seed = fit$sampling$seed
  ))
  table <- data.frame(estimate = apply(draws, 1, stats::median))
  table$rowid <- newdata[["rowid"]]
  structure(table, posterior_draws = draws)
}

# The draws carry the uncertainty.
#' @exportS3Method marginaleffects::get_vcov
get_vcov.lcar_fit <- function(model, ...) { # nolint: object_name.
  NULL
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
