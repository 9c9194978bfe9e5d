# The rate of each row's stratum, for indirect standardisation.

check_rate_options <- function(rates, per, by_period, time) {
  check_positive(per, "per")
  check_flag(by_period, "by_period")
  if (is.null(rates) && per != 1) {
    stop_input("{.arg per} is the unit of {.arg rates}. Give both, or neither.")
  }
  if (by_period && (is.null(time) || !is.null(rates))) {
    stop_input(c(
      "{.arg by_period} needs {.arg time}, and is for internal rates only.",
      i = "For reference rates that change, give {.arg rates} the {.arg time} column."
    ))
  }
}

# The column `name`, passed as `arg`, as numbers that are finite and not negative.
read_amounts <- function(data, name, arg, where) {
  values <- data[[check_column(name, data, arg, where)]]
  check_that(is.numeric(values) && NCOL(values) == 1, values, name, "a numeric column")
  refuse_rows(
    !is.finite(values) | values < 0, name, where, "is missing, infinite or negative",
    "Give each row a number that is 0 or more."
  )
  as.double(values)
}

# A label for each row of `columns`, such as 'age "0-4" sex "f"'.
stratum_labels <- function(columns) {
  labels <- lapply(names(columns), function(name) {
    paste(name, quote_ids(area_ids(columns[[name]])))
  })
  if (length(labels) == 0) rep("all", nrow(columns)) else do.call(paste, labels)
}

internal_rates <- function(columns, counts, people, cases) {
  if (is.null(counts)) {
    stop_input("Give {.arg cases} for internal rates, or reference {.arg rates}.")
  }
  refuse_rows(
    !(counts[, 1] == counts[, 2]) %in% TRUE, cases, "data", "is missing or censored",
    "Internal rates need every count. Give reference `rates` instead."
  )
  labels <- stratum_labels(columns)
  stratum <- match(labels, unique(labels))
  totals <- unname(rowsum(cbind(counts[, 1], people), stratum))[stratum, , drop = FALSE]
  refuse_rows(
    counts[, 1] > 0 & totals[, 2] == 0, cases, "data",
    "has cases in a stratum with no population",
    "Correct the population, or merge that stratum with another."
  )
  ifelse(totals[, 2] > 0, totals[, 1] / totals[, 2], 0)
}

reference_rates <- function(data, rates, keys) {
  rates <- plain_data(check_data_frame(rates, "rates"))
  check_model_columns(rates, c(keys, "rate"), "rates", "each stratum's rate needs")
  rate <- read_amounts(rates, "rate", "rates", "rates")
  known <- stratum_labels(rates[keys])
  refuse_rows(
    duplicated(known), "rate", "rates", "repeats a stratum",
    "Give each stratum one row, and name every column that defines it in `strata`."
  )
  rate[match_strata(stratum_labels(data[keys]), known)]
}

match_strata <- function(labels, known) {
  rows <- which(!labels %in% known)
  if (length(rows) > 0) {
    stop_input(c(
      "{.arg rates} has no rate for {enumerate(unique(labels[rows]), 3)}
       ({name_rows(rows)} of {.arg data}).",
      i = "Add those strata, or spell them as {.arg rates} does: {enumerate(known, 3)}."
    ))
  }
  match(labels, known)
}

# Rates per 100,000 read as rates per person expect more cases than there are people.
check_rate_unit <- function(rate, people) {
  if (sum(rate * people) > sum(people)) {
    warn_user(c(
      "{.arg rates} imply more cases than people.",
      i = "If they are per 100,000, set {.code per = 1e5}."
    ))
  }
}
