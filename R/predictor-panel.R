# The values of lagged(), within_area() and between_areas(), on any rows.

# Each row's `area`, and a `key` for that and its `step`. By default these are the fit's.
panel_cells <- function(fit, area = fit$design$area, step = fit$design$panel$step) {
  list(area = area, key = area + as.double(length(fit$graph$ids)) * (step - 1))
}

# The same for new data. Without lags, a period need not be known.
new_panel_cells <- function(fit, data, area) {
  panel <- fit$design[["panel"]]
  if (!is.null(panel)) {
    check_model_columns(data, fit$time, "newdata")
    has_lags <- length(term_field(panel$calls, "lags")) > 0
    panel_cells(fit, area, step_positions(
      data[[fit$time]], panel$periods, fit$time, "newdata", has_lags
    ))
  }
}

# For each of the `cells` and each lag, a row among the `known` ones, or NA.
lag_rows <- function(fit, lags, cells, known = cells) {
  cpp_match_keys(cells$key, known$key, as.double(length(fit$graph$ids)) * lags)
}

# For each NA in those `rows`, the cell that lacks the lag.
lacking_rows <- function(rows) {
  (which(is.na(rows)) - 1L) %% nrow(rows) + 1L
}

# Such a cell stands in for its lag.
or_own_rows <- function(rows, lacking = lacking_rows(rows)) {
  replace(rows, is.na(rows), lacking)
}

# What a `call` makes of each column of `values`: a matrix, or for lags a list with one
# for each. `values` has a row for each of the `cells`, and then for each fitted row. The
# former take the place of any fitted rows in the same cells. An area's mean is always
# over its fitted periods, so that a forecast does not move it.
over_panel <- function(fit, call, values, cells, where) {
  fitted <- panel_cells(fit)
  known <- Map(c, cells, fitted)
  own <- seq_along(cells$key)
  if (call$kind == "lagged") {
    rows <- lag_rows(fit, call$lags, cells, known)
    lacking <- lacking_rows(rows)
    if (where != "data" || !identical(cells, fitted)) {
      report_missing_lags(own %in% lacking, cells$key %in% fitted$key, fit, where)
    }
    rows <- or_own_rows(rows, lacking)
    return(lapply(seq_along(call$lags), \(k) values[rows[, k], , drop = FALSE]))
  }
  rows <- match(unique(fitted$key), known$key)
  areas <- sort(unique(fitted$area))
  refuse_rows(
    !cells$area %in% areas, fit$area, where, "had no rows in the fit",
    "So its mean over the periods is not known. Drop those rows."
  )
  averager <- Matrix::sparseMatrix(
    match(known$area[rows], areas), rows, dims = c(length(areas), nrow(values)),
    x = 1 / tabulate(known$area[rows])[known$area[rows]]
  )
  means <- averager %*% values
  if (is.matrix(values)) means <- unname(as.matrix(means))
  means <- means[match(cells$area, areas), , drop = FALSE]
  if (call$kind == "within_area") values[own, , drop = FALSE] - means else means
}

# The fit has said which of its own rows lack a lag.
report_missing_lags <- function(lacking, is_fitted, fit, where) {
  refuse_rows(
    lacking & !is_fitted, fit$time, where, "has a lag that neither it nor the fit has",
    "Add rows for those areas in the periods that the lags reach."
  )
  if (any(lacking) && where == "newdata") {
    inform_user(
      "In {name_rows(which(lacking))} of {.arg newdata}, the area has no row for some lag.
       The row's own value stands in for it."
    )
  }
}

# The variable that the call with this `label` makes on the `cells` of some `data`. By
# default those are the fitted rows.
panel_variable <- function(label, fit, data = NULL, cells = panel_cells(fit),
                           where = "data") {
  call <- fit$design$panel$calls[[label]]
  name <- deparse1(call$source)
  scope <- environment(fit$formula)
  old <- model_data(fit)
  fitted <- evaluate_variable(call$source, name, old, scope, "data")
  check_variable_rows(NROW(fitted), fit$data, "data")
  values <- fitted
  if (!is.null(data)) {
    values <- new_variable(call$source, name, old, data, scope, where, fitted)
  }
  values <- panel_source(plain_column(values), name, cells, where)
  made <- over_panel(fit, call, cbind(c(values, as.double(fitted))), cells, where)
  if (call$kind != "lagged") {
    return(drop(made))
  }
  made <- do.call(cbind, made)
  if (call$shape == "mean" || ncol(made) == 1) {
    return(rowMeans(made))
  }
  structure(made, dimnames = list(NULL, paste0("lag", call$lags)))
}

panel_source <- function(values, name, cells, where) {
  check_covariate(values, name, where)
  ok <- (is.numeric(values) || is.logical(values)) && NCOL(values) == 1
  check_that(ok, values, name, "one column of numbers, to be followed over time")
  refuse_rows(
    values != values[cpp_match_keys(cells$key, cells$key, 0)], name,
    where, "differs from another row of the same area and period",
    "It must have one value for each area in each period."
  )
  as.double(values)
}

# `scope` with functions that give those variables in the fitted rows.
panel_scope <- function(fit, scope) {
  calls <- fit$design[["panel"]]$calls
  if (is.null(calls)) {
    return(scope)
  }
  scope <- new.env(parent = scope)
  for (kind in term_field(calls, "kind")) {
    scope[[kind]] <- function(...) panel_variable(deparse1(sys.call()), fit)
  }
  scope
}

# The labels of the fit's such calls that are within an expression.
panel_labels <- function(fit, expression) {
  labels <- names(fit$design[["panel"]]$calls)
  intersect(all.vars(with_panel_names(expression, labels)), labels)
}

# The expression with each of the calls that have these `labels` as the name of a column.
with_panel_names <- function(expression, labels) {
  if (!is.call(expression) || length(labels) == 0) {
    return(expression)
  }
  if (deparse1(expression) %in% labels) {
    return(as.name(deparse1(expression)))
  }
  as.call(lapply(expression, with_panel_names, labels))
}

# `data` with a column for each of them.
with_panel_columns <- function(data, labels, fit, cells, where) {
  if (length(labels) > 0 && is.null(cells)) {
    stop_input(c(
      "{.code {labels[1]}} cannot be worked out for {.arg {where}}, which has no areas and
       periods.",
      i = "Use {.fn relative_risk}, {.fn exposure_response} or {.fn predict}."
    ))
  }
  for (label in labels) data[[label]] <- panel_variable(label, fit, data, cells, where)
  data
}

# The call through which the model reads a `covariate`, with its `label`: its departures
# from the area's mean if it has those, or else its lags. NULL if it is a plain term.
covariate_panel_call <- function(fit, covariate) {
  calls <- fit$design[["panel"]]$calls
  calls <- Filter(function(call) covariate %in% all.vars(call$source), calls)
  if (length(calls) > 0 && !covariate %in% names(model_variables(fit))) {
    kinds <- c("within_area", "lagged", "between_areas")
    first <- which.min(match(term_field(calls, "kind"), kinds))
    c(calls[[first]], label = names(calls)[first])
  }
}

# A function that takes columns of made-up values of a `covariate` to what the model would
# read: the mean of their lags, their areas' means, or their departures from those. It can
# also apply the `transposed` map.
model_reader <- function(fit, covariate) {
  call <- covariate_panel_call(fit, covariate)
  if (is.null(call)) {
    return(read_plainly)
  }
  cells <- panel_cells(fit)
  if (call$kind == "lagged") {
    rows <- or_own_rows(lag_rows(fit, call$lags, cells))
    return(function(columns, transposed = FALSE) {
      ends <- if (transposed) list(rows, row(rows)) else list(row(rows), rows)
      share <- 1 / ncol(rows)
      t(cpp_sparse_tcrossprod(t(columns), nrow(rows), ends[[1]], ends[[2]], share))
    })
  }
  area <- match(cells$area, unique(cells$area))
  first <- !duplicated(cells$key)
  share <- first / tabulate(area[first])[area]
  sums <- function(columns) unname(rowsum(columns, area))[area, , drop = FALSE]
  function(columns, transposed = FALSE) {
    means <- if (transposed) share * sums(columns) else sums(share * columns)
    if (call$kind == "within_area") columns - means else means
  }
}

read_plainly <- function(columns, transposed = FALSE) {
  columns
}
