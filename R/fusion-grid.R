# From a table of cells to the core's grid, and the labels of lagged periods.

# The core's `Grid`, and a `row` of the table for each unit. Cells are sorted by unit and
# then by their values, so that the draws do not depend on the table's order. `points`
# are the rows' positions, or NULL.
grid_spec <- function(fit, grid, area, weight, points = NULL) {
  units <- grid_units(fit, grid, area)
  weights <- weight_column(grid, weight, "grid")
  designs <- lapply(fit$pollutants, new_design, fit, grid, "grid")
  covariates <- unique(unlist(lapply(fit$pollutants, `[[`, "covariates")))
  keys <- do.call(c, lapply(unname(grid[covariates]), sort_keys))
  places <- if (!is.null(points)) distinct_rows(sort_keys(points))
  keys$place <- places$node
  rows <- do.call(order, c(list(units$unit, weights), unname(keys), method = "radix"))
  by_cell <- function(element) t(bind_designs(designs, element)[rows, , drop = FALSE])
  transforms <- vapply(fit$pollutants, `[[`, "", "transform")
  list(
    x = by_cell("x"), offset = by_cell("offset"),
    weight = share_weights(weights[rows], units$unit[rows], units$names, "grid"),
    start = cumsum(c(1L, tabulate(units$unit))), period = units$period, row = units$row,
    transforms = match(transforms, names(fusion_transforms)),
    place = as.integer(places$node[rows]),
    points = points[places$first, , drop = FALSE] %||% matrix(0, 0, 2)
  )
}

sort_keys <- function(column) {
  if (is.matrix(column)) unname(split(column, col(column))) else list(as.vector(column))
}

# Each cell's `unit`, numbered by period and then area, and the units' `period`, first
# `row` and `names`.
grid_units <- function(fit, grid, area) {
  period <- new_periods(fit, grid, "grid")
  values <- grid[[area]]
  distinct <- unique(values)
  if (!is.atomic(values) || NCOL(values) > 1 || anyNA(area_ids(distinct))) {
    complete_ids(values, "grid")
  }
  ids <- area_ids(distinct)
  key <- pair_key(period, match(values, distinct[order_ids(ids)]), length(ids))
  row <- match(sort(unique(key)), key)
  names <- function(units) {
    rows <- row[units]
    labels <- period_labels(fit)[period[rows]]
    enumerate(paste("area", quote_ids(area_ids(values[rows])), "in", labels))
  }
  list(unit = match(key, key[row]), period = period[row], row = row, names = names)
}

# The period that comes `lag` after each of the evenly spaced `periods`.
lag_periods <- function(periods, lag, name) {
  check_count(lag, "lag", min = 0, max = 10000)
  if (lag == 0) {
    return(periods)
  }
  times <- if (is.factor(periods)) as.character(periods) else periods
  scale <- time_scale(check_laggable(times, name), name)
  step <- if (length(times) > 1) scale$position[2] - scale$position[1] else 1
  lagged <- scale$value(scale$position + lag * step)
  if (is.factor(periods)) lagged <- factor(lagged, lagged, ordered = is.ordered(periods))
  lagged
}

# A lone number counts whole periods, but a lone date gives no hint of their length.
check_laggable <- function(times, name) {
  parsed <- if (is.character(times)) parse_times(times) else times
  if (!is.numeric(parsed) && length(parsed) < 2 || is.unsorted(parsed)) {
    stop_input(c(
      "{.arg lag} needs the period that follows {.field {name}}
       {time_text(times[length(times)])}, which is not known.",
      i = "Number the periods, or leave {.arg lag} at 0 and relabel the result."
    ))
  }
  times
}
