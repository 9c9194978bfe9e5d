#' Summarise a fit
#'
#' `summary()` reports the model, its priors, the posterior of each coefficient
#' and hyperparameter, the [fit_criteria()], and whether the chains converged.
#' Printing a fit gives a shorter report.
#'
#' The chains count as converged when every coefficient and hyperparameter has an
#' R-hat of at most 1.01, and bulk and tail effective sample sizes (ESS) of at
#' least 400. A parameter whose draws never change fails that rule, unless it is
#' discrete, like the number of edges removed.
#'
#' A Laplace fit holds independent draws, so it has no R-hat or ESS. It counts as
#' converged when the engine's checks of skewness and of the hyperparameters find no
#' fault in the approximation.
#'
#' The report gives the verdict of the fit's [checks][fit_checks]. It says if a posterior
#' is concentrated near the upper bound of a uniform prior, or if that of a surface's
#' `range` is concentrated at its shortest or longest value. For an adaptive field, it
#' adds how many edges were removed and how the iteration ended; see [adaptive_steps()].
#'
#' @param object An `lcar_fit`, from [fit_car()].
#' @param x An `lcar_fit`, or its summary.
#' @param level Number between 0 and 1: the probability inside the intervals.
#' @param digits Whole number of significant digits to print.
#' @param ... Must be empty.
#' @return `summary()` gives a list of class `summary.lcar_fit`:
#' * `model` and `priors`: named character vectors that describe them.
#' * `coefficients` and `hyperparameters`: data frames with a row per parameter,
#'   named after it, and columns `mean`, `sd`, `lower`, `upper`, `rhat`,
#'   `ess_bulk` and `ess_tail`. The last three are `NA` for a Laplace fit.
#' * `method`, `level`, and `criteria` from [fit_criteria()].
#' * `converged` (`TRUE` or `FALSE`) and `verdict` (the same in words).
#' * `checks`, the stored rows of [fit_checks()] (`NULL` if the fit was not checked), and
#'   `checks_verdict`, the same in words.
#' * `updates`: technical details of the MCMC sampler, as a data frame with a row for
#'   each kind of `update` that it makes. It has the `term` or pollutant that the update
#'   serves (`""` if none), its planned `timing`, the `reason` for it, and in `every` the
#'   iterations between its runs once warm-up has tuned it. `accepted`, `refused` and
#'   `failed` count its proposals after warm-up, over all chains. A proposal fails if
#'   rounding stops a matrix from being factorised, and the fit warns if over 1% of an
#'   update's do. It is `NULL` for a Laplace fit, and for a fit that was saved without
#'   it.
#'
#' The `print()` methods return `x`, invisibly.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' fit
#' summary(fit)
#' summary(fit, level = 0.9)$hyperparameters
#' @export
summary.lcar_fit <- function(object, level = 0.95, ...) {
  object <- check_method(object, "object", list(...), "summary()")
  check_probability(level, "level")
  judged <- judge_fit(object)
  table <- posterior_table(object, judged$diagnostics, level)
  structure(
    list(
      model = model_description(object),
      priors = prior_descriptions(object),
      coefficients = table[rownames(table) %in% coefficient_names(object), ],
      hyperparameters = table[rownames(table) %in% hyperparameter_names(object), ],
      method = object$method,
      level = level,
      criteria = criteria_values(object),
      converged = judged$converged,
      verdict = c(judged$verdict, bound_verdict(object), adaptation_verdict(object)),
      updates = object$updates,
      checks = object[["checks"]],
      checks_verdict = checks_verdict(object[["checks"]])
    ),
    class = "summary.lcar_fit"
  )
}

posterior_table <- function(fit, diagnostics, level) {
  draws <- parameter_draws(fit)
  data.frame(
    mean = colMeans(draws),
    sd = column_sds(draws),
    column_intervals(draws, level),
    diagnostics[c("rhat", "ess_bulk", "ess_tail")],
    row.names = colnames(draws)
  )
}

model_description <- function(fit) {
  c(
    Formula = paste(trimws(deparse(fit$formula, width.cutoff = 500)), collapse = " "),
    Family = sprintf("%s, %s link", family_record(fit$family)$label, fit$family$link),
    Zeros = if (has_zeros(fit)) {
      paste("excess, with log-odds", deparse1(fit$family$zero$formula))
    },
    Field = fit$field$label,
    Exposure = fit$exposure$label,
    Data = data_description(fit),
    Map = map_description(fit$graph),
    Graph = if (is_adaptive(fit)) removal_description(fit),
    Sampling = if (!is_laplace(fit)) sampling_description(fit$sampling),
    Method = if (is_laplace(fit)) laplace_description(fit)
  )
}

data_description <- function(fit) {
  rows <- length(fit$design$y)
  missing <- rows - nobs(fit)
  censored <- length(censored_rows(fit))
  paste0(
    count_of(rows, "row"),
    if (missing > 0) sprintf(" (%s without a response)", format_count(missing)),
    if (censored > 0) sprintf(" (%s censored)", format_count(censored)),
    ", ", count_of(length(fit$graph$ids), "area"),
    ", ", count_of(length(fit$graph$from), "edge"),
    if (has_time(fit)) paste0(", ", count_of(length(fit$periods), "period"))
  )
}

map_description <- function(graph) {
  paste0(pieces_description(graph), if (!is.null(graph[["weight"]])) ", weighted edges")
}

sampling_description <- function(sampling) {
  paste0(
    count_of(sampling$chains, "chain"), " of ", count_of(sampling$draws, "draw"),
    if (sampling$thin > 1) paste(", thinned by", format_count(sampling$thin)),
    ", after ", count_of(sampling$warmup, "warm-up iteration"),
    " (seed ", format(sampling$seed, scientific = FALSE), ")"
  )
}

laplace_description <- function(fit) {
  sampling <- fit$sampling
  paste0(
    "Laplace approximation, ", count_of(fit$approximation$points, "integration point"),
    ", ", count_of(sampling$chains * sampling$draws, "independent draw"),
    " (seed ", format(sampling$seed, scientific = FALSE), ")"
  )
}

# By the name of what each is the prior of.
variance_priors_of <- function(fit) {
  each <- function(prior, factors) lapply(factors, scale_default, prior = prior)
  variances <- do.call(c, unname(lapply(fit$terms, function(term) {
    if (length(term$names) == 0) {
      return(NULL)
    }
    own <- rep(term[intersect(c("variance", "nugget"), names(term))], copy_count(term))
    if (!is.null(term[["spreads"]])) own <- each(term$variance, term$spreads^2)
    stats::setNames(own, term$names[seq_along(own)])
  })))
  priors <- c(list(), variances, fit$exposure$priors)
  if (!is.null(dispersion_units(fit))) {
    priors[dispersion_names(fit)] <- each(
      model_dispersion_prior(fit), dispersion_units(fit)
    )
    return(priors)
  }
  for (name in family_record(fit$family)$prior_on) {
    priors[[name]] <- model_dispersion_prior(fit)
  }
  priors
}

# The `coefficients`' prior, in the response's units, and those of the hyperparameters.
parameter_priors <- function(fit) {
  coefficients <- fit$coef_prior
  sd <- model_coefficient_prior(fit, coefficients)$sd
  if (response_units(fit)$size != 1 && length(sd) > 0) {
    coefficients$parameters$sd <-
      if (all(sd == sd[1])) sd[1] else stats::setNames(sd, coefficient_names(fit))
  }
  c(list(coefficients = coefficients), variance_priors_of(fit), shape_priors_of(fit))
}

prior_descriptions <- function(fit) {
  priors <- parameter_priors(fit)
  classes <- if (is_clustered(fit)) class_priors(clustered_term(fit))
  described <- c(
    names(priors), dispersion_names(fit), zero_names(fit),
    if (is_clustered(fit)) clustered_term(fit)$names[3:4]
  )
  uniform <- setdiff(hyperparameter_names(fit), described)
  c(
    vapply(priors, format, ""), vapply(uniform, implied_prior, "", fit), classes,
    zeros = zero_prior_description(fit),
    `separated rows` = if (!is.null(fit[["separated"]])) {
      format(prior_normal(0, separation_sd))
    }
  )
}

# A correlation's prior is uniform only with 2 degrees of freedom.
implied_prior <- function(name, fit) {
  owner <- Find(function(term) name %in% term$names, terms_with(fit, "copies"))
  df <- if (startsWith(name, "cor[")) owner$variance$parameters$df
  if (isTRUE(df != 2)) sprintf("beta(%s, %s) on (-1, 1)", df / 2, df / 2) else "uniform"
}

format_count <- function(n) {
  formatC(n, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
}

# "1 chain" or "4 chains".
count_of <- function(n, noun) {
  paste0(format_count(n), " ", noun, if (n != 1) "s")
}

# "120 (80 to 160)", from the `text` of some estimates and of their two limits.
with_range <- function(text) {
  sprintf("%s (%s to %s)", text[[1]], text[[2]], text[[3]])
}
