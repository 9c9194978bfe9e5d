# From a column of times to numbered periods.

read_times <- function(data, time, temporal) {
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
  refuse_rows(
    is.na(values) | is.infinite(as.double(xtfrm(values))), name, "data", "is missing",
    "Give every row a period."
  )
  if (!regular) {
    periods <- sort(unique(values))
    return(list(periods = periods, period = match(values, periods)))
  }
  linked <- regular_periods(as_time(values, name), name)
  report_gaps(linked$periods[-linked$period], name)
  linked
}

# Labels that are numbers or ISO dates are read as such, so that their gaps are seen.
as_time <- function(values, name) {
  if (inherits(values, "POSIXt")) {
    midnight <- all(format(values, "%H%M%S") == "000000")
    return(if (midnight) as.Date(format(values, "%Y-%m-%d")) else as.POSIXct(values))
  }
  if (!is.character(values) && !is.factor(values)) {
    return(values)
  }
  parsed <- parse_times(as.character(values))
  if (is.factor(values) && (is.null(parsed) || is.unsorted(parsed[order(values)]))) {
    return(values)
  }
  if (is.null(parsed)) {
    stop_input(c(
      "{.field {name}} in {.arg data} is text, so the order of its periods is unknown.",
      i = "Make it numbers, dates, or a factor whose levels are the periods in order."
    ))
  }
  parsed
}

parse_times <- function(text) {
  if (all(grepl("^\\s*-?[0-9]+\\s*$", text))) {
    return(as.double(text))
  }
  dates <- as.Date(text, "%Y-%m-%d")
  if (all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", text)) && !anyNA(dates)) dates
}

regular_periods <- function(values, name) {
  if (is.factor(values)) {
    codes <- seq(min(as.integer(values)), max(as.integer(values)))
    periods <- factor(levels(values)[codes], levels(values)[codes], ordered = is.ordered(values))
    return(list(periods = periods, period = as.integer(values) - codes[1] + 1L))
  }
  scale <- time_scale(values)
  grid <- even_grid(scale$position, name)
  periods <- scale$value(grid$positions)
  periods[grid$period] <- values
  list(periods = periods, period = grid$period)
}

# Times as `position`s on an even scale, and the function back to a `value`. Dates that
# share a day of the month, or all end their months, are counted in months.
time_scale <- function(values) {
  if (inherits(values, "Date")) {
    for (shift in 0:1) {
      parts <- as.POSIXlt(values + shift)
      if (all(parts$mday == parts$mday[1])) {
        return(list(position = 12 * parts$year + parts$mon, value = function(months) {
          firsts <- as.Date(sprintf("%d-%d-1", 1900 + months %/% 12, months %% 12 + 1))
          firsts + (parts$mday[1] - 1 - shift)
        }))
      }
    }
  }
  origin <- values[1]
  list(position = as.double(values) - as.double(origin), value = function(position) {
    origin + if (is.integer(origin)) as.integer(position) else position
  })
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
      i = "Number the periods 1, 2, 3, ..., skipping a number for each one that is missing."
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
      "{.arg data} has no rows for {.field {name}} {enumerate(as.character(gaps))}.",
      i = "The gap stays in the model, with effects of its own, so the periods on either
           side of it are not neighbours."
    ))
  }
}
