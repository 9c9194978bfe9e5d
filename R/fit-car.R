#' Fit a conditional autoregressive regression
#'
#' Fits a Bayesian regression of small-area counts,
#' \deqn{Y_i \sim Poisson(\mu_i), \quad
#'   \log \mu_i = offset_i + x_i' \beta + \phi_{area(i)},}
#' where the random effects \eqn{\phi} have the prior given by `field`. Other
#' [families] replace the Poisson and its log link. Fields [add][field_sum] with `+`,
#' and the formula can add [smooths and group effects][formula_terms].
#'
#' @section Rows and areas:
#' With `area`, rows are matched to the graph by identifier and may come in any
#' order. Several rows of one area share its effect. An area without rows stays in
#' the graph, and a row whose response is `NA` is predicted. Islands and
#' disconnected maps need nothing special; see [fields] for their prior.
#'
#' [read_neighbours()] describes the forms that the map may take, and [columns] the
#' classes of column and the spellings of periods that are understood.
#'
#' @section Periods:
#' A space-time field needs `time`: numbers, dates, or a factor whose levels are the
#' periods in order. Periods are evenly spaced, at the largest step that fits the
#' data (in months, for dates that share a day of the month). A period that the
#' data skip, or an unused level between used ones, stays in the model as a gap,
#' with a message. Every area has an effect in every period, with or without a
#' row: see [area_effects()].
#'
#' @section Factor levels with no cases:
#' The data bound such a level's coefficient on one side only, as they do when covariates
#' separate the cases from the rest. A message names it before sampling. Unless you give
#' it a `coef_prior`, its rows' mean predictor gets a normal prior about the overall one,
#' with an SD of 5. Report its upper limit, and not its estimate.
#'
#' @section The Laplace engine:
#' `method = "laplace"` approximates the posterior, as INLA does. It suits
#' medium-sized maps. It is slow for LCAR, since it sums over the candidate graphs, and
#' warns when small counts make it doubtful. It refuses, with the reason, what only MCMC
#' can fit: the robust, clustered and correlated fields, for example, and excess zeros.
#' Its fits hold independent draws from the approximation, 4,000 by default, laid out as
#' `chains` by `draws` so that every function works on them. The coefficients' means and
#' covariances, the fitted values and the criteria do not depend on the seed.
#'
#' @section The posterior:
#' The sampler targets the stated posterior and never recentres the effects as it
#' goes. They are centred only in the results: if the model has an intercept, the
#' effects average zero and the intercept takes their mean.
#'
#' With `draws = NULL`, sampling goes on until the fit has converged, by the rule in
#' [summary.lcar_fit()]. It stops with a warning at
#' `getOption("lcar.max_draws", 20000)` draws a chain. The rule never looks at
#' the clock, so one seed gives the same draws on any number of cores and for
#' any order of the rows or of the fields.
#'
#' A fit keeps every draw of the coefficients and hyperparameters, and up to
#' 2,000 draws of the effects (fewer on very large maps). It also keeps the columns of
#' `data` that results could be grouped by. It is plain R data,
#' which [saveRDS()] keeps whole, with any constants and functions of yours that the
#' formula names. A fit that is past the [limits] is refused before
#' it starts.
#'
#' @param formula A model formula, such as
#'   `observed ~ offset(log(expected)) + s(pm10) + (1 | council)`: see [formula_terms].
#'   A dot stands for the other columns of `data`, but not for `area`.
#' @param data A data frame, or shapes, with the variables of `formula`.
#' @param neighbours The map: an spdep `nb` or `listw`, a dense or sparse symmetric
#'   matrix, polygons, a two-column table with a row per pair of neighbours, or another
#'   of the [forms][read_neighbours].
#' @param field An `lcar_field`, the prior of the random effects: see [fields],
#'   [field_robust()], [field_st_robust()], [field_lcar()], [field_clustered()],
#'   [field_adaptive()], [field_st_adaptive()], [field_orthogonal()], [field_st_bym()],
#'   [field_st_ar1()], [field_st_ar2()], [field_trend()], [field_interaction()],
#'   [field_dissimilarity()], [field_correlated()] and [field_strata()]; or a
#'   [sum][field_sum] of them. The default makes the interval of a smooth exposure too
#'   narrow: `vignette("choosing")` says which to use.
#' @param family A family object or its name: Poisson, binomial, Gaussian or
#'   [negative_binomial()]; or the result of [zero_inflated()].
#' @param area A string, the name of the column of area identifiers; or `NULL`
#'   if there is one row per area, in the graph's order.
#' @param time A string, the name of the column of periods; or `NULL`. A spatial
#'   field gives an area the same effect in every period.
#' @param exposure The result of [exposure_within()], [exposure_uncertain()] or
#'   [exposure_fixed()]; or `NULL` if every exposure is a plain covariate in `formula`.
#' @param coef_prior The result of [prior_normal()]. If the default would not be vague,
#'   because of the variables' units, you are told. For a covariate far from zero, the
#'   intercept's default prior is then applied at the covariates' means. Coefficients that
#'   a prior does not name keep the default, and those checks.
#' @param method A string, `"mcmc"` or `"laplace"`; or `NULL` for Laplace with the
#'   adaptive fields and with strata alone, and MCMC with the rest.
#' @param chains A whole number of chains.
#' @param warmup A whole number of iterations per chain that tune the sampler
#'   and are discarded; or `NULL` for the model's own number. That is 1,000 for most, and
#'   150 to 500 for the robust fields, [field_st_ar1()] and `"joint"` errors of exposure.
#' @param draws A whole number of draws to keep per chain; or `NULL` to sample
#'   until converged.
#' @param thin A whole number of iterations per kept draw.
#' @param cores A whole number: the most threads to use.
#' @param seed A whole number; or `NULL` to take one from R's generator, so that
#'   [set.seed()] works.
#' @param progress A logical: show a progress bar?
#' @param dispersion_prior A variance [prior][priors] for the family's extra parameter;
#'   or `NULL` for its default. See [families].
#' @param term_prior A variance [prior][priors] for every smooth and group effect in
#'   `formula`; or a list of them, named like `"s(pm10)"` or `"council"`; or `NULL` for
#'   the defaults in [formula_terms].
#' @param snap A number: polygons this close, in the units of their coordinates, are
#'   neighbours. `NULL` is 10 mm.
#' @param check A logical: make the quick [checks][fit_checks] of the fit's intervals and
#'   residuals, and warn if one fails?
#' @param knots A named list of numbers, for the smooths in `formula`, as in
#'   [mgcv::gam()]; or `NULL`. Two numbers are the ends of a cyclic smooth.
#' @param ... Not used. It is there to catch a misspelt argument.
#' @return An object of class `lcar_fit`. See [summary.lcar_fit()], [fit_checks()],
#'   [relative_risk()], [area_risk()], [boundaries()], [fit_criteria()],
#'   [moran_test()] and [plot.lcar_fit()].
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   area = "zone", seed = 1
#' )
#' summary(fit)
#' relative_risk(fit, increment = c(pm10 = 5))
#' @export
fit_car <- function(formula, data, neighbours, field = field_leroux(), family = poisson(),
                    area = NULL, time = NULL, exposure = NULL,
                    coef_prior = prior_normal(0, sqrt(1000)), method = NULL, chains = 4,
                    warmup = NULL, draws = NULL, thin = 1,
                    cores = getOption("mc.cores", 2), seed = NULL,
                    progress = interactive(), dispersion_prior = NULL, term_prior = NULL,
                    snap = NULL, check = TRUE, knots = NULL, ...) {
  check_misspelt(...names(), ...length(), setdiff(names(formals()), "..."), "fit_car")
  field <- as_field(field)
  check_exposure(exposure)
  family <- as_family(family, dispersion_prior)
  method <- method %||% default_method(field, exposure, family)
  check_choice(method, c("mcmc", "laplace"), "method")
  check_tuning(method, c(warmup = !missing(warmup), thin = !missing(thin)))
  check_engine(method, field, exposure, family)
  check_flag(progress, "progress")
  check_flag(check, "check")
  if (missing(coef_prior)) coef_prior <- mark_default(coef_prior)
  field <- map_parts(field, on_time, check_quoted(time, "time"))
  frame <- model_frame(
    formula, data, neighbours, family, area, time, is_temporal(field),
    field_columns(field), exposure, term_prior, snap, knots
  )
  for (part in field_parts(field)) frame <- field_frame(part, frame)
  choices <- list(
    call = match.call(), field = field, coef_prior = coef_prior, method = method
  )
  model <- with_field_terms(c(choices, frame))
  warmup <- warmup %||% default_warmup(model)
  settings <- sampling_settings(chains, warmup, draws, thin, cores, seed)
  check_memory(model, settings)
  check_model(model)
  regression <- if (is.null(model$exposure$imputations)) regression_spec(model)
  fit <- report_bounds(fit_model(model, settings, progress, regression))
  fit$given <- list(draws = draws, check = check)
  if (check) with_checks(fit, cores, regression) else fit
}

# `model` is the result of model_frame(), with `call`, `field`, `coef_prior` and `method`.
# A caller that has its regression_spec() can save making that again.
fit_model <- function(model, settings, progress = FALSE, regression = NULL) {
  model <- with_field_terms(model)
  if (!is.null(model$exposure$imputations)) {
    return(fit_imputations(model, settings, progress))
  }
  prepared <- prepare_model(model, settings$cores, progress, regression)
  run_model(prepared, settings, progress)
}

# The `model`, with what its field learns from the data, and its `spec` for the core.
prepare_model <- function(model, cores, progress, regression = NULL) {
  regression <- regression %||% regression_spec(model)
  regression <- exposure_spec(model$exposure, model, regression)
  model$field <- map_parts(model$field, prepare_field, model, progress, cores)
  model <- with_field_terms(model)
  model$field <- adapt_field(model, regression, progress)
  list(model = model, spec = add_terms(regression, model))
}

run_model <- function(prepared, settings, progress) {
  run <- if (prepared$model$method == "laplace") run_laplace else run_mcmc
  new_fit(prepared$model, prepared$spec, settings, run(prepared$spec, settings, progress))
}
