# The periods of new data, as positions that may run past the fit's last.

# A spatial field needs no period, so one that it has not seen is NA.
row_periods <- function(fit, data) {
  temporal <- is_temporal(fit$field)
  if (!has_time(fit) || (!temporal && !fit$time %in% names(data))) {
    return(rep(NA_integer_, nrow(data)))
  }
  check_model_columns(data, fit$time, "newdata")
  period <- step_positions(data[[fit$time]], fit$periods, fit$time, "newdata", temporal)
  read <- c(model_variables(fit), gather_variables(fit$terms, "index"))
  reads_time <- !is.null(fit$design[["panel"]]) ||
    fit$time %in% unlist(lapply(read, mentions))
  if (anyNA(period) && !reads_time) {
    inform_user(c(
      "No term of the model changes with {.field {fit$time}}, so the new periods in
       {.arg newdata} are predicted just as the fitted ones are.",
      i = "For a forecast, add a field in time, such as {.fn field_trend}."
    ))
  }
  period
}

# The positions of `values` among the evenly spaced `periods`. If `continued`, they must
# be those or later ones; otherwise any other is NA.
step_positions <- function(values, periods, name, where, continued = TRUE) {
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  check_complete(values, name, where)
  period <- match_times(values, periods)
  if (continued && anyNA(period)) {
    ahead <- steps_ahead(periods, values[is.na(period)], name)
    check_steps_ahead(max(ahead, 0, na.rm = TRUE), length(periods), name, where)
    period[is.na(period)] <- length(periods) + as.integer(ahead)
    refuse_rows(
      is.na(period), name, where, "is neither a fitted period nor a later one",
      paste0(
        "Continue the even spacing of ", enumerate(distinct_labels(periods)),
        ". For a factor, add later periods as further levels."
      )
    )
  }
  period
}

check_steps_ahead <- function(ahead, fitted, name, where) {
  most <- 1e4
  reach <- "{.field {name}} in {.arg {where}} runs {format_count(ahead)} periods beyond
    the {fitted} that were fitted"
  if (ahead > most) {
    stop_input(c(
      paste0(reach, ", and the limit is {format_count(most)}."),
      i = "Check that it is written as in the fit."
    ))
  }
  if (ahead > fitted) {
    inform_user(paste0(reach, ". So far ahead, a forecast is mostly its prior."))
  }
}

# How many whole steps each of `times` lies after the last of `periods`, or NA.
steps_ahead <- function(periods, times, name) {
  size <- length(periods)
  position <- joint_positions(periods, times, name)
  if (size < 2 || is.null(position)) {
    return(NA_integer_)
  }
  steps <- (position - position[size]) / (position[size] - position[size - 1])
  even <- isTRUE(all(abs(diff(steps[seq_len(size)]) - 1) < 1e-6))
  steps <- steps[-seq_len(size)]
  whole <- abs(steps - round(steps)) < 1e-6
  ifelse(even & whole & steps > 0.5, round(steps), NA)
}

# The positions of `periods` and then `times` on one scale; NULL if they share none.
joint_positions <- function(periods, times, name) {
  if (inherits(periods, "POSIXct") && inherits(times, "POSIXct")) {
    all <- c(periods, times)
    return(time_scale(unique(all), name)$position[match(all, unique(all))])
  }
  text <- c(time_text(periods), time_text(times))
  parsed <- parse_times(text)
  if (!is.null(parsed)) {
    return(time_scale(parsed, name)$position)
  }
  if (is.factor(times)) {
    match(text, union(time_text(periods), later_levels(periods, times)))
  }
}

later_levels <- function(periods, times) {
  last <- match(time_text(periods)[length(periods)], levels(times))
  if (!is.na(last)) levels(times)[-seq_len(last)]
}
