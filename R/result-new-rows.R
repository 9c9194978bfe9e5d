# A fit whose design holds the rows of new data, so that the accessors predict them.

with_new_rows <- function(fit, newdata, type, trials) {
  data <- plain_data(check_data_frame(newdata, "newdata"))
  needs_offset <- type != "risk" || fit$family$link != "log"
  design <- recoded_design(fit, data, "newdata", needs_offset)
  design$y <- rep(NA_real_, nrow(data))
  design$area <- new_areas(fit, data, "newdata")
  design$period <- row_periods(fit, data)
  if (fit$family$name == "binomial" && type == "response") {
    design$trials <- new_trials(fit, data, trials)
  }
  with_future(with_new_exposure(fit, design, data))
}

# The formula's columns `x` and, if needed, the `offset`, coded as they were in the fit.
recoded_design <- function(fit, data, where, needs_offset = FALSE) {
  terms <- stats::delete.response(fit$design$terms)
  if (!needs_offset) {
    unused <- setdiff(all.vars(terms), covariate_names(fit))
    for (name in intersect(unused, names(fit$data))) {
      data[[name]] <- fit$data[rep(1, nrow(data)), name]
    }
  }
  check_model_columns(data, intersect(all.vars(terms), names(fit$data)), where)
  model <- evaluate_terms(terms, data, where)
  for (name in names(model)[setdiff(seq_along(model), attr(terms, "offset"))]) {
    model[[name]] <- as_fitted_type(model[[name]], name, fit$design, where)
  }
  list(
    x = stats::model.matrix(terms, model, contrasts.arg = fit$design$contrasts),
    offset = if (needs_offset) read_offset(model, fit$family, where)
  )
}

# The columns of the data that the formula's covariates are made from.
covariate_names <- function(fit) {
  labels <- attr(fit$design$terms, "term.labels")
  intersect(unlist(lapply(lapply(labels, str2lang), all.vars)), names(fit$data))
}

check_model_columns <- function(data, needed, where) {
  absent <- setdiff(needed, names(data))
  if (length(absent) > 0) {
    stop_input(c(
      "{.arg {where}} has no column {enumerate(absent)}, which the model uses.",
      i = "Add it. The columns are: {enumerate(names(data), 12)}."
    ))
  }
}

as_fitted_type <- function(values, name, design, where) {
  levels <- design$xlevels[[name]]
  if (!is.null(levels)) {
    check_complete(values, name, where)
    refuse_rows(
      !as.character(values) %in% levels, name, where, "has a level that was not fitted",
      paste0("Use one of: ", enumerate(levels, 12), ".")
    )
    return(factor(as.character(values), levels))
  }
  check_covariate(values, name, where)
  fitted <- attr(design$terms, "dataClasses")[[name]]
  if (stats::.MFclass(values) != fitted) {
    stop_input(c(
      "{.field {name}} in {.arg {where}} is {stats::.MFclass(values)}, not {fitted}.",
      i = "Give it the type that it had in the fit."
    ))
  }
  values
}

new_areas <- function(fit, data, where) {
  ids <- fit$graph$ids
  if (!is.null(fit$area)) {
    check_model_columns(data, fit$area, where)
    return(match_areas(data[[fit$area]], ids, where))
  }
  if (nrow(data) != length(ids)) {
    stop_input(c(
      "{.arg {where}} has {nrow(data)} row{?s}, but the fit has {length(ids)} area{?s}.",
      i = "Give a row per area in the graph's order, or refit with {.arg area}."
    ))
  }
  check_row_order(data, ids, where)
  seq_along(ids)
}

new_trials <- function(fit, data, trials) {
  trials <- trials %||% response_trials(fit, data)
  if (is.null(trials)) {
    stop_input(c(
      "The numbers of trials cannot be read from the response in {.arg newdata}.",
      i = 'Give {.arg trials}, or use {.code type = "risk"} for probabilities.'
    ))
  }
  ok <- is.numeric(trials) && length(trials) %in% c(1, nrow(data)) &&
    all(is.finite(trials) & trials >= 1 & trials == round(trials))
  check_that(ok, trials, "trials", "positive whole numbers, one for all rows or for each")
  rep_len(trials, nrow(data))
}

# NULL unless the response in `data` gives every row's trials.
response_trials <- function(fit, data) {
  if (all(fit$design$trials == 1)) {
    return(1)
  }
  response <- fit$formula[[2]]
  if (all(intersect(all.vars(response), names(fit$data)) %in% names(data))) {
    values <- eval(response, data, environment(fit$formula))
    censored <- inherits(values, "lcar_censored")
    trials <- if (censored) values[, "trials"] else rowSums(values)
    if (!anyNA(trials)) unname(trials)
  }
}
