# Finding the column of periods in a table of exposures.

# `table` with its periods under the fit's name for them. Without that, its rows would be
# pooled over periods. The `used` columns are known to hold other things.
with_period_column <- function(table, frame, used, where) {
  time <- frame$time
  if (isTRUE(time %in% names(table))) {
    return(table)
  }
  alike <- setdiff(alike_names(time, table), used)
  if (length(alike) == 1) {
    inform_user("{.field {alike}} in {.arg {where}} is matched to {.field {time}}.")
    names(table)[names(table) == alike] <- time
    return(table)
  }
  check_column(frame$area, table, "area", where)
  others <- table[setdiff(names(table), c(frame$area, used))]
  found <- period_columns(others, table[[frame$area]], frame$periods)
  if (length(found) > 0) refuse_pooling(found[1], frame, where)
  table
}

# One period of data may be meant to have the average of several of exposure.
refuse_pooling <- function(column, frame, where) {
  own <- frame$time %||% period_columns(frame$data, frame$design$area)
  complain <- if (length(own) > 0 && length(frame$periods) != 1) stop_input else warn_user
  complain(c(
    "{.field {column}} in {.arg {where}} seems to hold several periods, but is not matched
     to the data, so each row would get the exposure of them all.",
    i = if (length(own) > 0) {
      "To match them, name it {.field {own[1]}}, and set {.code time = \"{own[1]}\"}."
    },
    i = "Or keep one period; or to pool them, remove that column."
  ))
}

# The names of `table` that differ from `name` only in case and punctuation.
alike_names <- function(name, table) {
  loose <- function(names) tolower(gsub("[ ._-]", "", names, useBytes = TRUE))
  names(table)[loose(names(table)) %in% loose(name)]
}

# The columns that look like periods, and vary within some `place`.
period_columns <- function(table, place, periods = NULL) {
  first <- match(place, place)
  words <- "year|yr|time|period|date|month|quarter|qtr|week|day|season|wave"
  spaced <- tolower(gsub("([a-z])([A-Z])", "\\1 \\2", names(table), useBytes = TRUE))
  named <- grepl(sprintf("(^|[^a-z])(%s)s?($|[^a-z])", words), spaced, useBytes = TRUE)
  is_periods <- function(values, name, named) {
    distinct <- if (is.atomic(values) && NCOL(values) == 1) unique(values)
    few <- length(distinct) %in% 2:max(2, min(length(values) / 2, 5000))
    few && !grepl("^(cell|id|draw|x|y)$", name, ignore.case = TRUE) &&
      looks_like_periods(stats::na.omit(distinct), named, periods) &&
      any(values != values[first], na.rm = TRUE)
  }
  names(table)[as.logical(Map(is_periods, table, names(table), named))]
}

looks_like_periods <- function(distinct, named, periods) {
  if (is.numeric(distinct) && any((12 * distinct + 1e-6) %% 1 > 1e-3)) {
    return(FALSE)
  }
  times <- if (!named) parse_times(time_text(distinct))
  dated <- !is.null(times) && (!is.numeric(times) || all(times %in% 1900:2100))
  shared <- length(periods) > 1 && setequal(time_text(distinct), time_text(periods))
  named || dated || shared || inherits(distinct, "POSIXt")
}

# The period that holds each of some time stamps, such as a raster has, if the two share a
# day, a month or a year. NULL if they are not times of the calendar, or share none.
match_stamps <- function(values, frame, where) {
  stamps <- unique(values)
  sides <- lapply(list(stamps, frame$periods), calendar_text)
  if (any(lengths(sides) == 0)) {
    return(NULL)
  }
  widths <- c(day = 10, month = 7, year = 4)
  for (unit in names(widths)[widths <= min(nchar(unlist(sides)))]) {
    keys <- lapply(sides, substr, 1, widths[[unit]])
    period <- match(keys[[1]], keys[[2]])
    if (anyDuplicated(keys[[2]]) > 0 || !all(frame$design$period %in% period)) next
    if (anyDuplicated(period, incomparables = NA) > 0) break
    inform_user(
      "{.field {frame$time}} in {.arg {where}} is matched to the data by the {unit} that
       it falls in."
    )
    return(period[match(values, stamps)])
  }
  if (!identical(class(stamps), class(frame$periods))) stop_stamps(stamps, frame, where)
}

# "2007-03-31" for a date or a date-time, "2007-03" for a month, and "2007" for a year.
calendar_text <- function(times) {
  if (inherits(times, c("Date", "POSIXt"))) {
    return(format(times, "%Y-%m-%d"))
  }
  spelling <- read_spelling(time_text(times))
  kind <- trimws(spelling$kind %||% "")
  if (kind == "number" && all(spelling$times %in% 1800:2199)) {
    as.character(spelling$times)
  } else if (kind %in% c("day", "1 months")) {
    format(spelling$times, if (kind == "day") "%Y-%m-%d" else "%Y-%m")
  }
}

stop_stamps <- function(stamps, frame, where) {
  stop_input(c(
    "The periods of {.arg {where}} are of class {.cls {class(stamps)[1]}}, such as
     {format(stamps[1])}, and cannot be matched one to one with those of {.arg data}, such
     as {format(frame$periods[1])}.",
    i = "Give {.field {frame$time}} the same values in both. If {.arg {where}} has several
         times in a period, average them first."
  ))
}
