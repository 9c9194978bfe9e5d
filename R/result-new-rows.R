# A fit whose design holds the rows of new data, so that the accessors predict them.

with_new_rows <- function(fit, newdata, type, trials) {
  data <- like_fitted(fit, newdata, "newdata")
  area <- new_areas(fit, data, "newdata")
  design <- list(
    y = rep(NA_real_, nrow(data)), area = area, period = row_periods(fit, data)
  )
  exposure <- new_exposure_rows(fit, design, data)
  data[names(exposure$columns)] <- exposure$columns
  same_rows <- identical(area, fit$design$area) &&
    (!has_time(fit) || identical(design$period, fit$design$period))
  cells <- new_panel_cells(fit, data, area)
  read <- \(variables) variables_in(fit, variables, data, "newdata", same_rows, cells)
  rows <- c(design[c("area", "period")], list(
    values = read(model_variables(fit)),
    index = read(gather_variables(fit$terms, "index")), where = "newdata"
  ))
  design <- c(design, rows_design(fit, rows, data), list(unit = exposure$unit))
  design$imputed <- imputed_designs(fit, design, rows, data, known = exposure$given)
  report_alike_columns(fit, data, "newdata")
  report_far_values(fit, data, "newdata")
  if (type != "zero" && (type != "risk" || !models_rates(fit))) {
    offsets <- read(terms_variables(fit$design$terms, "offsets"))
    design$offset <- sum_offsets(offsets, nrow(data), fit$family, "newdata")
  }
  if (family_record(fit$family)$trials && type == "response") {
    design$trials <- new_trials(fit, data, trials)
  }
  if (type != "link") design$excess <- zero_design(fit, data, "newdata", same_rows)
  fit$design <- design
  with_future(if (is.null(exposure)) fit else with_known_exposure(fit, exposure$given))
}

new_areas <- function(fit, data, where) {
  ids <- fit$graph$ids
  if (!is.null(fit$area)) {
    check_model_columns(data, fit$area, where)
    return(match_areas(data[[fit$area]], ids, where))
  }
  check_area_count(data, ids, where)
  check_row_order(data, fit$graph, where)
  seq_along(ids)
}

# For a table that is matched to a fit's areas by position.
check_area_count <- function(data, ids, where) {
  if (nrow(data) != length(ids)) {
    stop_input(c(
      "{.arg {where}} has {nrow(data)} row{?s}, but the fit has {length(ids)} area{?s}.",
      i = "Give a row per area in the graph's order, or refit with {.arg area}."
    ))
  }
}

new_trials <- function(fit, data, trials) {
  trials <- plain_column(trials) %||% new_response_trials(fit, data)
  if (is.null(trials)) {
    stop_input(c(
      "The numbers of trials cannot be read from the response in {.arg newdata}.",
      i = 'Give {.arg trials}, or use {.code type = "risk"} for probabilities.'
    ))
  }
  ok <- is.numeric(trials) && length(trials) %in% c(1, nrow(data)) &&
    all(is.finite(trials) & trials >= 0 & trials == round(trials))
  check_that(ok, trials, "trials", "whole numbers from 0, one for all rows or for each")
  rep_len(trials, nrow(data))
}

# NULL unless the response in `data` gives every row's trials.
new_response_trials <- function(fit, data) {
  if (all(fit$design$trials == 1)) {
    return(1)
  }
  needed <- intersect(all.vars(fit$formula[[2]]), names(fit$data))
  for (name in setdiff(needed, names(data))) data[[name]] <- NA
  trials <- response_trials(fit$formula, data)
  if (!anyNA(trials)) trials
}
