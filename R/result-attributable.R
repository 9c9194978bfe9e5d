#' Cases avoided under a scenario
#'
#' For each posterior draw, the expected cases in the fitted rows less those expected had
#' the covariates been as in the scenario. Offsets, trials and random effects stay as they
#' are. Reading the result as cases *avoided* assumes that the fitted effect is causal.
#'
#' A variable is changed wherever the model uses it: in splines, interactions, smooths and
#' varying slopes too. Rows keep their areas, periods and groups. A summary such as the
#' `mean(x)` in `I(x - mean(x))` keeps its fitted value. A term that cannot be worked out
#' row by row, such as `rank(x)`, is refused if the scenario changes it.
#'
#' Rules apply in the order `proportion`, `reduction`, `cap`. A message says if a scenario
#' changes nothing, changes a column that is not used, or takes a variable beyond its
#' fitted range by over a quarter of that range.
#'
#' @section Exposures:
#' * Under the aggregate model of [exposure_within()], each cell is changed, so a cap
#'   helps an area whose mean is already below it. The ecological model has only means.
#' * Under [exposure_uncertain()], each draw of the true exposure is changed.
#' * If further pollutants enter as residuals (see [exposure_uncertain()]), those stay
#'   fixed. Lowering the first pollutant then lowers the others too, by as much as their
#'   regressions on it predict.
#' * A pollutant's column in a `scenario` data frame sets its mean, and keeps its spread
#'   or errors.
#'
#' @param fit An `lcar_fit` from [fit_car()], of any family but the Gaussian.
#' @param scenario A data frame with the fitted rows, in order, whose columns replace the
#'   fit's covariates; or a list with any of `cap`, `reduction` and `proportion`; or
#'   `NULL` if those are given as arguments.
#' @param cap Named numeric vector of upper limits, such as `c(pm10 = 10)`, or `NULL`.
#' @param reduction Named numeric vector of amounts to subtract, or `NULL`.
#' @param proportion Named numeric vector of shares to remove, from 0 to 1, or `NULL`.
#' @param level Number between 0 and 1: the probability inside the intervals.
#' @param by Character vector of columns of the data, to sum within each of their groups;
#'   or a vector with a group for each row; or `NULL`.
#' @param map,own_names As in [area_risk()], for the table of `areas`.
#' @return A list of class `lcar_attributable`, with two data frames: `total`, of one
#'   row, and `areas`, with a row per `area` in the data, summed over any periods. Both
#'   have `cases` (fitted), and the `estimate`, `lower` and `upper` of the cases avoided,
#'   which are negative if the scenario adds cases. `total` adds their share of all cases:
#'   `fraction`, `fraction_lower` and `fraction_upper`. With `by` there is a third,
#'   `groups`, which has the `by` columns and then those of `total`; they are `NA` if the
#'   group's rows only supply lags. `changes` has each changed `variable`'s mean `change`,
#'   and its new `highest` value. `print()` returns `x`, invisibly. `plot()` gives a
#'   ggplot2 object of the groups: a line over any periods, and otherwise a forest plot.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   area = "zone", method = "laplace", seed = 1)
#' attributable_cases(fit, cap = c(pm10 = 12))
#' head(attributable_cases(fit, proportion = c(pm10 = 0.1))$areas)
#' plot(attributable_cases(fit, cap = c(pm10 = 12), by = fit$data$jsa > 5))
#' @export
attributable_cases <- function(fit, scenario = NULL, cap = NULL, reduction = NULL,
                               proportion = NULL, level = 0.95, by = NULL, map = NULL,
                               own_names = !is.null(map)) {
  fit <- check_fit(fit)
  in_form <- area_table_form(fit, map, own_names)
  check_probability(level, "level")
  if (!family_record(fit$family)$counts) {
    stop_input(c(
      "A {family_record(fit$family)$label} fit has no cases to attribute.",
      i = "Use {.fn predict} with {.arg newdata} for the change in its mean."
    ))
  }
  rules <- list(cap = cap, reduction = reduction, proportion = proportion)
  by <- check_quoted(by, "by") %||% outcome_column(fit)
  groups <- row_groups(fit, by)
  changed <- under_scenario(fit, scenario, Filter(Negate(is.null), rules))
  report_panel_scenario(fit)
  report_few_draws(fit)
  outcome <- row_outcomes(fit)
  units <- distinct_rows(list(outcome, match(fit$design$area, fit$design$area)))
  by_area <- avoided_cases(fit, changed, units$node, level)
  areas <- data.frame(area = fit$graph$ids[fit$design$area[units$first]])
  result <- list(
    total = by_area$total,
    areas = in_form(
      cbind(with_outcomes(areas, fit, outcome[units$first]), by_area$groups[1:4])
    ),
    level = level
  )
  result$time <- fit$time
  result$changes <- scenario_changes(fit, changed)
  if (!is.null(by)) {
    by_group <- avoided_cases(fit, changed, groups$group, level)$groups
    result$groups <- with_labels(by_group, groups$labels, first = TRUE)
  }
  structure(result, class = "lcar_attributable")
}

# For each numeric `variable` that a scenario changes: its mean `change` over the rows,
# and its new `highest` value.
scenario_changes <- function(fit, changed) {
  variables <- sort(numeric_variables(fit), method = "radix")
  before <- lapply(model_data(fit)[variables], as.double)
  after <- lapply(model_data(changed)[variables], as.double)
  differs <- !as.logical(Map(same_values, before, after))
  data.frame(
    variable = variables[differs],
    change = vapply(Map(`-`, after, before)[differs], mean, 0),
    highest = vapply(after[differs], max, 0), row.names = NULL
  )
}

# The tables of the `total` and of the `groups`. A large group is summed in pieces, and
# one whose rows all lack a lag has no result.
avoided_cases <- function(fit, changed, group, level) {
  sum_draws <- function(model, rows) {
    sums <- matrix(0, length(fit$effects$draw), max(group[rows]) - min(group[rows]) + 1)
    for (piece in row_chunks(fit, rows)) {
      own <- sort(unique(group[piece])) - min(group[rows]) + 1
      means <- t(mean_draws(model, piece))
      means[piece %in% fit$design[["panel"]]$incomplete, ] <- 0
      sums[, own] <- sums[, own] + t(rowsum(means, group[piece]))
    }
    sums
  }
  parts <- lapply(area_chunks(fit, group = group), function(rows) {
    cases <- sum_draws(fit, rows)
    avoided <- cases - sum_draws(changed, rows)
    list(
      table = case_table(fit, cases, avoided, level),
      totals = cbind(rowSums(cases), rowSums(avoided))
    )
  })
  totals <- Reduce(`+`, lapply(parts, `[[`, "totals"))
  groups <- do.call(rbind, lapply(parts, `[[`, "table"))
  counted <- group[!seq_along(group) %in% fit$design[["panel"]]$incomplete]
  groups[!seq_len(nrow(groups)) %in% counted, ] <- NA
  list(
    total = case_table(fit, totals[, 1, drop = FALSE], totals[, 2, drop = FALSE], level),
    groups = groups
  )
}

case_table <- function(fit, cases, avoided, level) {
  table <- data.frame(
    cases = unname(colMeans(cases)), kept_estimates(fit, avoided, level)
  )
  # An area with no data can have a mean that overflows, or underflows to zero.
  shares <- replace(avoided / cases, cases == 0, 0)
  table[c("fraction", "fraction_lower", "fraction_upper")] <-
    kept_estimates(fit, shares, level)
  table
}

#' @rdname attributable_cases
#' @param x An `lcar_attributable`.
#' @param ... Must be empty.
#' @export
print.lcar_attributable <- function(x, ...) {
  check_unused(list(...), "print()")
  total <- x$total
  interval <- function(values, unit = "") {
    with_range(paste0(format_signif(unlist(values), 3), unit))
  }
  cat("Cases avoided, with ", format_percent(x$level), " credible intervals\n", sep = "")
  print_labelled(indent = "  ", c(
    Total = interval(total[c("estimate", "lower", "upper")]),
    Share = paste(
      interval(100 * total[c("fraction", "fraction_lower", "fraction_upper")], "%"),
      "of", format_count(total$cases), "cases"
    )
  ))
  if (!is.null(x$groups)) {
    cat("\nBy group (all columns are in `$groups`):\n")
    print(utils::head(x$groups, c(20, -2)), digits = 3, row.names = FALSE)
    if (nrow(x$groups) > 20) cat("and", nrow(x$groups) - 20, "more.\n")
  }
  cat("\nThe areas that change most (all are in `$areas`):\n")
  largest <- utils::head(x$areas[order(-abs(x$areas$estimate)), ], 5)
  print(largest, digits = 3, row.names = FALSE)
  invisible(x)
}
