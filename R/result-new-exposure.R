# A fit's exposure, for rows other than those it was matched to.

# For each area and period (positions, or NA), a fitted row with its exposure, or NA.
exposure_rows <- function(fit, area, period) {
  design <- fit$design
  spans_periods <- any(design$period != design$period[match(design$unit, design$unit)])
  if (!has_time(fit) || spans_periods) {
    return(match(area, design$area))
  }
  match(domain_node(fit, "cell", area, period), domain_node(fit, "cell"))
}

# For the rows of a new `design`: the pollutants' `columns`, each row's `unit`, and the
# pollutants that are `given` in `data`. NULL if the fit has no exposure.
new_exposure_rows <- function(fit, design, data) {
  pollutants <- fit$exposure$pollutants
  if (is.null(pollutants)) {
    return(NULL)
  }
  rows <- exposure_rows(fit, design$area, design$period)
  given <- overriding_columns(fit, data, "newdata")
  refuse_rows(
    is.na(rows) & length(given) < length(pollutants),
    enumerate(setdiff(pollutants, given)), "newdata", "is unknown to the fit",
    "Add it as a column: the fit has no exposure for those areas and periods."
  )
  fitted <- pollutant_values(fit)
  columns <- lapply(stats::setNames(nm = pollutants), \(name) fitted[rows, name])
  for (name in given) columns[[name]] <- numeric_column(data, name, "exposure", "newdata")
  list(columns = columns, unit = fit$design$unit[rows], given = given)
}

overriding_columns <- function(fit, data, where) {
  given <- intersect(fit$exposure$pollutants, names(data))
  unused <- setdiff(intersect(fit$exposure$sources, names(data)), given)
  if (length(given) > 0) {
    inform_user("The fit's exposure is overridden by {.field {given}} in {.arg {where}}.")
  }
  if (length(unused) > 0) {
    inform_user(c(
      "{.field {unused}} in {.arg {where}} {?is/are} not used.",
      i = "Further pollutants enter as residuals: {fit$exposure$pollutants[-1]}.",
      i = as_they_are
    ))
  }
  given
}

# The `given` pollutants lose their errors, and a row with no unit gets a single cell.
with_known_exposure <- function(fit, given) {
  cells <- exposure_cells(fit$exposure)
  if (!is.null(cells)) {
    fit$design$unit[is.na(fit$design$unit)] <- length(cells$start)
    fit$exposure$cells <- list(
      start = c(cells$start, max(cells$start) + 1L),
      deviation = rbind(cells$deviation, 0), log_weight = c(cells$log_weight, 0)
    )
  } else if (setequal(given, fit$exposure$pollutants)) {
    fit$exposure <- NULL
  } else if (!is.null(fit$effects$errors)) {
    for (k in match(given, fit$exposure$pollutants)) fit$effects$errors[[k]][] <- 0
  }
  fit
}

# Each unit's value of a pollutant; 0 for a unit without rows.
unit_means <- function(fit, pollutant, size) {
  replace(numeric(size), fit$design$unit, pollutant_values(fit)[, pollutant])
}
