# From a long table of exposures to a unit x draw matrix for each pollutant.

read_exposure_table <- function(table, pollutants, where) {
  table <- check_data_frame(as_shapes(table), where)
  if (inherits(table, "lcar_exposure_draws")) {
    check_format(list(format_version = attr(table, "format_version") %||% 1L), where)
  }
  table <- structure(
    plain_data(table), units = column_units(table),
    first_stage = attr(table, "first_stage")
  )
  if (!is.null(pollutants)) {
    check_known(pollutants, names(table), "pollutants")
    check_that(!anyDuplicated(pollutants), pollutants, "pollutants", "distinct names")
    for (name in pollutants) numeric_column(table, name, "pollutants", where)
  }
  table
}

# The pollutants' `values`; each unit's `area` and `period`; each `row`'s unit; and the
# units' `names`.
match_draws <- function(exposure, frame, where) {
  table <- exposure$table
  for (role in c("area", "time")) {
    own <- frame[[role]]
    if (!is.null(own) && !own %in% names(table)) names(table)[names(table) == role] <- own
  }
  table <- with_period_column(table, frame, c(exposure$pollutants, "draw"), where)
  pollutants <- exposure$pollutants %||% setdiff(
    names(table), c(frame$area, frame$time, "draw")
  )
  if (length(pollutants) == 0) {
    stop_input("{.arg {where}} has no column of concentrations.")
  }
  units <- link_units(table, frame, where)
  draw <- table[["draw"]] %||% rep(1, nrow(table))
  check_complete(draw, "draw", where)
  draw <- match(draw, sort(unique(draw[!is.na(units$entry)]), method = "radix"))
  place <- draw_places(units, draw, where)
  values <- lapply(stats::setNames(nm = pollutants), function(name) {
    column <- numeric_column(table, name, "pollutants", where)
    check_no_data(column, name, where, stop_input)
    matrix(column[place], units$size)
  })
  c(list(values = values), units[c("area", "period", "row", "names")])
}

# The row of the table for each element of a unit x draw matrix.
draw_places <- function(units, draw, where) {
  key <- pair_key(draw, units$entry, units$size)
  check_size(
    12 * units$size * max(draw, na.rm = TRUE),
    "Every draw in {.arg {where}} for every area",
    "Number the draws 1, 2, 3, ... within each area and period."
  )
  counts <- tabulate(key, units$size * max(draw, na.rm = TRUE))
  culprits <- function(bad) { # nolint: object_usage_linter.
    units$names(unique((which(bad) - 1) %% units$size + 1))
  }
  if (any(counts > 1)) {
    stop_input(c(
      "{.arg {where}} repeats a draw for {culprits(counts > 1)}.",
      i = "It needs one row for each area, period and draw. If it has several periods, set
           {.arg time} to a column that both it and {.arg data} have."
    ))
  }
  if (any(counts == 0)) {
    stop_input(c(
      "{.arg {where}} lacks some of the draws for {culprits(counts == 0)}.",
      i = "Every area and period needs the same draws."
    ))
  }
  order(key, method = "radix", na.last = NA)
}

as_they_are <- "To take each pollutant as it is, set {.code residuals = FALSE} in
  {.fn exposure_fixed}, or {.code method = \"joint\"} in {.fn exposure_uncertain}."

# Each pollutant after the first becomes its residual on an intercept and those before it,
# within each period and draw: Gram-Schmidt, on all the draws at once.
residualise <- function(values, period) {
  period <- match(period, sort(unique(period)))
  by_period <- function(x) unname(rowsum(x, period))[period, , drop = FALSE]
  basis <- list(array(1, dim(values[[1]])))
  result <- values
  for (k in seq_along(values)) {
    residual <- values[[k]]
    for (earlier in basis) {
      residual <- residual - earlier * by_period(earlier * residual) / by_period(
        earlier^2
      )
    }
    if (length(values) > 1) check_residual(residual, values[k], by_period)
    basis <- c(basis, list(residual))
    if (k > 1) result[[k]] <- residual
  }
  names(result)[-1] <- sprintf("%s_residual", names(values)[-1])
  result
}

check_residual <- function(residual, values, by_period) {
  if (!all(by_period(residual^2) > 1e-16 * by_period(values[[1]]^2))) {
    stop_input(c(
      "In some period, {.field {names(values)}} is constant or a linear function of the
       pollutants before it, so there is no residual to take.",
      i = "Leave it out of {.arg pollutants}, or drop periods that have too few areas."
    ))
  }
}

# The result of match_exposure(), with the `values`' means as the columns.
matched_draws <- function(exposure, drawn, values) {
  given <- names(drawn$values)
  parts <- c(given[1], vapply(seq_along(given)[-1], function(k) {
    if (given[k] == names(values)[k]) {
      return(given[k])
    }
    paste(
      given[k], "as its residual on", paste(given[seq_len(k - 1)], collapse = " and ")
    )
  }, ""))
  exposure$label <- paste0(paste(parts, collapse = ", "), "; ", exposure$label)
  exposure$sources <- given
  exposure$pollutants <- names(values)
  exposure$units <- attr(exposure$table, "units")
  exposure$first_stage <- attr(exposure$table, "first_stage")
  exposure$table <- NULL
  x <- do.call(cbind, lapply(values, rowMeans))[drawn$row, , drop = FALSE]
  list(x = x, unit = drawn$row, exposure = exposure)
}
