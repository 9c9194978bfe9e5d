#' Exposure-response curve
#'
#' The risk at each of some values of a covariate, relative to the risk at a reference
#' value. It includes every term that uses the covariate: smooths, splines,
#' transformations, interactions and varying slopes. If the curve differs from row to
#' row, the log relative risk is averaged over the rows of the data.
#'
#' A binomial fit gives odds ratios, and a Gaussian fit differences in the mean. For the
#' aggregate model of [exposure_within()], the curve is that of one person's
#' concentration.
#'
#' @inheritParams relative_risk
#' @param term String: a numeric covariate or pollutant. For `s(pm10)` or `log(pm10)` it
#'   is `"pm10"`.
#' @param values Numeric vector of its values; or `NULL` for 101 across its range, and the
#'   reference. Values beyond the range are extrapolated, with a message.
#' @param reference Number: the value to compare with; or `NULL` for the median.
#' @param at Named list of values to set other covariates to in every row, or `NULL`.
#'   There is a curve for each combination.
#' @param by Character vector of columns of the data, for a curve in each of their groups;
#'   or a vector with a group for each row; or `NULL`.
#' @return A data frame with a row per `value`: `estimate` (the posterior mean of the
#'   relative risk), and `lower` and `upper` (its equal-tailed credible interval). The
#'   columns of `at` and `by` come last.
#' @seealso `plot(fit, "response")` draws it. See [formula_terms] for smooths.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + s(pm10) + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' exposure_response(fit, "pm10", values = 11:16, reference = 11)
#' plot(fit, "response", reference = 11)
#' @export
exposure_response <- function(fit, term, values = NULL, reference = NULL, level = 0.95,
                              at = NULL, by = NULL) {
  fit <- check_fit(fit)
  check_supplied(missing(term), "term", "the name of a numeric covariate")
  check_curve_variable(fit, check_quoted(term, "term"), "term")
  check_probability(level, "level")
  fitted <- plain_column(model_data(fit)[[term]])
  values <- check_no_units(values, "values")
  reference <- check_no_units(reference, "reference")
  reference <- check_number(reference %||% stats::median(fitted), "reference")
  values <- values %||% sort(
    unique(c(seq(min(fitted), max(fitted), len = 101), reference))
  )
  check_that(are_numbers(values), values, "values", "finite numbers")
  if (term %in% names(at)) {
    stop_input("{.arg at} cannot set {.field {term}}. Use {.arg values} for that.")
  }
  check_contrast_count(
    length(values) * nrow(at_grid(fit, at)), "With these {.arg values}, the curves have"
  )
  report_extrapolation(c(reference, values), fitted, term)
  curves <- over_settings(fit, at, by, function(others, group) {
    setting <- function(value, where) {
      column_setting(fit, replace(others, term, value), where)
    }
    before <- setting(reference, if (length(others) > 0) "at" else "reference")
    to <- function(value) {
      predictor_contrast(fit, before, setting(value, "values"), group, "values")
    }
    values <- as.double(values)
    if (is_straight_in(fit, term)) {
      span <- max(abs(c(values, fitted) - reference), 1e-8)
      contrast <- scale_contrast(to(reference + span), (values - reference) / span)
      value <- rep(values, each = max(group))
      return(data.frame(value, contrast_effects(fit, contrast, level)))
    }
    do.call(rbind, lapply(values, function(value) {
      data.frame(value, contrast_effects(fit, to(value), level))
    }))
  })
  if (any(curves$value != reference & curves$lower == curves$upper)) {
    inform_user(
      "Between {signif(reference, 4)} and some of the {.arg values}, {.field {term}}
       changes nothing that the model reads. The curve is flat there by assumption."
    )
  }
  curves
}

# Whether the model reads a covariate only once, as it is or over an area's periods, and
# through no curve. One contrast then gives the whole line.
is_straight_in <- function(fit, covariate) {
  reads <- function(variables) {
    names(Filter(function(expression) covariate %in% mentions(expression), variables))
  }
  curved <- Filter(function(term) is.null(term[["by"]]), fit$terms)
  is_plain <- function(call) identical(call$source, as.name(covariate))
  straight <- c(covariate, names(Filter(is_plain, fit$design[["panel"]]$calls)))
  read <- reads(model_variables(fit))
  length(read) <= 1 && all(read %in% straight) &&
    length(reads(gather_variables(curved, "variables"))) == 0
}

check_curve_variable <- function(fit, variable, arg) {
  known <- numeric_variables(fit)
  if (length(known) == 0) {
    stop_input("The model has no numeric covariate, so there is no curve.")
  }
  check_choice(variable, known, arg)
}

report_extrapolation <- function(values, fitted, name) {
  beyond <- unique(values[values < min(fitted) | values > max(fitted)])
  if (length(beyond) > 0) {
    inform_user(
      "The curve is extrapolated to {enumerate(signif(beyond, 4))}: {.field {name}} runs
       from {signif(min(fitted), 4)} to {signif(max(fitted), 4)} in the data."
    )
  }
}
