#' Plot a fit
#'
#' @details
#' | `type` | Shows | Options in `...` |
#' |---|---|---|
#' | `"trace"` | Each chain's draws of each parameter | `variables` |
#' | `"relative_risk"` | The table from [relative_risk()] | `increment`, `level` |
#' | `"coefficients"` | The coefficients and their intervals | `variables`, `level` |
#' | `"effects"` | Any [area_effects()] | `term`, `time`, `level`, `boundaries` |
#' | `"slopes"` | A map of one covariate's effect | `variable`, `increment` |
#' | `"trend"` | The overall risk in each period, observed and fitted | `level` |
#' | `"edges"` | The posterior of the number of edges removed, by chain | |
#' | `"risk"` | A map of the posterior mean risk, from [area_risk()] | `time`, `pool` |
#' | `"exceedance"` | The chance of exceeding a risk | `threshold`, `time`, `pool` |
#' | `"boundaries"` | The probabilities from [boundaries()], over the risk map | `time` |
#' | `"classes"` | A map of the most probable class, from [class_probabilities()] | |
#' | `"response"` | An exposure-response curve | `variable`, `reference`, `level` |
#' | `"lags"` | The effect at each [lag][lagged] | `increment`, `level`, `cumulative` |
#' | `"residuals"` | The [residuals][fitted.lcar_fit] | `against`, `residual`, `time` |
#' | `"predictive"` | The [predictive_check()] | `statistics`, `replicates`, `seed` |
#'
#' `"effects"` is a map if the effects belong to areas, with the field's own
#' [boundaries()] drawn over them unless `boundaries = FALSE`. A trend is a line, and
#' groups are points; neither takes a `map`. `"slopes"` gives each area's whole effect of
#' a rise of `increment` (a number) in `variable`, which may be left out if only one slope
#' varies.
#'
#' `"response"` draws the [exposure_response()] of the numeric `variable`, which may be
#' left out if the model has just one smooth, spline or polynomial. It also takes that
#' function's `at` and `by`, and gives each curve a panel.
#'
#' `"residuals"` are drawn over the `map`, if there is one; or `against` `"time"`; or else
#' against `"fitted"` values. `residual` is `"pearson"`, `"deviance"` or `"quantile"`.
#' Random effects pull the fitted values towards the counts, so look for outliers and
#' patterns, and expect the residuals of small fitted values to be low.
#'
#' `variables` is a character vector of coefficient and hyperparameter names.
#' `time` is a vector of the periods to map; by default each has a panel. The
#' other options are those of [relative_risk()] and [area_risk()]. `"edges"` is
#' Figure 4 of Lee, Rushworth and Sahu (2014); it needs [field_lcar()] or an adaptive
#' field. `"boundaries"` needs any field that has [boundaries()], and both take that
#' function's `term`. `"classes"` needs [field_clustered()].
#'
#' A Laplace fit has no chains, so `"trace"` gives a histogram of each parameter. For
#' an adaptive field, `"edges"` gives the number removed at each iteration, from
#' [adaptive_steps()], and `"boundaries"` draws each removed spatial edge as a border.
#' A removed temporal edge is a triangle on its area, in the later of its two periods.
#'
#' On a map, an area with no risk in [area_risk()] is grey. A boundary between areas
#' that meet at a corner is a dot. Neighbours whose polygons do not touch have no
#' border to draw, and are counted in the caption.
#'
#' @param x An `lcar_fit`, from [fit_car()].
#' @param type String: the plot to draw. See Details.
#' @param map For the maps, an `sf` data frame with a polygon for each area that has
#'   data; or a point, except for boundaries. It is matched to the fit by its column named
#'   as `area` was in [fit_car()]; polygons of other areas are left out. If the fit had
#'   `area = NULL`, it must have one row per area, in the graph's order. Needs the sf
#'   package.
#' @param ... Named options of the chosen `type`. To change titles, scales or the
#'   theme, add to the result with ggplot2.
#' @inheritParams report_fit
#' @return A ggplot2 object.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   field_lcar(subset(glasgow, year %in% 2008:2010), time = "year"),
#'   area = "zone", seed = 1)
#' plot(fit, variables = c("pm10", "tau2"))
#' plot(fit, "relative_risk", increment = c(pm10 = 5))
#' plot(fit, "edges")
#' if (requireNamespace("sf", quietly = TRUE)) {
#'   plot(fit, "effects", map = glasgow_zones)
#' }
#' @importFrom rlang .data
#' @export
plot.lcar_fit <- function(x, type = "trace", map = NULL, ..., labels = NULL) {
  x <- check_fit(x, "x")
  if (!is.null(labels)) x <- with_titles(x, labels)
  options <- c(if (!is.null(map)) list(map = map), list(...))
  plotter <- choose_plotter(plotters(), type, options)
  if ("map" %in% names(formals(plotter))) plotter(x, map, ...) else plotter(x, ...)
}

# The one of the `plotters` that draws this `type`, which must take all the `options`.
choose_plotter <- function(plotters, type, options) {
  plotter <- plotters[[check_choice(type, names(plotters), "type")]]
  check_unused(options, sprintf('plot(type = "%s")', type), names(formals(plotter))[-1])
  plotter
}

# Each takes the fit, then `map` if it draws one, then its own options.
plotters <- function() {
  list(
    trace = plot_trace,
    relative_risk = plot_relative_risk,
    coefficients = plot_coefficients,
    effects = plot_effects,
    slopes = plot_slopes,
    trend = plot_trend,
    edges = plot_edges,
    risk = plot_risk,
    exceedance = plot_exceedance,
    boundaries = plot_boundaries,
    classes = plot_classes,
    response = plot_response,
    lags = plot_lags,
    residuals = plot_residuals,
    predictive = plot_predictive
  )
}
