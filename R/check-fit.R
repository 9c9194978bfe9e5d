#' Can a fit's intervals be trusted?
#'
#' Quick checks of a fit, which [fit_car()] makes by itself unless `check = FALSE`. It
#' warns if one fails, and `print()`, `summary()` and [report_fit()] give the verdict. A
#' fit that was not checked, or is from an earlier release, is checked by this call.
#'
#' Each `check` has a `value`:
#'
#' * `"interval"`: the estimated coverage of the `term`'s 95% interval. It fails under
#'   85%, unless chance could explain that.
#' * `"trend"`: the z-score of a time trend that the `term` shares with the counts, and
#'   that the model does not adjust for. It fails over 4.
#' * `"spatial dependence"` and `"temporal dependence"`: the correlation of the residuals
#'   between neighbours, and between successive periods. It fails over 0.1, if its z-score
#'   is over 3.5.
#' * `"prior"`: a coefficient's posterior SD divided by its prior SD, which is near 1 if
#'   the data say little about it. It fails over 0.3, or over 0.95 if you gave an
#'   informative prior; and for a factor level with no cases.
#' * `"convergence"`: the largest R-hat. It fails if [summary()][summary.lcar_fit] finds a
#'   fault.
#'
#' The interval is checked for each numeric covariate and exposure that has a pattern in
#' space or time. That is a small [placebo_check()], so its coverage is rough: good to
#' about 4 percentage points near 95%, and 10 near 60%. It uses the areas' positions if
#' the field or the map has them, and otherwise only which areas are neighbours, which
#' detects fewer faults.
#'
#' No check can find an unmeasured confounder that is correlated with the exposure: see
#' [effect_by_scale()]. `vignette("choosing")` says how often the checks are right.
#'
#' @inheritParams relative_risk
#' @return A data frame of class `lcar_checks`, with `check`, `term` (`NA` for a check of
#'   the whole fit), `value`, `passed`, and `advice` (`NA` if it passed).
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, field_bym2(),
#'   area = "zone", seed = 1)
#' fit_checks(fit)
#' @export
fit_checks <- function(fit) {
  fit <- check_fit(fit)
  judged <- judge_fit(fit)
  checks <- rbind(
    fit[["checks"]] %||% run_checks(fit, getOption("mc.cores", 2)),
    check_row(
      "convergence", NA, max(judged$diagnostics$rhat), judged$converged,
      paste(judged$verdict, collapse = " ")
    )
  )
  structure(checks, class = c("lcar_checks", "data.frame"))
}

# The advice is too long for a column, and so goes below the table.
#' @export
print.lcar_checks <- function(x, ...) {
  print(as.data.frame(x)[names(x) != "advice"], ...)
  for (advice in unique(stats::na.omit(x[["advice"]]))) writeLines(c("", strwrap(advice)))
  invisible(x)
}

check_row <- function(check, term, value, passed, advice) {
  list2DF(list(
    check = check, term = as.character(term), value = as.double(value), passed = passed,
    advice = if (passed) NA_character_ else gsub("\\s+", " ", advice)
  ))
}

# Every check but that of convergence, which the fit's own verdict has.
run_checks <- function(fit, cores, regression = NULL) {
  with_private_seed(fit$sampling$seed, {
    map <- placebo_map(fit, known_points(fit))
    laws <- sapply(patterned_variables(fit, map), placebo_law, fit, map, simplify = FALSE)
    intervals <- lapply(names(laws), interval_probe, laws, fit, map, cores)
    trends <- Filter(Negate(is.null), lapply(names(laws), trend_probe, laws, fit))
    probed <- run_probes(fit, c(intervals, trends), cores, working_spec(fit, regression))
  })
  none <- list(check_row("", NA, NA, TRUE)[0, ])
  residuals <- dependence_checks(fit, map, probed, names(laws))
  do.call(rbind, c(none, probed$rows, residuals, prior_checks(fit)))
}

# The probes' `rows`, with the result of working_products(). They are solved together.
run_probes <- function(fit, probes, cores, spec) {
  columns <- lapply(probes, `[[`, "solved")
  owner <- rep(seq_along(columns), vapply(columns, ncol, 0))
  columns <- do.call(cbind, c(list(matrix(0, nrow(fit$data), 0)), columns))
  working <- working_products(fit, columns, 3, cores, spec)
  rows <- lapply(seq_along(probes), function(k) {
    working$products <- working$products[, owner == k, drop = FALSE]
    probes[[k]]$judge(probes[[k]], working)
  })
  c(working, list(rows = rows))
}

# Positions that are incomplete are of no use here.
known_points <- function(fit) {
  points <- fit[["points"]]
  coordinates <- given_coordinates(fit)
  if (!is.null(coordinates)) points <- read_coordinates(coordinates, fit, "coordinates")
  if (all(is.finite(points))) points
}

prior_checks <- function(fit) {
  names <- coefficient_names(fit)
  prior <- model_coefficient_prior(fit, fit$coef_prior)
  own <- names != "(Intercept)"
  if (!any(own)) {
    return(list())
  }
  ratio <- column_sds(parameter_draws(fit, names)) / prior$sd
  failed <- unname(which(
    own & ratio > ifelse(prior$default, 0.3, 0.95) | names %in% fit[["separated"]]
  ))
  if (length(failed) == 0) {
    return(list(check_row("prior", NA, max(ratio[own]), TRUE)))
  }
  lapply(failed, function(k) {
    check_row("prior", names[k], ratio[k], FALSE, sprintf(
      "The data say almost nothing about %s, so its estimate is its prior's. Look for a
       level with no cases, or a covariate that others repeat.", names[k]
    ))
  })
}

# The fit with its `checks`. An error in those must not lose a fit that took hours.
with_checks <- function(fit, cores, regression = NULL) {
  fit$checks <- tryCatch(run_checks(fit, cores, regression), error = function(error) {
    warn_user("The fit could not be checked: {conditionMessage(error)}")
    NULL
  })
  advice <- failed_advice(fit[["checks"]])
  if (length(advice) > 0) {
    lines <- sprintf("{advice[%d]}", seq_along(advice))
    warn_user(class = "lcar_check_warning", c(
      "This fit failed its checks, so do not trust its intervals yet.",
      stats::setNames(lines, rep("x", length(lines))),
      i = "See {.fn fit_checks}."
    ))
  }
  fit
}

# The first few failures. A shared trend comes first, since it can cause the others.
failed_advice <- function(checks) {
  advice <- checks$advice[order(checks$check != "trend")]
  utils::head(unique(advice[!is.na(advice)]), 5)
}

checks_verdict <- function(checks) {
  if (is.null(checks)) {
    return("The intervals have not been checked: see `fit_checks()`.")
  }
  if (all(checks$passed)) {
    return("The checks of the intervals and residuals found no fault.")
  }
  c("This fit FAILED its checks: do not trust its intervals yet.", failed_advice(checks))
}
