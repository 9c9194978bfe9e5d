# The residuals over the map, over time, or against the fit.

plot_residuals <- function(fit, map, against = NULL, residual = "pearson", time = NULL) {
  against <- against %||% if (is.null(map)) "fitted" else "map"
  check_choice(against, c("fitted", "time", "map"), "against")
  check_choice(residual, c("pearson", "deviance", "quantile"), "residual")
  if (against != "map") {
    given <- Filter(length, list(map = map, time = time))
    check_unused(given, sprintf('plot(against = "%s")', against))
  }
  values <- stats::residuals(fit, residual)
  rows <- which(is.finite(values))
  name <- paste(capitalise(residual), "residual")
  if (against == "map") {
    return(residual_map(fit, map, time, values, rows, name))
  }
  table <- data.frame(fitted = fit$pointwise$fitted, period = fit$design$period, values)
  if (outcome_count(fit) > 1) table$outcome <- outcome_term(fit)$copies[row_outcomes(fit)]
  draw <- if (against == "time") residuals_by_period else residuals_by_fit
  draw(fit, table[rows, ]) +
    ggplot2::geom_hline(yintercept = 0, linetype = 2, colour = "grey40") +
    (if (outcome_count(fit) > 1) ggplot2::facet_wrap("outcome", scales = "free_x")) +
    ggplot2::labs(y = name) +
    ggplot2::theme_bw()
}

# A cell with several rows has their sum, over the root of their number.
residual_map <- function(fit, map, time, values, rows, name) {
  shown <- choose_periods(fit, time)
  polygons <- area_polygons(fit, map)
  group <- factor(risk_groups(fit))[rows]
  pooled <- tapply(values[rows], group, function(own) sum(own) / sqrt(length(own)))
  choropleth(cell_shapes(fit, polygons, shown, mean_area_risk(fit), as.vector(pooled))) +
    diverging_scale(wrap_label(name, 10), 0)
}

residuals_by_fit <- function(fit, table) {
  logged <- family_record(fit$family)$counts && all(table$fitted > 0)
  ggplot2::ggplot(table, ggplot2::aes(.data$fitted, .data$values)) +
    ggplot2::geom_point(
      colour = "#0072B2", alpha = max(min(20 / sqrt(nrow(table)), 0.7), 0.08),
      size = if (nrow(table) > 2000) 0.5 else 1.2
    ) +
    (if (logged) ggplot2::scale_x_log10()) +
    ggplot2::labs(x = "Fitted value")
}

residuals_by_period <- function(fit, table) {
  check_several_periods(fit, "A plot over time")
  table$at <- fit$periods[table$period]
  if (is.character(table$at)) table$at <- factor(table$at, fit$periods)
  ggplot2::ggplot(table, ggplot2::aes(.data$at, .data$values, group = .data$period)) +
    ggplot2::geom_boxplot(colour = "#0072B2", outlier.size = 0.4, linewidth = 0.3) +
    period_axis(table$at) +
    ggplot2::labs(x = axis_title(fit$time, fit[["titles"]]))
}

capitalise <- function(text) {
  paste0(toupper(substr(text, 1, 1)), substring(text, 2))
}
