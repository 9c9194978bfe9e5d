#' Relative risks of the covariates
#'
#' The factor by which risk is multiplied when a covariate rises by an increment and the
#' others stay as they are. The covariate rises wherever the model uses it: in
#' interactions, smooths and varying slopes too. If its effect then differs from row to
#' row, the log relative risk is averaged over the rows of the data.
#'
#' By default the increment is the covariate's standard deviation, as in Lee, Rushworth
#' and Sahu (2014), or 1 if it holds only zeros and ones. A transformed covariate, such as
#' `log(pm10)`, rises on the transformed scale; name `pm10` in `increment` for a rise in
#' its own units. The pollutant of [exposure_within()] has the SD of the areas' mean
#' concentrations.
#'
#' A factor, ordered or not, has a row for each level against the first (or against the
#' baseline of its treatment contrasts). The row of an interaction, such as `pm10:jsa`, is
#' for its coefficient alone: it is a ratio of relative risks. If `increment` names
#' any of its covariates, its increment is the product of theirs; and otherwise the SD of
#' their product.
#'
#' One number says little about a curve: see [exposure_response()]. A covariate in a
#' smooth gets its average effect over the data. One in a spline or polynomial is left
#' out, with a message, unless `increment` names it.
#'
#' A lagged covariate's row is its cumulative effect over all the lags, and a mixture's
#' pollutants rise by their interquartile ranges: see [exposure_terms].
#'
#' A binomial fit gives odds ratios. A Gaussian fit has no ratios; use [confint()] or
#' [exposure_response()].
#'
#' @param fit An `lcar_fit`, from [fit_car()].
#' @param increment Named numeric vector of increments in the covariates' own units, such
#'   as `c(pm10 = 5)`, or `NULL`. The names are those of covariates or of [coef()]. Terms
#'   not named keep their default. A negative increment is a reduction.
#' @param level Number between 0 and 1: the probability inside the interval.
#' @param at Named list of values to set covariates to in every row, such as
#'   `list(jsa = c(2, 8))`, or `NULL`. There is a result for each combination, or for each
#'   row if it is a data frame. The covariate that rises starts from its value here.
#' @param by Character vector of columns of the data, to average within each of their
#'   groups; or a vector with a group for each row; or `NULL`. With the `area` column,
#'   this gives each area's own effect. With lags, `"lag"` gives each lag's effect.
#' @param together Character vector of covariates, to add a row in which they all rise at
#'   once; or `TRUE` for those in `increment`, or if that names fewer than two, for those
#'   of the model's mixture; or `FALSE`.
#' @param versus One value of the `by` column, to give each group's relative risk divided
#'   by that group's; or `NULL`. `measure` then says so.
#' @param estimate String: `"mean"` for the posterior mean of the relative risk; or
#'   `"log_mean"` for the exponential of its logarithm's mean, like `exp(coef())`. The
#'   latter is smaller, but the two differ much only if the interval is wide.
#' @return A data frame with a row per `term`: its `increment`, `estimate` (the posterior
#'   mean of the relative risk), and `lower` and `upper` (its equal-tailed credible
#'   interval). For a binomial fit a column `measure` says `"odds ratio"`. The columns of
#'   `at` and `by` come last. The row for `together` has an `increment` of `NA`.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 * jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' relative_risk(fit)
#' relative_risk(fit, increment = c(pm10 = 5), at = list(jsa = c(2, 8)))
#' relative_risk(fit, increment = c(pm10 = 5, jsa = 1), together = TRUE)
#' @export
relative_risk <- function(fit, increment = NULL, level = 0.95, at = NULL, by = NULL,
                          together = FALSE, versus = NULL, estimate = "mean") {
  fit <- check_fit(fit)
  check_choice(estimate, c("mean", "log_mean"), "estimate")
  check_probability(level, "level")
  link <- link_record(fit$family$link)
  if (!link$ratio) {
    stop_input(c(
      "A {family_record(fit$family)$label} fit has no relative risks: its coefficients are
       differences in means.",
      i = "Use {.fn coef} and {.fn confint}, or {.fn exposure_response}."
    ))
  }
  rises <- model_rises(fit, c(names(increment), if (is.character(together)) together))
  if (!is.null(increment)) check_increment(increment, names(rises))
  joined <- check_together(together, increment, rises, fit)
  rises <- choose_rises(rises, increment, union(names(increment), joined))
  report_rises(rises)
  report_far_rises(fit, rises[names(increment)], at)
  compared <- if (is.null(versus)) identity else ratios_to(fit, by, versus)
  summarise <- function(fit, contrast, level) {
    contrast_effects(fit, compared(contrast), level, estimate == "log_mean")
  }
  measure <- if (is.null(versus)) link$measure else paste("ratio to", area_ids(versus))
  by_lag <- identical(by, "lag") && length(lag_calls(fit)) > 0
  if (by_lag && length(joined) > 0) {
    stop_input('{.arg together} cannot be used with {.code by = "lag"}.')
  }
  if (!by_lag) report_negative_lags(fit)
  over_settings(fit, at, if (!by_lag) by, function(values, group) {
    risks <- if (by_lag) {
      lag_table(fit, rises, level, values, summarise)
    } else {
      effect_table(fit, rises, level, values, group, joined, summarise)
    }
    risks$measure <- rep(measure, nrow(risks))
    risks
  })
}

# A function that takes from each group's contrast that of the group `versus`.
ratios_to <- function(fit, by, versus) {
  labels <- row_groups(fit, by)$labels
  if (length(labels) != 1) {
    stop_input(
      '{.arg versus} needs one column as {.arg by}, as in {.code by = "disease"}.'
    )
  }
  check_that(is.atomic(versus) && length(versus) == 1, versus, "versus", "one value")
  check_known(area_ids(versus), area_ids(labels[[1]]), "versus")
  reference <- rep(match(area_ids(versus), area_ids(labels[[1]])), nrow(labels))
  less <- function(weights) weights - weights[reference, , drop = FALSE]
  function(contrast) list(x = less(contrast$x), z = lapply(contrast$z, less))
}

# Sets the increments, and marks the rises that were `asked` for.
choose_rises <- function(rises, increment, asked = names(increment)) {
  for (name in intersect(names(increment), names(rises))) {
    rises[[name]]$increment <- increment[[name]]
  }
  given <- Filter(\(rise) rise$name %in% names(increment) && rise$kind != "column", rises)
  sizes <- vapply(given, function(rise) rise$increment, 0)
  names(sizes) <- vapply(given, function(rise) rise[["column"]] %||% rise$variable, "")
  for (name in setdiff(names(rises), names(increment))) {
    parts <- rises[[name]][["parts"]]
    shared <- intersect(names(parts), names(sizes))
    if (length(shared) > 0) {
      rises[[name]]$increment <- prod(replace(parts, shared, sizes[shared]))
    }
  }
  for (name in intersect(asked, showable(rises))) {
    rises[[name]][c("shown", "asked")] <- TRUE
  }
  rises
}

showable <- function(rises) {
  names(Filter(function(rise) !isTRUE(rise[["silent"]]), rises))
}

# A rise along a curve ends where the data may not reach. One along a line is only a unit.
report_far_rises <- function(fit, rises, at) {
  for (rise in rises) {
    name <- rise[["column"]]
    if (isTRUE(name %in% c(smoothed_names(fit), curved_names(fit)))) {
      start <- plain_column(at[[name]] %||% stats::median(model_data(fit)[[name]]))
      report_far_values(
        fit, stats::setNames(list(start + rise$increment), name), "increment"
      )
    }
  }
}

report_rises <- function(rises) {
  noted <- function(note) Filter(function(rise) identical(rise$note, note), rises)
  curved <- Filter(function(rise) !rise$shown || rise$kind == "column", noted("curve"))
  if (length(curved) > 0) {
    inform_user(c(
      "Columns of a spline or polynomial are not risks by themselves:
       {enumerate(names(curved))}.",
      i = "Name the covariate in {.arg increment} for its average effect, and see the
           whole curve with {.fn exposure_response}."
    ))
  }
  if (length(noted("product")) > 0) {
    inform_user(c(
      "Each covariate's risk includes its interactions. The rows for
       {enumerate(names(noted('product')))} are of those coefficients alone.",
      i = "Use {.arg at} or {.arg by} to see how a risk changes with another covariate."
    ))
  }
}

# `summarise` takes a contrast to its effects.
effect_table <- function(fit, rises, level, at = list(),
                         group = rep(1L, nrow(fit$design$x)), joined = NULL,
                         summarise = contrast_effects) {
  shown <- Filter(function(rise) rise$shown, rises)
  sets <- c(as.list(names(shown)), if (length(joined) > 0) list(joined))
  tables <- lapply(sets, function(names) {
    contrast <- possible_contrast(fit, shown[names], at, group)
    if (!is.null(contrast)) {
      data.frame(
        term = paste(names, collapse = " + "),
        increment = if (length(names) == 1) shown[[names]]$increment else NA_real_,
        summarise(fit, contrast, level)
      )
    }
  })
  none <- data.frame(
    term = character(), increment = double(), estimate = double(), lower = double(),
    upper = double()
  )
  do.call(rbind, c(list(none), tables))
}

# A rise that nobody asked for is left out if the formula cannot follow it.
possible_contrast <- function(fit, rises, at, group) {
  if (isTRUE(rises[[1]]$asked) || length(at) > 0) {
    return(rise_contrast(fit, rises, at, group))
  }
  tryCatch(rise_contrast(fit, rises, at, group), lcar_error = function(error) {
    inform_user(
      c("{.field {names(rises)}} is left out.", x = "{conditionMessage(error)}")
    )
    NULL
  })
}

# The names of the rises to join.
check_together <- function(together, increment, rises, fit) {
  if (isFALSE(together)) {
    return(NULL)
  }
  joined <- unique(if (isTRUE(together)) names(increment) else together)
  if (isTRUE(together) && length(joined) < 2) {
    joined <- union(mixed_pollutants(fit), joined)
  }
  ok <- is.character(joined) && length(joined) > 1
  expected <- "two or more covariates, or TRUE with two or more in `increment`"
  check_that(ok, together, "together", expected)
  check_known(joined, showable(rises), "together")
}

check_increment <- function(increment, terms) {
  check_no_units(increment, "increment")
  check_that(
    is.numeric(increment) && rlang::is_named(increment), increment, "increment",
    "a named numeric vector, such as `c(pm10 = 5)`"
  )
  if (length(terms) == 0) {
    stop_input("{.arg increment} must be NULL, because the model has no covariates.")
  }
  check_known(names(increment), terms, "increment")
  repeated <- unique(names(increment)[duplicated(names(increment))])
  if (length(repeated) > 0) {
    stop_input("{.arg increment} repeats {.val {repeated}}. Name each term once.")
  }
  unusable <- names(increment)[!is.finite(increment) | increment == 0]
  if (length(unusable) > 0) {
    stop_input("{.arg increment} must be finite and not zero for {.val {unusable}}.")
  }
}
