#' Summarise a fusion fit
#'
#' `summary()` reports the model, its priors, the posterior and whether the chains
#' converged, by the rule of [summary.lcar_fit()]. Printing a fit gives a shorter report.
#' Neither prints each period's coefficients: see `coef()` and [plot.lcar_fusion()].
#'
#' @param object An `lcar_fusion`, from [fit_fusion()].
#' @param x An `lcar_fusion`, or its summary.
#' @inheritParams summary.lcar_fit
#' @return `summary()` gives a list of class `summary.lcar_fusion`:
#' * `model` and `priors`: named character vectors that describe them.
#' * `coefficients` (their long-run means), `by_period` (each period's), `variances` and
#'   `hyperparameters` (the correlations, `tau2`, `kappa`, `delta2` and those of any
#'   lasting effects): data frames with the columns of [summary.lcar_fit()].
#' * `level`, `converged` (`TRUE` or `FALSE`) and `verdict` (the same in words).
#' * `checks_verdict`: a warning in words if the residuals persist, and otherwise `NULL`.
#'
#' `coef()` gives a matrix of posterior means, with a row per coefficient and a column per
#' period. The `print()` methods return `x`, invisibly.
#' @examples
#' fit <- fit_fusion(log(no2) ~ log(no2_modelled) + site_type, glasgow_monitors,
#'   site = "site", time = "year", seed = 1)
#' summary(fit)
#' coef(fit)
#' @export
summary.lcar_fusion <- function(object, level = 0.95, ...) {
  check_fusion_method(object, "object", list(...), "summary()")
  check_probability(level, "level")
  checks <- judge_chains(object)
  table <- posterior_table(object, checks$diagnostics, level)
  variables <- fusion_variables(object)
  rows <- function(...) table[match(c(...), rownames(table)), ]
  priors <- c(coefficients = format(object$coef_prior), format(object$variance_priors))
  lasting <- vapply(lasting_priors(object), format, "")
  priors[sprintf("lasting %s", names(lasting))] <- lasting
  unused <- setdiff(c("tau2", "kappa", "delta2", "lasting"), variables$dynamics)
  structure(
    list(
      model = fusion_description(object),
      priors = priors[!names(priors) %in% unused],
      coefficients = rows(variables$means %||% variables$coefficients),
      by_period = rows(t(variables$coefficients)),
      variances = rows(t(variables$variances)),
      hyperparameters = rows(
        variables$correlations, variables$dynamics, variables$lasting
      ),
      level = level, converged = checks$converged, verdict = checks$verdict,
      checks_verdict = persistence_verdict(object)
    ),
    class = "summary.lcar_fusion"
  )
}

#' @rdname summary.lcar_fusion
#' @export
coef.lcar_fusion <- function(object, ...) {
  check_fusion_method(object, "object", list(...), "coef()")
  variables <- fusion_variables(object)$coefficients
  matrix(
    colMeans(parameter_draws(object, c(variables))), nrow(variables),
    dimnames = list(fusion_terms(object)$name, period_labels(object))
  )
}

#' @rdname summary.lcar_fusion
#' @export
print.lcar_fusion <- function(x, digits = 3, ...) {
  check_fusion_method(x, "x", list(...), "print()")
  print_brief(x, digits)
}

#' @rdname summary.lcar_fusion
#' @export
print.summary.lcar_fusion <- function(x, digits = 3, ...) {
  print_summary(x, digits, list(...))
}

fusion_description <- function(fit) {
  read <- !is.na(bind_designs(fit$pollutants, "y"))
  c(
    vapply(fit$pollutants, function(pollutant) deparse1(pollutant$formula), ""),
    Readings = paste(format_count(colSums(read)), "of", colnames(read), collapse = ", "),
    Data = paste0(
      count_of(read_sites(fit, read), "site"), ", ",
      count_of(length(fit$periods), "period")
    ),
    Places = if (!is.null(fit[["places"]])) {
      paste("lasting effects, by", in_words(fit$places$given[["columns"]] %||% "shape"))
    },
    Sampling = sampling_description(fit$sampling)
  )
}
