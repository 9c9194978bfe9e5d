# Times of each type on an even scale.
#
# A scale holds the `position` of each time, and the function `value` from positions
# back to times of the same type.

time_scale <- function(values, name) {
  if (is.character(values)) {
    return(text_scale(values, name))
  }
  if (inherits(values, "POSIXct")) {
    return(clock_scale(values))
  }
  if (inherits(values, "Date")) date_scale(values) else number_scale(values)
}

# Numbers such as 201852 and 201901 are codes for a year and a quarter, month or week, or
# for a day. That is assumed only of numbers that are not evenly spaced as they stand.
number_scale <- function(values) {
  steps <- diff(sort(unique(as.double(values))))
  if (is.object(values) || length(steps) < 2 || all(abs(steps - steps[1]) < 1e-7)) {
    return(linear_scale(values))
  }
  same_type <- if (is.integer(values)) as.integer else identity
  days <- as.Date(as.character(values), "%Y%m%d")
  if (all(values >= 18000101 & values < 22000000) && !anyNA(days)) {
    write <- function(dates) same_type(as.double(format(dates, "%Y%m%d")))
    return(convert_scale(date_scale(days), write))
  }
  scale <- coded_scale(values, 100, c(12, 53)) %||% coded_scale(values, 10, c(2, 4))
  if (is.null(scale)) linear_scale(values) else convert_scale(scale, same_type)
}

# For codes that are `base` times a year plus a part of it. A year has the first of
# `sizes` that holds every part, except that it has a 53rd week only if the codes do.
coded_scale <- function(values, base, sizes) {
  year <- values %/% base
  part <- values %% base
  size <- sizes[sizes >= max(part)][1]
  if (!all(year %in% 1800:2199, part %in% seq_len(base)) || is.na(size)) {
    return(NULL)
  }
  years <- seq(min(year), max(year))
  starts <- cumsum(c(0, pmin(size, 52) + years %in% year[part == 53]))
  list(position = starts[match(year, years)] + part, value = function(position) {
    k <- findInterval(position - 1, starts[seq_along(years)])
    base * years[k] + position - starts[k]
  })
}

linear_scale <- function(values) {
  origin <- values[1]
  list(position = as.double(values) - as.double(origin), value = function(position) {
    origin + if (is.integer(origin)) as.integer(position) else position
  })
}

# Dates that all end their months, or share a day of the month, are counted in months.
date_scale <- function(values) {
  parts <- as.POSIXlt(values)
  day <- if (all(as.POSIXlt(values + 1)$mday == 1)) 31 else unique(parts$mday)
  if (length(day) > 1) {
    return(linear_scale(values))
  }
  list(position = 12 * parts$year + parts$mon, value = function(months) {
    pmin(month_start(months) + (day - 1), month_start(months + 1) - 1)
  })
}

# `months` are counted from January 1900.
month_start <- function(months) {
  as.Date(sprintf("%d-%d-1", 1900 + months %/% 12, months %% 12 + 1))
}

# Date-times at one time of day are counted as dates, whatever the clocks do in summer.
clock_scale <- function(values) {
  clock <- unique(format(values, "%H:%M:%S"))
  dates <- as.Date(format(values, "%Y-%m-%d"))
  if (length(clock) > 1 || anyDuplicated(dates) > 0) {
    return(linear_scale(values))
  }
  zone <- attr(values, "tzone")[1] %||% ""
  convert_scale(date_scale(dates), function(dates) as.POSIXct(paste(dates, clock), zone))
}

text_scale <- function(values, name) {
  spelling <- read_spelling(values)
  if (is.null(spelling)) {
    stop_input(c(
      "{.field {name}} in {.arg data} is text, so the order of its periods is unknown.",
      i = "Make it numbers, dates, or a factor whose levels are the periods in order.",
      i = "{.help lcar::columns} lists the spellings that are understood."
    ))
  }
  convert_scale(time_scale(spelling$times, name), spelling$write)
}

convert_scale <- function(scale, convert) {
  list(position = scale$position, value = function(at) convert(scale$value(at)))
}

time_text <- function(times) {
  if (is.numeric(times)) number_ids(times) else as.character(times)
}
