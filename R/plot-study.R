#' Plot a simulation study
#'
#' Draws one measure for each model, with a panel for each design. The bars are 95%
#' intervals for the Monte Carlo error: the bootstrap's for the RMSE and its ratio, and
#' otherwise 1.96 standard errors. The caption counts any fits that failed or did not
#' converge.
#'
#' @param x An `lcar_study`; or for `plot_study()` also its [summary][summary.lcar_study],
#'   or some of its rows.
#' @param measure A string: `"rmse"`, `"bias"`, `"coverage"` or `"width"`; or
#'   `"rmse_ratio"`, for a summary with a baseline.
#' @param term A string, the coefficient to show, or `"(fitted)"`; `NULL` for the first.
#' @param by The names of one or two of the designs' settings, which lay the panels out in
#'   rows and then columns; or `NULL`.
#' @param level A number, at which to mark the coverage: by default a study's own, or for
#'   a summary 0.95.
#' @param ... Arguments of `plot_study()`.
#' @return A ggplot2 object.
#' @examples
#' results <- read.csv(system.file("studies", "lcar.csv", package = "lcar"))
#' plot_study(results, "rmse", by = c("expected", "step"))
#' @export
plot_study <- function(x, measure = "rmse", term = NULL, by = NULL, level = NULL) {
  level <- level %||% if (inherits(x, "lcar_study")) x$level else 0.95
  check_probability(level, "level")
  if (inherits(x, "lcar_study")) x <- summary(x)
  ok <- is.data.frame(x) && nrow(x) > 0 && all(c("design", "model", "rmse") %in% names(x))
  check_that(ok, x, "x", "a study from `run_study()`, or its summary")
  if (identical(measure, "rmse_ratio") && is.null(x[["rmse_ratio"]])) {
    stop_input(c(
      "{.arg measure} must be another one, since {.arg x} has no baseline.",
      i = "For the ratio, give {.fn plot_study} a {.fn summary} with a {.arg baseline}."
    ))
  }
  check_choice(measure, intersect(names(measure_titles), names(x)), "measure")
  term <- check_choice(term %||% x$term[1], unique(x$term), "term")
  rows <- with_limits(x[x$term == term, ], measure)
  for (name in c("model", "design", check_layout(by, rows))) {
    rows[[name]] <- factor(rows[[name]], unique(rows[[name]]))
  }
  mark <- switch(measure, bias = 0, coverage = 100 * level, rmse_ratio = 1, numeric())
  subject <- if (term == fitted_term) "the fitted values" else term
  ggplot2::ggplot(rows, ggplot2::aes(.data$.value, .data$model)) +
    ggplot2::geom_vline(xintercept = mark, linetype = 2, colour = "grey40") +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$.lower, xmax = .data$.upper),
      colour = "#0072B2", na.rm = TRUE
    ) +
    ggplot2::geom_point(colour = "#0072B2", na.rm = TRUE) +
    (if (length(mark) == 0) ggplot2::expand_limits(x = 0)) +
    ggplot2::scale_x_continuous(
      breaks = \(limits) marked_breaks(limits, mark), labels = \(x) signif(x, 4)
    ) +
    ggplot2::scale_y_discrete(limits = rev) +
    study_panels(by, length(unique(rows$design))) +
    ggplot2::labs(
      x = sprintf(measure_titles[[measure]], subject),
      y = "Model", caption = fault_caption(rows)
    ) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      panel.spacing.x = ggplot2::unit(1, "lines"),
      strip.text.y = ggplot2::element_text(angle = 0)
    )
}

#' @rdname plot_study
#' @export
plot.lcar_study <- function(x, ...) {
  plot_study(x, ...)
}

measure_titles <- c(
  rmse = "Root mean square error for %s", bias = "Bias for %s",
  coverage = "Coverage for %s (%%)", width = "Mean width of the interval for %s",
  rmse_ratio = "RMSE for %s, relative to the baseline"
)

with_limits <- function(rows, measure) {
  column <- function(suffix) rows[[paste0(measure, suffix)]]
  limits <- cbind(
    column(""), column("_lower") %||% (column("") - 1.96 * column("_mcse")),
    column("_upper") %||% (column("") + 1.96 * column("_mcse"))
  )
  if (measure == "coverage") limits <- 100 * pmin(pmax(limits, 0), 1)
  rows[c(".value", ".lower", ".upper")] <- as.data.frame(limits)
  rows
}

check_layout <- function(by, rows) {
  if (is.null(by)) {
    return(NULL)
  }
  settings <- setdiff(names(rows), c(summary_columns, ".value", ".lower", ".upper"))
  check_choices(by, settings, "by")
  check_that(length(by) <= 2, by, "by", "one or two names")
  if (anyDuplicated(rows[c("model", by)])) {
    stop_input(c(
      "{.arg by} puts several designs in one panel.",
      i = "Name the settings that tell them apart, or plot some rows of the summary."
    ))
  }
  by
}

# A few round numbers within the limits, and the `mark` of any reference line.
marked_breaks <- function(limits, mark) {
  for (wanted in 2:12) {
    breaks <- pretty(limits, wanted)
    inside <- breaks >= limits[1] & breaks <= limits[2]
    clear <- abs(breaks - c(mark, Inf)[1]) > diff(limits) / 7
    breaks <- sort(c(breaks[inside & clear], mark))
    if (length(breaks) >= 3 + isTRUE(mark > 1)) break
  }
  breaks
}

study_panels <- function(by, panels) {
  if (length(by) == 2) {
    return(ggplot2::facet_grid(
      ggplot2::vars(.data[[by[1]]]), ggplot2::vars(.data[[by[2]]]),
      labeller = function(labels) {
        is_row <- identical(attr(labels, "type"), "rows")
        wrapped_strips(if (is_row) 10 else 18, TRUE)(labels)
      }
    ))
  }
  ggplot2::facet_wrap(
    ggplot2::vars(.data[[by %||% "design"]]),
    labeller = wrapped_strips(strip_width(panels), !is.null(by))
  )
}

fault_caption <- function(rows) {
  if (sum(rows$failed, rows$unconverged) > 0) {
    describe_faults(sum(rows$replicates), sum(rows$failed), sum(rows$unconverged))
  }
}
