# Telling the user of settings that lie far from the data, or that the model does not
# read.

# `columns` are values for some of the model's variables. Far is a quarter of a variable's
# range beyond either end, or below zero if it never was.
report_far_values <- function(fit, columns, where) {
  data <- model_data(fit)
  for (name in intersect(names(columns), numeric_variables(fit))) {
    ends <- range(plain_column(data[[name]]))
    values <- plain_column(columns[[name]])
    if (!is.numeric(values) || anyNA(values)) next
    beyond <- pmax(ends[1] - values, values - ends[2]) / diff(ends)
    beyond[values < 0 & ends[1] >= 0] <- Inf
    if (any(beyond > 0.25, na.rm = TRUE)) {
      inform_user(
        "With {.arg {where}}, {.field {name}} reaches
         {signif(values[order(-beyond, -abs(values))[1]], 4)},
         but its range in the data is
         {signif(ends[1], 4)} to {signif(ends[2], 4)}. So the result is extrapolated."
      )
    }
  }
}

# A new column whose name is all but that of a variable was probably meant to replace it.
report_alike_columns <- function(fit, data, where) {
  new <- data[setdiff(names(data), c(names(model_data(fit)), names(fit$labels)))]
  for (name in c(covariate_names(fit), zero_covariates(fit), fit$exposure$pollutants)) {
    alike <- alike_names(name, new)
    if (length(alike) > 0) {
      warn_user(
        "{.field {alike}} in {.arg {where}} {?is/are} not used. The model's variable is
         called {.field {name}}."
      )
    }
  }
}

# The columns that a `scenario` changes, but that are not among those `used`.
report_unused_changes <- function(fit, scenario, used) {
  fitted <- c(fit$data, fit$labels)
  unused <- Filter(function(name) {
    !same_values(scenario[[name]], fitted[[name]])
  }, setdiff(intersect(names(scenario), names(fitted)), c(used, fit$area, fit$time)))
  if (length(unused) > 0) {
    inform_user(
      "{.arg scenario} changes {.field {unused}}, which {?is/are} not used: only the
       model's covariates can change, and offsets and trials stay as they were."
    )
  }
}

# Stops if a result would take more than so many contrasts.
check_contrast_count <- function(size, work) {
  most <- 1e4
  if (size > most) {
    stop_input(c(
      paste(work, "{format_count(size)} points, and the limit is {format_count(most)}."),
      i = "Give fewer values."
    ))
  }
}
