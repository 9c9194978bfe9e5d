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
  values <- plain_column(values)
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
  values <- values[order(values, method = "radix")]
  times <- if (is.character(values)) parse_times(values)
  if (is.null(times)) values else values[order(times)]
}

# From the distinct times `given`, in order: `all` the periods, of the same type, and the
# `period` of each one given. With `long_gaps`, most periods may be missing, as between
# summers, provided that most of those given follow one another.
regular_periods <- function(given, name, long_gaps = FALSE) {
  if (is.character(given) && is.null(parse_times(given)) && !is.null(band_order(given))) {
    labels <- given[band_order(given)]
    return(list(all = labels, period = match(given, labels)))
  }
  if (is.factor(given)) {
    return(factor_periods(given, name))
  }
  scale <- time_scale(given, name)
  grid <- even_grid(scale$position, name, long_gaps)
  all <- scale$value(grid$positions)
  all[grid$period] <- given
  list(all = all, period = grid$period)
}

# Unused levels between the first and last used are gaps. Levels in a known spelling are
# read as times, so that a gap with no level is seen too.
factor_periods <- function(given, name) {
  labels <- levels(given)[seq(min(as.integer(given)), max(as.integer(given)))]
  times <- level_times(levels(given), labels)
  bands <- if (is.null(times)) band_order(levels(given))
  if (!is.null(bands) && is.unsorted(rev(bands))) {
    sorted <- levels(given)[bands]
    labels <- sorted[Reduce(seq, range(match(given, sorted)))]
    if (is.unsorted(bands)) {
      inform_user(
        "The levels of {.field {name}} are put in order of age: {enumerate(labels)}."
      )
    }
  } else if (is.null(times)) {
    labels <- with_skipped_months(labels, name)
  } else if (is.unsorted(times) && !is.unsorted(rev(times))) {
    labels <- rev(regular_periods(rev(labels), name)$all)
  } else {
    if (is.unsorted(times)) {
      labels <- as.character(given)[order(times[match(given, labels)])]
      inform_user(
        "The levels of {.field {name}} are put in order of time: {enumerate(labels)}."
      )
    }
    labels <- regular_periods(labels, name)$all
  }
  all <- factor(labels, labels, ordered = is.ordered(given))
  list(all = all, period = match(given, labels))
}

# The times of some `labels`, or NULL. The order of mere counts may have been chosen,
# unless it is the alphabetical one that factor() gives.
level_times <- function(levels, labels) {
  times <- parse_times(labels)
  dated <- !is.numeric(times) || all(times >= 1000 & times < 3000)
  chosen <- !dated && is.unsorted(times) && !is_alphabetical(levels)
  if (!is.null(times) && !chosen && !anyDuplicated(times)) times
}

is_alphabetical <- function(levels) {
  !is.unsorted(levels) || identical(levels, sort(levels, method = "radix"))
}

# Names of months run on from the first, unless they are merely alphabetical.
with_skipped_months <- function(labels, name) {
  short <- match(tolower(labels), tolower(month.abb))
  months <- ifelse(is.na(short), match(tolower(labels), tolower(month.name)), short)
  if (anyNA(months) || anyDuplicated(months)) {
    if (length(labels) > 2 && all(grepl("(19|20)[0-9]{2}", labels, useBytes = TRUE))) {
      inform_user(c(
        "The levels of {.field {name}} are taken as consecutive periods, in this order:
         {enumerate(labels)}.",
        i = "If a period is skipped, give it a level of its own."
      ))
    }
    return(labels)
  }
  place <- (months - months[1]) %% 12
  if (is.unsorted(place)) {
    place <- months - min(months)
    inform_user("The levels of {.field {name}} are put in order from January.")
  }
  grid <- even_grid(place, name)
  all <- month_names((grid$positions + months[place == 0] - 1) %% 12 + 1, labels)
  replace(all, grid$period, labels)
}

# The coarsest even grid of `positions` that holds the given ones, and their `period`s.
even_grid <- function(position, name, long_gaps = FALSE) {
  distinct <- sort(unique(position))
  gaps <- diff(distinct)
  step <- if (length(gaps) > 0) Reduce(common_step, gaps) else 1
  size <- round((distinct[length(distinct)] - distinct[1]) / step) + 1
  in_runs <- long_gaps && size < 1e6 && isTRUE(stats::median(gaps) < 1.5 * step)
  if (size > 3 * length(distinct) + 10 && !in_runs) {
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
