# A fit whose covariates and exposures are those of a scenario.

under_scenario <- function(fit, scenario, rules) {
  if (is.null(scenario) == (length(rules) == 0)) {
    stop_input(
      "Give either {.arg scenario}, or any of {.arg cap}, {.arg reduction} and
       {.arg proportion}, such as {.code cap = c(pm10 = 10)}."
    )
  }
  if (is.data.frame(scenario)) {
    return(under_data(fit, plain_data(scenario)))
  }
  rules <- check_rules(scenario %||% rules, numeric_variables(fit))
  named <- unique(unlist(lapply(rules, names)))
  data <- fit$data
  for (name in intersect(named, covariate_names(fit))) {
    data[[name]] <- apply_rules(data[[name]], name, rules)
  }
  for (name in intersect(named, fit$exposure$pollutants)) {
    fit <- change_exposure(fit, name, function(values) apply_rules(values, name, rules))
  }
  report_residuals(fit, named)
  with_covariates(fit, data)
}

check_rules <- function(rules, known) {
  ok <- is.list(rules) && rlang::is_named(rules) && !anyDuplicated(names(rules)) &&
    all(names(rules) %in% c("cap", "reduction", "proportion"))
  expected <- "a data frame, or a list such as `list(cap = c(pm10 = 10))`"
  check_that(ok, rules, "scenario", expected)
  for (kind in names(rules)) {
    rule <- rules[[kind]]
    ok <- is.numeric(rule) && rlang::is_named(rule) && all(is.finite(rule)) &&
      !anyDuplicated(names(rule))
    check_that(ok, rule, kind, "finite numbers with distinct names, as in `c(pm10 = 1)`")
    check_known(names(rule), known, kind)
  }
  shares <- rules[["proportion"]]
  check_that(all(shares >= 0 & shares <= 1), shares, "proportion", "from 0 to 1")
  rules
}

apply_rules <- function(values, name, rules) {
  amount <- function(kind, otherwise) as.list(rules[[kind]])[[name]] %||% otherwise
  lowered <- values * (1 - amount("proportion", 0)) - amount("reduction", 0)
  pmin(lowered, amount("cap", Inf))
}

under_data <- function(fit, scenario) {
  check_fitted_rows(fit, scenario, "scenario")
  covariates <- intersect(covariate_names(fit), names(scenario))
  pollutants <- overriding_columns(fit, scenario, "scenario")
  if (length(c(covariates, pollutants)) == 0) {
    stop_input(c(
      "{.arg scenario} has none of the model's covariates.",
      i = "Give any of: {enumerate(c(covariate_names(fit), fit$exposure$pollutants))}."
    ))
  }
  for (name in pollutants) {
    fit$design$x[, name] <- numeric_column(scenario, name, "exposure", "scenario")
  }
  report_residuals(fit, pollutants)
  with_covariates(fit, replace(fit$data, covariates, scenario[covariates]))
}

with_covariates <- function(fit, data) {
  x <- recoded_design(fit, data, "scenario")$x
  fit$design$x[, seq_len(ncol(x))] <- x
  fit
}

# Applies `change` to the finest values that the fit has of a pollutant.
change_exposure <- function(fit, name, change) {
  cells <- fit$exposure$cells
  if (!is.null(cells)) {
    sizes <- diff(cells$start)
    unit <- rep(seq_along(sizes), sizes)
    values <- change(unit_means(fit, name, length(sizes))[unit] + cells$deviation)
    means <- as.vector(rowsum(exp(cells$log_weight) * values, unit))
    fit$exposure$cells$deviation <- values - means[unit]
    fit$design$x[, name] <- means[fit$design$unit]
  } else if (!is.null(fit$effects$errors)) {
    k <- match(name, fit$exposure$pollutants)
    means <- per_draw(fit, unit_means(fit, name, ncol(fit$effects$errors[[k]])))
    fit$effects$errors[[k]] <- change(fit$effects$errors[[k]] + means) - means
  } else {
    fit$design$x[, name] <- change(fit$design$x[, name])
  }
  fit
}

report_residuals <- function(fit, changed) {
  pollutants <- fit$exposure$pollutants
  held <- setdiff(pollutants[-1], changed)
  if (length(held) > 0 && pollutants[1] %in% changed) {
    inform_user(
      "The scenario holds {.field {held}} fixed, so further pollutants change with
       {.field {pollutants[1]}} as their regressions on it predict."
    )
  }
}
