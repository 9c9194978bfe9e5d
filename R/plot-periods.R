# The panels of a map: one for each chosen period.

# The positions in `periods` of the values in `time`; 1 for a fit without periods.
choose_periods <- function(fit, time) {
  if (is.null(time)) {
    return(seq_len(max(length(fit$periods), 1)))
  }
  if (!has_time(fit)) {
    stop_input("{.arg time} must be NULL, because the fit has no periods.")
  }
  ok <- (is.atomic(time) || inherits(time, "POSIXlt")) && length(time) > 0
  check_that(ok, time, "time", "one or more of the fit's periods")
  text <- time_text(time)
  chosen <- match(text, time_text(fit$periods))
  chosen[is.na(chosen)] <- match(text[is.na(chosen)], period_labels(fit))
  if (anyNA(chosen)) {
    stop_input(c(
      "{.arg time} has {enumerate(text[is.na(chosen)])}, not among the fit's periods.",
      i = "Choose from: {enumerate(period_labels(fit), 20)}."
    ))
  }
  sort(unique(chosen))
}

# The rows of `shapes` whose `period` is among `shown`, with their panel as `time`.
in_panels <- function(shapes, fit, period, shown) {
  if (!has_time(fit)) {
    return(shapes)
  }
  shapes$time <- factor(period, shown, period_labels(fit)[shown])
  shapes[period %in% shown, ]
}
