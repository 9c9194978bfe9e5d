#' Plot a fusion fit
#'
#' @details
#' | `type` | Shows | Options in `...` |
#' |---|---|---|
#' | `"coefficients"` | Each coefficient's mean and interval over time | `level` |
#' | `"semivariogram"` | Whether residuals are correlated in space | Below |
#' | `"trace"` | Each chain's draws | `variables` |
#'
#' The semivariogram is Figure 2 of Huang, Lee and Scott (2018). Its band holds `level`
#' (0.95) of the semivariograms of residuals shuffled between sites, at each distance.
#' Points below it at short distances are spatial correlation, which the model assumes to
#' be absent. Its options are:
#' * `coordinates` (or `coords`): two strings, the columns of the fit's data that hold
#'   projected coordinates.
#' * `time`: the periods to show. The default is the last with the most readings.
#' * `bins` (10): the number of distance classes. They hold equal numbers of pairs of
#'   sites, and reach to half the greatest distance.
#' * `permutations` (999), and `seed`, which leaves R's random stream as it was.
#'
#' `variables` is a character vector of names from [as_draws.lcar_fusion()]. The default
#' is the correlations, `tau2`, `kappa`, `delta2` and the last period's variances.
#'
#' @param x An `lcar_fusion`, from [fit_fusion()].
#' @param type String: the plot to draw. See Details.
#' @param ... Named options of the chosen `type`.
#' @return A ggplot2 object.
#' @examples
#' fit <- fit_fusion(log(no2) ~ log(no2_modelled) + site_type, glasgow_monitors,
#'   site = "site", time = "year", seed = 1)
#' plot(fit)
#' plot(fit, "semivariogram", coordinates = c("easting", "northing"))
#' @export
plot.lcar_fusion <- function(x, type = "coefficients", ...) {
  check_fusion(x, "x")
  plotters <- list(
    coefficients = plot_fusion_coefficients, semivariogram = plot_semivariogram,
    trace = plot_fusion_trace
  )
  choose_plotter(plotters, type, list(...))(x, ...)
}

plot_fusion_trace <- function(fit, variables = NULL) {
  all <- fusion_variables(fit)
  usual <- c(all$correlations, all$dynamics, all$variances[, length(fit$periods)])
  plot_trace(fit, variables %||% usual)
}

plot_fusion_coefficients <- function(fit, level = 0.95) {
  check_probability(level, "level")
  terms <- fusion_terms(fit)
  labels <- period_labels(fit)
  table <- data.frame(
    term = factor(terms$name, terms$name),
    period = rep(seq_along(labels), each = nrow(terms)),
    column_estimates(parameter_draws(fit, c(fusion_variables(fit)$coefficients)), level)
  )
  breaks <- seq(1, length(labels), by = ceiling(length(labels) / 3))
  limits <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper)
  ggplot2::ggplot(table, ggplot2::aes(.data$period, .data$estimate)) +
    (if (length(labels) > 1) ggplot2::geom_line(colour = "grey60")) +
    ggplot2::geom_pointrange(limits, colour = "#0072B2", size = 0.2) +
    ggplot2::facet_wrap(
      "term", scales = "free_y", labeller = wrapped_strips(strip_width(nrow(terms)))
    ) +
    ggplot2::scale_x_continuous(
      breaks = breaks, labels = labels[breaks], minor_breaks = NULL,
      expand = ggplot2::expansion(add = 0.5)
    ) +
    ggplot2::labs(
      x = fit$time, y = sprintf("Coefficient, with %s interval", format_percent(level))
    ) +
    ggplot2::theme_bw()
}
