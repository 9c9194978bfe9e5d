# Matching a table of exposures to the rows of the data.

# A unit is an area, or an area in a period if `table` has the fit's `time` column. Only
# units that the data have are numbered. Returns the unit of each `row` of the data and of
# each `entry` of the table (NA if the data lack it), and the units' `area`s,
# `period`s and `names`.
link_units <- function(table, frame, where) {
  check_column(frame$area, table, "area", where)
  area <- match_repeated(table[[frame$area]], frame$graph$ids, where)
  by_period <- !is.null(frame$time) && frame$time %in% names(table)
  domain <- if (by_period) "cell" else "area"
  period <- if (by_period) match_periods(table[[frame$time]], frame, where)
  nodes <- domain_node(frame, domain)
  first <- which(!duplicated(nodes))
  first <- first[order(nodes[first])]
  entry <- match(domain_node(frame, domain, area, period), nodes[first])
  names <- function(units) {
    rows <- first[units]
    ids <- quote_ids(frame$graph$ids[frame$design$area[rows]])
    if (by_period) ids <- paste(ids, "in", frame$periods[frame$design$period[rows]])
    paste(if (length(units) == 1) "area" else "areas", enumerate(ids))
  }
  check_units(entry, length(first), names, where)
  list(
    row = match(nodes, nodes[first]), entry = entry, size = length(first),
    period = if (by_period) frame$design$period[first] else rep(1L, length(first)),
    area = frame$design$area[first], names = names
  )
}

# match_areas(), for a long column with few distinct values.
match_repeated <- function(values, ids, where) {
  distinct <- unique(values)
  positions <- if (is.atomic(values)) match(area_ids(distinct), ids) else NA
  if (anyNA(positions)) {
    return(match_areas(values, ids, where))
  }
  positions[match(values, distinct)]
}

match_periods <- function(values, frame, where) {
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  check_complete(values, frame$time, where)
  period <- match_times(values, frame$periods)
  if (all(is.na(period))) match_stamps(values, frame, where) %||% period else period
}

check_units <- function(entry, size, names, where) {
  absent <- which(tabulate(entry, size) == 0)
  if (length(absent) > 0) {
    stop_input(c(
      "{.arg {where}} has no rows for {names(absent)}.",
      i = "Add them, or drop those rows of {.arg data}."
    ))
  }
  if (anyNA(entry)) {
    inform_user(
      "{count_of(sum(is.na(entry)), 'row')} of {.arg {where}} will not be used, since
       {.arg data} has no row for their area or period."
    )
  }
}

# A column of `table`, passed as `where`, that must hold finite numbers.
numeric_column <- function(table, name, arg, where) {
  check_column(name, table, arg, where)
  values <- plain_column(table[[name]])
  if (!is.numeric(values) || NCOL(values) != 1) {
    stop_input(c(
      "{.field {name}} in {.arg {where}} must be numbers, not {.cls {class(values)[1]}}.",
      i = "Convert it with {.fn as.numeric}."
    ))
  }
  fix <- "Fill in the values, or drop those rows."
  refuse_rows(is.na(values), name, where, "is missing", fix)
  refuse_rows(is.infinite(values), name, where, "is infinite", fix)
  as.double(values)
}

# The product of the columns that `weight` names, or equal weights if that is NULL.
weight_column <- function(table, weight, where) {
  if (!is.null(weight)) {
    is_named <- is.character(weight) && length(weight) > 0 && !anyDuplicated(weight)
    check_that(is_named, weight, "weight", "the names of one or more different columns")
  }
  Reduce(`*`, init = rep(1, nrow(table)), lapply(weight, function(name) {
    values <- numeric_column(table, name, "weight", where)
    check_no_data(values, name, where, warn_user)
    refuse_rows(values < 0, name, where, "is negative", "Weights must be 0 or more.")
    values
  }))
}

# Without its overlap, a cell counts in full in every area that it touches.
check_overlap_weighted <- function(table, weight, where) {
  overlap <- table[["overlap"]]
  is_share <- is.numeric(overlap) && isTRUE(all(overlap > 0 & overlap <= 1))
  if (is_share && any(overlap < 1) && !"overlap" %in% weight) {
    warn_user(c(
      "{.arg {where}} has each cell's {.field overlap} with its area, but {.arg weight}
       does not name it. So a cell counts in full wherever it touches.",
      i = "Give {.code weight = {deparse1(c(weight, 'overlap'))}}. If your weights allow
           for the overlap already, drop that column."
    ))
  }
}

# Weights that sum to 1 within each of the `size` units. `names` describes units for a
# message.
share_weights <- function(weights, unit, names, where) {
  totals <- drop(rowsum(weights, unit))
  if (any(totals == 0)) {
    stop_input(c(
      "The weights in {.arg {where}} are all zero for {names(which(totals == 0))}.",
      i = "Give at least one of the cells there a positive weight."
    ))
  }
  unname(weights / totals[unit])
}
