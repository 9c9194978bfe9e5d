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
  if (inherits(values, "Date")) date_scale(values) else linear_scale(values)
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
