#' Refit with a changed formula or arguments
#'
#' Whatever you do not change is taken from the fit itself, seed included, so this works
#' on a fit read from disk.
#'
#' The objects named in the fit's call are looked up only for what it does not store:
#' columns of the data that a new formula adds, the `exposure` of new data, and the
#' history from which [field_lcar()] orders its edges for a new model. If that history
#' cannot be found, the stored order is kept, with a message. The constants and functions
#' that the formula names are those that the fit kept, unless the new formula names them
#' too.
#'
#' `. ~ . - s(x)` removes that smooth whatever its `k` or `bs`. Removing a term that the
#' model does not have gives a warning.
#'
#' @param object An `lcar_fit`, from [fit_car()].
#' @param formula A formula, in which `.` stands for what was there, as in
#'   [update.formula()]; or `NULL` to keep it.
#' @param ... Named arguments of [fit_car()], to change.
#' @return A new `lcar_fit`.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10, subset(glasgow, year == 2011),
#'   glasgow_neighbours, area = "zone", method = "laplace", seed = 1)
#' coef(update(fit, . ~ . + jsa))
#' coef(update(fit, field = field_none()))
#' @importFrom stats update
#' @export
update.lcar_fit <- function(object, formula = NULL, ...) {
  object <- check_fit(object, "object")
  changes <- list(...)
  takes <- setdiff(names(formals(fit_car)), "...")
  check_unused(changes, "update()", takes)
  changes$formula <- formula
  plan <- plan_refit(object, changes, parent.frame())
  given <- setdiff(names(changes), "formula")
  plan$call[given] <- as.list(match.call())[given]
  run_refit(plan)
}

# All that a refit needs, so that another process can make it: the `arguments` of
# fit_car(), and what it inherits from the fit. The fit's own call is read in `caller`.
plan_refit <- function(fit, changes, caller) {
  changed <- function(...) any(c(...) %in% names(changes))
  call <- fit$call
  if (is.function(call[[1]])) call[[1]] <- quote(fit_car)
  call[names(changes)] <- lapply(names(changes), as.name)
  if (changed("formula")) {
    changes$formula <- updated_formula(fit, changes$formula)
    call$formula <- str2lang(deparse1(changes$formula))
  }
  keeps_points <- !changed("neighbours", "area")
  if (keeps_points && inherits(changes[["field"]], "lcar_field")) {
    changes$field <- map_parts(changes$field, with_points, fit, known_points(fit))
  }
  recall <- function(name, class) {
    value <- tryCatch(eval(fit$call[[name]], caller), error = function(error) NULL)
    if (inherits(value, class)) value
  }
  list(
    arguments = updated_arguments(fit, changes, recall), call = call,
    exposed = if (!changed("exposure") && !is.null(fit$exposure)) fit,
    keeps_points = keeps_points, points = fit[["points"]],
    units = if (!changed("data")) fit$design[["units"]],
    labels = if (!changed("data")) c(fit$labels, grouping_columns(fit$data))
  )
}

run_refit <- function(plan) {
  fit <- do.call(fit_car, plan$arguments, quote = TRUE)
  fit$call <- plan$call
  if (!is.null(plan$exposed)) report_changed_exposure(fit, plan$exposed)
  if (plan$keeps_points) fit$points <- plan$points
  fit$design$units <- c(plan$units, fit$design[["units"]])
  if (!is.null(plan$labels)) {
    columns <- c(fit$labels, plan$labels)
    fit$labels <- list2DF(
      columns[setdiff(names(columns), names(fit$data))], nrow(fit$data)
    )
  }
  fit
}

# `recall` evaluates an argument of the fit's call, to NULL unless it has the given class.
updated_arguments <- function(fit, changes, recall) {
  changed <- function(...) any(c(...) %in% names(changes))
  arguments <- list(
    formula = expanded_formula(fit), data = fit$data,
    neighbours = graph_matrix(fit$graph), field = as_field(fit$field),
    family = stored_family(fit), area = fit$area, time = fit$time,
    exposure = exposure_of_fit(fit), coef_prior = fit$coef_prior,
    method = if (!changed("field") || !is.null(fit$call[["method"]])) fit$method,
    chains = fit$sampling$chains, draws = stored_draws(fit), seed = fit$sampling$seed,
    dispersion_prior = if (!changed("family")) fit$family$dispersion_prior,
    term_prior = kept_term_prior(fit, changes[["formula"]]),
    knots = kept_knots(fit, changes[["formula"]])
  )
  arguments$cores <- recall("cores", c("numeric", "integer"))
  arguments$progress <- recall("progress", "logical")
  arguments$check <- fit[["given"]]$check
  if (!changed("data")) arguments$data <- recalled_data(fit, changes, recall)
  if (changed("data", "area", "time") && !is.null(fit$exposure)) {
    arguments$exposure <- recall("exposure", "lcar_exposure") %||% arguments$exposure
  }
  new_model <- changed("formula", "data", "neighbours", "family", "exposure")
  if (new_model && !changed("field")) {
    arguments$field <- recalled_field(arguments$field, recall)
  }
  arguments[names(changes)] <- changes
  method <- arguments$method %||%
    default_method(as_field(arguments$field), arguments$exposure, NULL)
  tuning <- if (identical(method, "mcmc")) setdiff(c("warmup", "thin"), names(changes))
  if (is.null(fit$call[["warmup"]])) tuning <- setdiff(tuning, "warmup")
  c(arguments, fit$sampling[tuning])
}

# The stored data; or the call's, if they hold the same rows and further columns needed.
recalled_data <- function(fit, changes, recall) {
  needed <- c(
    all.vars(changes[["formula"]]), changes[["area"]], changes[["time"]],
    if (inherits(changes[["family"]], "family")) {
      all.vars(changes$family[["zero"]]$formula)
    },
    if (inherits(changes[["field"]], "lcar_field")) field_columns(changes$field)
  )
  absent <- setdiff(needed, names(model_data(fit)))
  if (length(absent) == 0) {
    return(fit$data)
  }
  data <- recall("data", "data.frame")
  plain <- if (!is.null(data)) plain_data(data, keep = fit$design[["classed"]])
  if (!is.null(data) && identical(c(plain)[names(fit$data)], c(fit$data))) {
    return(data)
  }
  scope <- environment(changes[["formula"]] %||% fit$formula)
  absent <- Filter(function(name) !is.atomic(get0(name, scope) %||% list()), absent)
  if (length(absent) > 0) {
    stop_input(c(
      "The fit does not store {.field {absent}}, and its data are gone or have changed.",
      i = "Pass {.arg data} to {.fn update} as well."
    ))
  }
  fit$data
}

recalled_field <- function(field, recall) {
  elicited <- function(field) vapply(field_parts(field), has_history, NA)
  if (!any(elicited(field))) {
    return(field)
  }
  original <- recall("field", "lcar_field")
  if (!is.null(original) && identical(elicited(original), elicited(field)) &&
    all(mapply(same_history, field_parts(original), field_parts(field)))) {
    return(original)
  }
  field <- forget_edges(field)
  if (!any(vapply(field_parts(field), \(part) "edges" %in% names(part), NA))) {
    return(field)
  }
  inform_user(c(
    "The fit's history is gone, so its edges keep the order elicited for the old model.",
    i = "Pass {.arg field} to {.fn update} to elicit them again."
  ))
  field
}

# Whether the history in the workspace still has the columns that the fit kept of it.
same_history <- function(recalled, stored) {
  all(vapply(names(stored[["history"]]), function(name) {
    same_values(recalled[["history"]][[name]], stored$history[[name]])
  }, NA))
}

# The exposure of new data comes from the workspace, where it may have changed.
report_changed_exposure <- function(fit, old) {
  name <- old$exposure$pollutants[1]
  if (is.null(name) || !identical(fit$time, old$time)) {
    return(invisible())
  }
  rows <- stored_exposure_rows(old, fit)
  both <- !is.na(rows)
  if (!name %in% fit$exposure$pollutants ||
    !same_values(
      pollutant_values(fit)[both, name], pollutant_values(old)[rows[both], name]
    )) {
    warn_user(c(
      "The {.arg exposure} in the fit's call has changed since the fit, and the refit has
       its new values.",
      i = "Pass {.arg exposure} to {.fn update}, to say which you mean."
    ))
  }
}
