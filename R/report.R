#' Write a report of a fit
#'
#' One HTML page that works offline. It opens with the estimate, and whether the fit's
#' checks let it be trusted. Then come a methods section that can be pasted into a paper,
#' the effects with their E-values, any further `sections`, curves, maps, the checks, and
#' the references. R's own messages go to the console, and not into the page.
#'
#' An E-value (VanderWeele and Ding 2017) is the least relative risk that an unmeasured
#' confounder would need with both the covariate and the disease, to explain an effect
#' away. It depends on the increment. If over 15% of a binomial fit's trials are cases,
#' the square root of an odds ratio stands for the relative risk. For a Gaussian fit the
#' relative risk is taken as `exp(0.91 d)`, where `d` is the effect in SDs of the
#' response.
#'
#' @inheritParams relative_risk
#' @param file String: the path to write to. An existing file is replaced.
#' @param map An `sf` data frame of the areas' polygons or points, as in
#'   [plot.lcar_fit()]; or `NULL` for no maps. Of several periods, the first and last are
#'   mapped. For others, put the fit's own plots in `sections`.
#' @param title String: the page's title.
#' @param increment Named numeric vector of rises, as in [relative_risk()], or `NULL`. The
#'   page opens with the effects that it names; or else with those of any `exposure` or
#'   mixture, or of the first covariate.
#' @param placebo The result of [placebo_check()] on this fit, to include; or `NULL`.
#' @param sections A list of further results, whose names, if any, are their headings.
#'   Each is from [sensitivity_analysis()], [risk_clusters()], [attributable_cases()],
#'   [effect_by_scale()], [placebo_check()], [compare_fits()] or [loo()]; or is a data
#'   frame, a ggplot2 object, or paragraphs of text.
#' @param labels A named character vector that gives variables their names, with any units
#'   in final brackets, as in `c(pm10 = "PM10 (ug/m3)")`; or a named list of a name and
#'   units for each, as in `list(pm10 = c("PM10", "ug/m3"))`; or `NULL`.
#' @return `file`, invisibly.
#' @references VanderWeele, T. J. and Ding, P. (2017). Sensitivity analysis in
#'   observational research: introducing the E-value. *Annals of Internal Medicine* 167,
#'   268-274.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", method = "laplace")
#' page <- report_fit(fit, tempfile(fileext = ".html"), increment = c(pm10 = 5),
#'   sections = list(risk_clusters(fit)),
#'   labels = c(observed = "admissions", pm10 = "PM10 (ug/m3)", jsa = "unemployment (%)")
#' )
#' unlink(page)
#' @export
report_fit <- function(fit, file, map = NULL, title = "Small-area analysis",
                       increment = NULL, level = 0.95, placebo = NULL, sections = list(),
                       labels = NULL) {
  fit <- check_fit(fit)
  check_supplied(missing(file), "file", "the path of the page to write")
  check_report_file(file)
  check_that(is_string(title), title, "title", "one string")
  check_probability(level, "level")
  ok <- is.null(placebo) || inherits(placebo, "lcar_placebo")
  check_that(ok, placebo, "placebo", "the result of `placebo_check()`, or NULL")
  sections <- c(check_sections(sections), if (!is.null(placebo)) list(placebo))
  if (!is.null(increment)) {
    check_increment(increment, names(model_rises(fit, names(increment))))
  }
  terms <- unlist(lapply(sections, function(one) if (is.data.frame(one)) one[["term"]]))
  others <- c(term_variables(as.character(terms)), unlist(
    fit$exposure[["first_stage"]][c("covariates", "weight")]
  ))
  fit <- with_titles(fit, labels, others)
  matched <- if (!is.null(map)) {
    structure(list(polygons = area_polygons(fit, map)), class = "lcar_matched")
  }
  fit$checks <- fit[["checks"]] %||% run_checks(fit, getOption("mc.cores", 2))
  report <- summary(fit, level)
  added <- lapply(sections, report_section, fit, map)
  headings <- rlang::names2(sections)
  headings[headings == ""] <- term_field(added[headings == ""], "heading")
  methods <- methods_paragraphs(fit, report, term_field(added, "method"))
  effects <- reported_effects(fit, increment, level)
  parts <- each_message_once(c(
    list(
      Methods = html_text("p", methods), Effects = report_effects(fit, effects, level)
    ),
    stats::setNames(lapply(added, `[[`, "html"), headings),
    list(
      Curves = report_curves(fit, increment, level), Maps = report_maps(fit, matched),
      Data = report_data(fit), Checks = report_checks(fit, report),
      Parameters = report_parameters(fit, report), References = report_references(methods)
    )
  ))
  opening <- report_opening(fit, report, effects, increment, sections)
  writeLines(enc2utf8(html_page(title, opening, parts)), file, useBytes = TRUE)
  invisible(file)
}

# Several of a report's parts may have the same thing to say.
each_message_once <- function(code) {
  said <- character()
  withCallingHandlers(code, lcar_message = function(note) {
    if (conditionMessage(note) %in% said) invokeRestart("muffleMessage")
    said <<- c(said, conditionMessage(note))
  })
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

report_data <- function(fit) {
  columns <- Filter(function(values) NCOL(values) == 1, model_data(fit))
  columns <- columns[setdiff(names(columns), c(fit$area, fit$time))]
  described <- vapply(columns, function(values) {
    if (!is.numeric(values)) {
      return(enumerate(as.character(sort(unique(values))), 8))
    }
    limits <- format_number(stats::quantile(values, c(0.5, 0, 1), na.rm = TRUE))
    sprintf("median %s, from %s to %s", limits[1], limits[2], limits[3])
  }, "")
  names(described) <- axis_title(names(described), fit[["titles"]])
  html_pairs(c(Data = data_description(fit), Map = map_description(fit$graph), described))
}

report_parameters <- function(fit, report) {
  table <- rbind(report$coefficients, report$hyperparameters)
  shown <- format_posterior(table, report$level, 3, report$method)
  words <- make.unique(capitalise(parameter_words(fit)[rownames(table)]), " ")
  slowest <- words[utils::head(order(table$ess_bulk), 6)]
  dimnames(fit$draws)[[3]] <- words[match(dimnames(fit$draws)[[3]], rownames(table))]
  c(
    html_table(data.frame(Parameter = words, shown, check.names = FALSE)),
    if (any(startsWith(words, "Range of"))) {
      html_text("p", class = "note", "A range is a distance, in the units of the
        coordinates, or in kilometres if those were degrees.")
    },
    if (!is_laplace(fit) && length(slowest) > 0) {
      c(
        html_text("p", class = "note", "R-hat compares the chains, and should be at most
          1.01. ESS is the effective sample size, and should be at least 400."),
        html_plot(plot_trace(fit, slowest), "The chains of the slowest parameters.")
      )
    }
  )
}

report_curves <- function(fit, increment, level) {
  c(
    unlist(lapply(curve_variables(fit), function(name) {
      html_plot(
        plot(fit, "response", variable = name, level = level),
        sprintf("The exposure-response curve of %s.", titled(name, fit[["titles"]]))
      )
    })),
    if (length(lag_calls(fit)) > 0) {
      html_plot(plot_lags(fit, increment, level), "The effect at each lag.", 4)
    },
    if (length(unique(fit$design$period)) > 1) {
      html_plot(plot(fit, "trend", level = level), "The trend over time.", 4)
    }
  )
}

# Of many periods, the first and the last are mapped.
report_maps <- function(fit, map) {
  if (is.null(map)) {
    return(NULL)
  }
  time <- fit$periods[unique(range(fit$design$period[rows_with_response(fit)]))]
  shown <- if (length(fit$periods) > 2) "Only the first and last periods are shown."
  drawn <- function(type, caption, ...) {
    caption <- paste(c(caption, if ("time" %in% ...names()) shown), collapse = " ")
    html_map(plot(fit, type, map, ...), caption)
  }
  c(
    drawn("risk", "Each area's fitted risk.", time = time),
    if (length(fit$periods) > 2) {
      drawn("risk", "Each area's fitted risk, over all the periods.", pool = TRUE)
    },
    drawn("exceedance", "The probability that each area's risk is high.", time = time),
    if (any(vapply(fit$terms, is_area_effect, NA))) {
      drawn(
        "effects", "What the covariates leave unexplained.",
        time = time, boundaries = length(fit$graph$ids) <= 1500
      )
    },
    unlist(lapply(varying_slopes(fit), function(name) {
      caption <- sprintf("Each area's own effect of %s.", titled(name, fit[["titles"]]))
      drawn("slopes", caption, variable = name)
    }))
  )
}
