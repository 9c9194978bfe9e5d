# From a column of times to numbered periods.

read_times <- function(data, time, temporal) {
  check_quoted(time, "time")
  if (!is.null(time)) {
    check_column(time, data, "time")
    return(link_periods(data[[time]], time, regular = temporal))
  }
  if (temporal) {
    stop_input(c(
      "This field varies in time, but {.arg time} is not set.",
      i = "Set it to the name of the column of periods."
    ))
  }
  list(periods = NULL, period = rep(1L, nrow(data)))
}

# Returns `periods`, their values in order, and `period`, each row's position among them.
# If `regular`, the periods are evenly spaced, and include those that the data skip.
link_periods <- function(values, name, regular) {
  ok <- is.atomic(values) && NCOL(values) == 1 || inherits(values, "POSIXlt")
  check_that(ok, values, name, "a column of numbers, dates or a factor")
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  refuse_rows(
    is.na(values) | is.infinite(values), name, "data", "is missing",
    "Give every row a period."
  )
  periods <- distinct_times(unname(values))
  period <- match(values, periods)
  if (regular) {
    linked <- regular_periods(periods, name)
    report_gaps(linked$all[-linked$period], name)
    return(list(periods = linked$all, period = linked$period[period]))
  }
  list(periods = periods, period = period)
}

# In order of time where that is known, and the same in every locale.
distinct_times <- function(values) {
  values <- values[!duplicated(values)]
  key <- if (is.character(values)) parse_times(values) %||% values else values
  values[order(key, method = "radix")]
}

# From the distinct times `given`, in order: `all` the periods, of the same type, and the
# `period` of each one given.
regular_periods <- function(given, name) {
  if (is.factor(given)) {
    return(factor_periods(given, name))
  }
  scale <- time_scale(given, name)
  grid <- even_grid(scale$position, name)
  all <- scale$value(grid$positions)
  all[grid$period] <- given
  list(all = all, period = grid$period)
}

# Unused levels between the first and last used are gaps. Levels that are numbers or ISO
# dates, in order, are read as such, so that a gap with no level is seen too.
factor_periods <- function(given, name) {
  labels <- levels(given)[seq(min(as.integer(given)), max(as.integer(given)))]
  parsed <- parse_times(labels)
  if (!is.null(parsed) && !is.unsorted(parsed, strictly = TRUE)) {
    labels <- regular_periods(labels, name)$all
  }
  all <- factor(labels, labels, ordered = is.ordered(given))
  list(all = all, period = match(given, labels))
}

# The coarsest even grid of `positions` that holds the given ones, and their `period`s.
even_grid <- function(position, name) {
  distinct <- sort(unique(position))
  gaps <- diff(distinct)
  step <- if (length(gaps) > 0) Reduce(common_step, gaps) else 1
  size <- round((distinct[length(distinct)] - distinct[1]) / step) + 1
  if (size > 3 * length(distinct) + 10) {
    stop_input(c(
      "The times in {.field {name}} are not evenly spaced: it would take {size} periods
       to hold its {length(distinct)} values.",
      i = "Number the periods 1, 2, 3, ..., skipping a number for each missing one."
    ))
  }
  list(
    positions = distinct[1] + step * (seq_len(size) - 1),
    period = as.integer(round((position - distinct[1]) / step)) + 1L
  )
}

# Euclid's algorithm, forgiving of rounding.
common_step <- function(a, b) {
  tolerance <- 1e-7 * max(a, b)
  while (b > tolerance) {
    remainder <- abs(a - b * round(a / b))
    a <- b
    b <- remainder
  }
  a
}

report_gaps <- function(gaps, name) {
  if (length(gaps) > 0) {
    inform_user(c(
      "{.arg data} has no rows for {.field {name}} {enumerate(time_text(gaps))}.",
      i = "The gap stays in the model, with effects of its own, so the periods on either
           side of it are not neighbours."
    ))
  }
}
