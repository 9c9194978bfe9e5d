#' Write a report of a fit
#'
#' One HTML page that works offline. It has the data and the map, the model and its priors
#' in words fit for a methods section, convergence, the effects with their E-values, any
#' curves, maps, checks, how far the interval can be trusted, and what to cite.
#'
#' An E-value (VanderWeele and Ding 2017) is the least relative risk that an unmeasured
#' confounder would need with both the covariate and the disease, to explain an effect
#' away. It depends on the increment. If over 15% of a binomial fit's trials are cases,
#' the square root of an odds ratio stands for the relative risk. For a Gaussian fit that
#' is `exp(0.91 d)`, where `d` is the effect in SDs of the response.
#'
#' @param fit An `lcar_fit`, from [fit_car()].
#' @param file String: the path to write to. An existing file is replaced.
#' @param map An `sf` data frame of the areas' polygons, as in [plot.lcar_fit()]; or
#'   `NULL` for no maps.
#' @param title String: the page's title.
#' @param placebo The result of [placebo_check()] on this fit, to include; or `NULL`.
#' @inheritParams relative_risk
#' @return `file`, invisibly.
#' @references VanderWeele, T. J. and Ding, P. (2017). Sensitivity analysis in
#'   observational research: introducing the E-value. *Annals of Internal Medicine* 167,
#'   268-274.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' page <- report_fit(fit, tempfile(fileext = ".html"), increment = c(pm10 = 5))
#' unlink(page)
#' @export
report_fit <- function(fit, file, map = NULL, title = "Small-area analysis",
                       increment = NULL, level = 0.95, placebo = NULL) {
  fit <- check_fit(fit)
  check_supplied(missing(file), "file", "the path of the page to write")
  check_report_file(file)
  check_that(is_string(title), title, "title", "one string")
  check_probability(level, "level")
  ok <- is.null(placebo) || inherits(placebo, "lcar_placebo")
  check_that(ok, placebo, "placebo", "the result of `placebo_check()`, or NULL")
  if (!is.null(increment)) {
    check_increment(increment, names(model_rises(fit, names(increment))))
  }
  if (!is.null(map)) {
    map <- structure(list(polygons = area_polygons(fit, map)), class = "lcar_matched")
  }
  fit$checks <- fit[["checks"]] %||% run_checks(fit, getOption("mc.cores", 2))
  report <- summary(fit, level)
  sections <- list(
    Data = report_data(fit, report),
    Model = report_model(fit, report),
    Convergence = report_convergence(fit, report),
    Effects = report_effects(fit, increment, level),
    Curves = report_curves(fit, level),
    Maps = report_maps(fit, map),
    Checks = report_checks(fit, report),
    "How far the interval can be trusted" = report_trust(fit, placebo),
    "What to cite" = report_citations(fit)
  )
  faults <- c(
    if (!report$converged) report$verdict[1],
    if (!all(fit$checks$passed)) report$checks_verdict
  )
  banner <- if (length(faults) > 0) {
    html_text("p", paste(faults, collapse = " "), class = "alert")
  }
  writeLines(enc2utf8(html_page(title, banner, sections)), file, useBytes = TRUE)
  invisible(file)
}

check_report_file <- function(file) {
  check_that(is_string(file) && nzchar(file), file, "file", "one path")
  writable <- file.access(if (file.exists(file)) file else dirname(file), 2) == 0
  if (dir.exists(file) || !dir.exists(dirname(file)) || !writable) {
    stop_input(c(
      "{.arg file} cannot be written: {.file {file}}.",
      i = "Name a file in a directory that exists, and that you may write to."
    ))
  }
}

report_data <- function(fit, report) {
  columns <- Filter(function(values) NCOL(values) == 1, model_data(fit))
  columns <- columns[setdiff(names(columns), c(fit$area, fit$time))]
  described <- vapply(columns, function(values) {
    if (!is.numeric(values)) {
      return(enumerate(as.character(sort(unique(values))), 8))
    }
    limits <- format_signif(stats::quantile(values, c(0.5, 0, 1), na.rm = TRUE), 3)
    sprintf("median %s, from %s to %s", limits[1], limits[2], limits[3])
  }, "")
  periods <- if (has_time(fit)) paste(
    period_labels(fit)[c(1, length(fit$periods))], collapse = " to "
  )
  html_pairs(c(report$model[c("Data", "Map")], Periods = periods, described))
}

report_convergence <- function(fit, report) {
  table <- rbind(report$coefficients, report$hyperparameters)
  shown <- format_posterior(table, report$level, 3, report$method)
  slowest <- rownames(table)[utils::head(order(table$ess_bulk), 6)]
  c(
    html_text("p", paste(report$verdict, collapse = " ")),
    html_table(data.frame(Parameter = rownames(shown), shown, check.names = FALSE)),
    if (!is_laplace(fit) && length(slowest) > 0) {
      html_plot(plot(fit, variables = slowest), "The chains of the slowest parameters.")
    }
  )
}

report_curves <- function(fit, level) {
  c(
    unlist(lapply(curve_variables(fit), function(name) {
      html_plot(
        plot(fit, "response", variable = name, level = level),
        sprintf("The exposure-response curve of %s.", name)
      )
    })),
    if (length(unique(fit$design$period)) > 1) {
      html_plot(plot(fit, "trend", level = level), "The trend over time.")
    }
  )
}

# Of many periods, the first and the last are mapped.
report_maps <- function(fit, map) {
  if (is.null(map)) {
    return(html_text("p", "No map was given."))
  }
  time <- fit$periods[unique(c(1, length(fit$periods)))]
  drawn <- function(type, caption, ...) {
    stacked <- length(time) == 2 && outcome_count(fit) == 1 && type != "slopes"
    column <- function(plot) {
      has_panels <- stacked && "time" %in% names(plot$data)
      plot + (if (has_panels) ggplot2::facet_wrap("time", ncol = 1))
    }
    html_plot(column(plot(fit, type, map, ...)), caption, if (stacked) 7.5 else 4.5)
  }
  c(
    drawn("risk", "Each area's fitted risk.", time = time),
    drawn("exceedance", "The probability that each area's risk is high.", time = time),
    if (any(
      vapply(
        fit$terms, \(term) is_intercept(term) && term$domain %in% c("area", "cell"), NA
      )
    )) {
      drawn("effects", "What the covariates leave unexplained.", time = time)
    },
    unlist(lapply(varying_slopes(fit), function(name) {
      drawn("slopes", sprintf("Each area's own effect of %s.", name), variable = name)
    }))
  )
}

report_checks <- function(fit, report) {
  c(
    html_text("p", paste(report$checks_verdict, collapse = " ")),
    html_table(fit_checks(fit)[c("check", "term", "value", "passed")]),
    html_text("p", "Moran's I tests for spatial pattern left in the residuals. A small
      p-value means that some remains."),
    with_notes(html_table(moran_test(fit, 999, seed = 1))),
    html_text("p", "The predictive check compares the data with data simulated from the
      fit. A p-value near 0 or 1 marks a feature that the model misses."),
    with_notes(html_table(predictive_check(fit, level = report$level, seed = 1))),
    html_plot(plot(fit, "predictive", seed = 1), "The predictive check."),
    html_pairs(format_criteria(report$criteria, 3)),
    if (is_adaptive(fit)) html_text("p", optimism_note)
  )
}
