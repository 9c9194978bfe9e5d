# A fit whose covariates and exposures are those of a scenario.

under_scenario <- function(fit, scenario, rules) {
  if (is.null(scenario) == (length(rules) == 0)) {
    stop_input(
      "Give either {.arg scenario}, or any of {.arg cap}, {.arg reduction} and
       {.arg proportion}, such as {.code cap = c(pm10 = 10)}."
    )
  }
  if (is.data.frame(scenario)) {
    return(under_data(fit, like_fitted(fit, scenario, "scenario")))
  }
  numbers <- names(Filter(is.numeric, fit$data[zero_covariates(fit)]))
  rules <- check_rules(scenario %||% rules, union(numeric_variables(fit), numbers))
  named <- unique(unlist(lapply(rules, names)))
  data <- fit$data
  changed <- fit
  for (name in intersect(named, c(covariate_names(fit), numbers))) {
    data[[name]] <- apply_rules(data[[name]], name, rules)
  }
  for (name in intersect(named, fit$exposure$pollutants)) {
    changed <- change_exposure(changed, name, \(values) apply_rules(values, name, rules))
  }
  report_residuals(fit, named)
  report_far_values(fit, lapply(stats::setNames(nm = named), function(name) {
    apply_rules(model_data(fit)[[name]], name, rules)
  }), names(rules)[1])
  with_covariates(replace(changed, "data", list(data)), fit)
}

check_rules <- function(rules, known) {
  ok <- is.list(rules) && is_uniquely_named(rules) &&
    all(names(rules) %in% c("cap", "reduction", "proportion"))
  expected <- "a data frame, or a list such as `list(cap = c(pm10 = 10))`"
  check_that(ok, rules, "scenario", expected)
  for (kind in names(rules)) {
    rule <- check_no_units(rules[[kind]], kind)
    ok <- are_numbers(rule) && has_distinct_names(rule)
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
  groups <- unlist(lapply(gather_variables(fit$terms, "index"), all.vars))
  for (name in intersect(setdiff(groups, covariate_names(fit)), names(scenario))) {
    refuse_rows(
      !(area_ids(scenario[[name]]) == area_ids(fit$data[[name]])) %in% TRUE, name,
      "scenario", "differs from the fit's", "Rows keep their groups under a scenario."
    )
  }
  covariates <- intersect(c(covariate_names(fit), zero_covariates(fit)), names(scenario))
  pollutants <- overriding_columns(fit, scenario, "scenario")
  report_alike_columns(fit, scenario, "scenario")
  if (length(c(covariates, pollutants)) == 0) {
    stop_input(c(
      "{.arg scenario} has none of the model's covariates.",
      i = "Give any of: {enumerate(c(covariate_names(fit), fit$exposure$pollutants))}."
    ))
  }
  changed <- fit
  changed$data[covariates] <- scenario[covariates]
  for (name in pollutants) {
    values <- numeric_column(scenario, name, "exposure", "scenario")
    changed <- with_pollutant(changed, name, values)
  }
  report_residuals(fit, pollutants)
  report_unused_changes(fit, scenario, c(covariates, pollutants, fit$exposure$sources))
  report_far_values(fit, scenario, "scenario")
  with_covariates(changed, fit)
}

# Brings the design of `changed`, which is `fit` with other data and exposures, up to
# date. Its rows keep their areas, periods and groups.
with_covariates <- function(changed, fit) {
  rows <- model_rows(fit, linear = NULL)
  rows$where <- "scenario"
  rows$values <- variables_in(
    fit, model_variables(fit), model_data(changed), "scenario", TRUE, panel_cells(fit)
  )
  pollutants <- as.data.frame(pollutant_values(changed))
  changed$design[c("x", "z")] <- rows_design(fit, rows, pollutants)
  changed$design$excess <- zero_design(fit, changed$data, "scenario", TRUE)
  changed$design$imputed <- imputed_designs(
    fit, changed$design, rows, model_data(changed), changed$effects$errors
  )
  inputs <- function(one) {
    c(model_data(one), exposure_cells(one$exposure), one$effects$errors)
  }
  if (all(mapply(same_values, inputs(changed), inputs(fit)))) {
    inform_user("The scenario leaves every variable of the model unchanged.")
  }
  changed
}

# Applies `change` to the finest values that the fit has of a pollutant.
change_exposure <- function(fit, name, change) {
  cells <- exposure_cells(fit$exposure)
  k <- match(name, fit$exposure$pollutants)
  if (!is.null(cells)) {
    sizes <- diff(cells$start)
    unit <- rep(seq_along(sizes), sizes)
    values <- change(unit_means(fit, name, length(sizes))[unit] + cells$deviation[, k])
    means <- as.vector(rowsum(exp(cells$log_weight) * values, unit))
    cells$deviation[, k] <- values - means[unit]
    fit$exposure$cells <- cells
    return(with_pollutant(fit, name, means[fit$design$unit]))
  }
  if (is.null(fit$effects$errors)) {
    return(with_pollutant(fit, name, change(pollutant_values(fit)[, name])))
  }
  means <- per_draw(fit, unit_means(fit, name, ncol(fit$effects$errors[[k]])))
  fit$effects$errors[[k]] <- change(fit$effects$errors[[k]] + means) - means
  fit
}

# The pollutants that enter as they are.
residual_free <- function(exposure) {
  intersect(exposure$pollutants, exposure[["sources"]] %||% exposure$pollutants)
}

report_residuals <- function(fit, changed) {
  pollutants <- fit$exposure$pollutants
  held <- setdiff(pollutants[-1], c(changed, residual_free(fit$exposure)))
  if (length(held) > 0 && pollutants[1] %in% changed) {
    inform_user(
      "The scenario holds {.field {held}} fixed, so further pollutants change with
       {.field {pollutants[1]}} as their regressions on it predict."
    )
  }
}
