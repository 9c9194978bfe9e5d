#' Expected counts by indirect standardisation
#'
#' An area's expected count is the sum, over strata such as age and sex, of its
#' population times the stratum's rate. Its logarithm is the usual offset of [fit_car()].
#'
#' Without `rates`, each stratum's rate is that of all the data, so the expected counts
#' add up to the observed ones. Rows that share an area, period and stratum are added,
#' and a stratum without a row has no population.
#'
#' With `rates`, `cases` may hold missing or [censored()] counts. An area's total is then
#' missing or censored too. A censored total has no `sir`, and its interval runs from the
#' lower limit for its least count to the upper limit for its greatest.
#'
#' @section Subtotals:
#' Published tables often have rows that total others. A row is left out, with a message,
#' if a column calls it a total ("All", "Total", "All ages", "Persons", or a blank
#' stratum, area or period), and its population is within 1% of the sum of its parts. So
#' are the notes at the foot of a CDC WONDER export. It is an error if such a label and
#' the population disagree, if an age band contains other bands, or if a stratum always
#' equals the sum of the rest. An area that equals the sum of the rest, such as a row for
#' the whole country, gets a warning.
#'
#' @param data A data frame with a row per area and stratum, and period if there are
#'   several.
#' @param cases A string, the name of the column of counts; or, with `rates`, `NULL` to
#'   get the expected counts alone.
#' @param population A string, the name of the column of people or person-years at risk.
#' @param strata A character vector, the names of the columns that define the strata; or
#'   `NULL` for one crude rate.
#' @param area A string, the name of the column of area identifiers.
#' @param time A string, the name of the column of periods; or `NULL`.
#' @param rates A data frame of reference rates, with the `strata` columns, a column
#'   `rate`, and the `time` column if they change; or `NULL` for internal rates.
#' @param per A number: `rates` are cases per this many people, such as `1e5`.
#' @param by_period A logical: find internal rates for each period separately? That takes
#'   the overall trend out of the ratios.
#' @param level A number between 0 and 1: the coverage of the interval.
#' @param subtotals A string: `"drop"` looks for subtotals, and `"keep"` counts every row.
#' @return A data frame with a row per area and period, sorted by period and then area:
#'   the `area` and `time` columns, `observed`, `expected`, their ratio `sir`, and its
#'   exact Poisson limits `lower` and `upper`, which treat `expected` as known. The last
#'   three are `NA` where `expected` is zero.
#' @examples
#' strata <- data.frame(
#'   zone = rep(c("a", "b"), each = 2), age = c("young", "old"),
#'   deaths = c(2, 30, 5, 12), people = c(1000, 500, 3000, 300)
#' )
#' expected_counts(strata, "deaths", "people", strata = "age", area = "zone")
#'
#' national <- data.frame(age = c("young", "old"), rate = c(150, 5000))
#' expected_counts(strata, "deaths", "people", "age", "zone", rates = national, per = 1e5)
#' @export
expected_counts <- function(data, cases, population, strata, area, time = NULL,
                            rates = NULL, per = 1, by_period = FALSE, level = 0.95,
                            subtotals = "drop") {
  check_supplied(missing(cases), "cases", "the name of the column of counts")
  check_supplied(missing(population), "population", "the name of its column")
  check_supplied(missing(strata), "strata", "column names, or NULL for a crude rate")
  check_supplied(missing(area), "area", "the name of the column of area identifiers")
  given <- check_data_frame(as_shapes(data), "data")
  check_probability(level, "level")
  check_rate_options(rates, per, by_period, time)
  check_choice(subtotals, c("drop", "keep"), "subtotals")
  data <- plain_data(given)
  check_strata_columns(data, strata, area, time)
  if (!is.null(check_quoted(cases, "cases"))) check_column(cases, data, "cases")
  dropped <- if (subtotals == "drop") {
    subtotal_rows(data, c(area, time, strata), area, population, cases)
  }
  # Those rows become empty copies of another, so that errors name the user's own rows.
  source <- seq_len(nrow(data))
  source[dropped] <- c(setdiff(source, dropped), 1)[1]
  data <- new_table(lapply(data, take_rows, source), length(source))
  for (name in c(strata, time)) check_complete(area_ids(data[[name]]), name, "data")
  people <- replace(read_amounts(data, population, "population", "data"), dropped, 0)
  counts <- if (!is.null(cases)) read_cases(data, cases)
  if (!is.null(counts)) counts[dropped, ] <- 0
  rate <- if (is.null(rates)) {
    internal_rates(data[c(strata, if (by_period) time)], counts, people, cases)
  } else {
    reference_rates(data, rates, c(strata, intersect(time, names(rates)))) / per
  }
  if (!is.null(rates) && missing(per)) check_rate_unit(rate, people)
  cell <- area_period_cells(data, area, time)
  first <- source[match(seq_len(max(cell)), cell)]
  result <- list2DF(lapply(c(unclass(given))[c(area, time)], take_rows, first))
  expected <- as.vector(rowsum(people * rate, cell))
  totals <- if (!is.null(counts)) unname(rowsum(counts, cell))
  cbind(result, incidence_ratios(totals, expected, level))
}

check_strata_columns <- function(data, strata, area, time) {
  check_column(area, data, "area")
  if (!is.null(check_quoted(time, "time"))) check_column(time, data, "time")
  for (name in check_quoted(strata, "strata")) check_column(name, data, "strata")
  taken <- intersect(c(area, time), c("observed", "expected", "sir", "lower", "upper"))
  if (length(taken) > 0 || anyDuplicated(c(strata, area, time)) > 0) {
    stop_input(c(
      "{.arg strata}, {.arg area} and {.arg time} must name different columns, and none
       that the result adds.",
      i = "They are {.field {c(strata, area, time)}}."
    ))
  }
}

# A matrix of each row's least and greatest count.
read_cases <- function(data, cases) {
  values <- data[[check_column(cases, data, "cases")]]
  if (is_censored(values)) {
    return(censored_bounds(values)[, 1:2, drop = FALSE])
  }
  matrix(read_counts(values, cases, "data"), length(values), 2)
}

# Each row's position among the areas and periods that occur.
area_period_cells <- function(data, area, time) {
  ids <- complete_ids(data[[area]], "data")
  areas <- unique(ids)
  position <- match(ids, areas[order_ids(areas)])
  key <- pair_key(read_times(data, time, FALSE)$period, position, length(areas))
  match(key, sort(unique(key)))
}

# Garwood's interval. `totals` holds each area's least and greatest count.
incidence_ratios <- function(totals, expected, level) {
  if (is.null(totals)) {
    return(data.frame(expected))
  }
  least <- totals[, 1]
  most <- totals[, 2]
  scale <- replace(expected, expected == 0, NA)
  data.frame(
    observed = if (any(least < most, na.rm = TRUE)) censored(least, most) else least,
    expected = expected,
    sir = ifelse(least == most, least / scale, NA_real_),
    lower = stats::qgamma((1 - level) / 2, least) / scale,
    upper = stats::qgamma((1 + level) / 2, most + 1) / scale
  )
}
