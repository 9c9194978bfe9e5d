# Maps of risk and of exceedance probabilities.

plot_risk <- function(fit, map, time = NULL) {
  shown <- choose_periods(fit, time)
  polygons <- area_polygons(fit, map)
  risk_map(fit, polygons, shown)
}

plot_exceedance <- function(fit, map, threshold = NULL, time = NULL) {
  polygons <- area_polygons(fit, map)
  shown <- choose_periods(fit, time)
  threshold <- risk_threshold(fit, threshold)
  risk <- area_risk(fit, threshold)
  choropleth(fit, cell_shapes(fit, polygons, shown, risk, risk$exceedance)) +
    ggplot2::scale_fill_viridis_c(
      name = sprintf(
        "Probability that\n%s exceeds %s",
        if (fit$family$link == "identity") "the mean" else "risk",
        format(threshold, digits = 4)
      ),
      limits = c(0, 1), na.value = no_data_colour
    )
}

no_data_colour <- "grey55"

# An sf data frame with a row per area and `shown` period. `polygons` are in the graph's
# order, and `value` has an element per row of `risk`, which has `area` and any `time`.
cell_shapes <- function(fit, polygons, shown, risk, value) {
  period <- if (has_time(fit)) match(risk$time, fit$periods) else 1L
  cell <- domain_node(fit, "cell", match(risk$area, fit$graph$ids), period)
  cells <- each_outcome(every_cell(fit, has_time(fit)), outcome_count(fit))
  labels <- outcome_term(fit)$copies
  if (!is.null(labels)) {
    outcome <- match(risk[[2 + has_time(fit)]], labels)
    cell <- pair_key(outcome, cell, nrow(cells) / length(labels))
  }
  shapes <- sf::st_sf(
    area = fit$graph$ids[cells$area], value = value[match(seq_len(nrow(cells)), cell)],
    geometry = polygons[cells$area]
  )
  if (!is.null(labels)) {
    shapes$outcome <- factor(cells$outcome, labels = distinct_labels(labels))
  }
  in_panels(shapes, fit, cells$period, shown)
}

choropleth <- function(fit, shapes, by_period = has_time(fit)) {
  panels <- c(intersect("outcome", names(shapes)), if (by_period) "time")
  ggplot2::ggplot(shapes) +
    (if (length(panels) == 1) ggplot2::facet_wrap(panels)) +
    (if (length(panels) == 2) ggplot2::facet_grid(outcome ~ time)) +
    ggplot2::geom_sf(
      ggplot2::aes(fill = .data$value),
      colour = "grey75", linewidth = 0.1
    ) +
    ggplot2::theme_void() +
    ggplot2::theme(
      plot.background = ggplot2::element_rect(fill = "white", colour = NA),
      strip.text = ggplot2::element_text(margin = ggplot2::margin(3, 0, 3, 0)),
      plot.margin = ggplot2::margin(6, 6, 6, 6)
    )
}

risk_map <- function(fit, polygons, shown) {
  risk <- mean_area_risk(with_predictable_cells(fit))
  if (fit$family$link != "log") {
    shapes <- cell_shapes(fit, polygons, shown, risk, risk$estimate)
    name <- link_record(fit$family$link)$risk
    scale <- diverging_scale(name, risk_threshold(fit, NULL))
    return(choropleth(fit, shapes) + scale)
  }
  shapes <- cell_shapes(fit, polygons, shown, risk, log(risk$estimate))
  choropleth(fit, shapes) + risk_scale(risk$estimate)
}

# A blue-to-red scale for log risk, labelled in risks. It is white at 1, or at the
# median when the risks are rates or counts that lie all on one side of 1.
risk_scale <- function(risk) {
  middle <- if (min(risk) <= 1 && max(risk) >= 1) 1 else stats::median(risk)
  span <- log10(range(risk)) + c(-0.01, 0.01)
  ticks <- grDevices::axisTicks(span, log = TRUE, nint = 4)
  diverging_scale("Risk", log(middle), breaks = log(ticks), labels = as.character(ticks))
}

diverging_scale <- function(name, midpoint, ...) {
  ggplot2::scale_fill_gradient2(
    name = name, low = "#2166AC", mid = "#F7F7F7", high = "#B2182B", midpoint = midpoint,
    na.value = no_data_colour, guide = ggplot2::guide_colourbar(order = 1), ...
  )
}
