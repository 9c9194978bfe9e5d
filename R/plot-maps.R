# Maps of risk and of exceedance probabilities.

plot_risk <- function(fit, map, time = NULL, pool = FALSE) {
  fit <- pooled_over_time(fit, pool, time)
  shown <- choose_periods(fit, time)
  polygons <- area_polygons(fit, map)
  risk_map(fit, polygons, shown)
}

plot_exceedance <- function(fit, map, threshold = NULL, time = NULL, pool = FALSE) {
  polygons <- area_polygons(fit, map)
  threshold <- risk_threshold(fit, threshold)
  check_pool(pool, time)
  shown <- if (pool) 1L else choose_periods(fit, time)
  risk <- area_risk(fit, threshold, pool = pool)
  choropleth(cell_shapes(fit, polygons, shown, risk, risk$exceedance)) +
    ggplot2::scale_fill_viridis_c(
      name = sprintf(
        "Probability that\n%s\nexceeds %s",
        paste("the", tolower(risk_meaning(fit)$name)),
        format(threshold, digits = 4)
      ),
      limits = c(0, 1), na.value = no_data_colour
    )
}

no_data_colour <- "grey55"

# An sf data frame with a row per area and `shown` period. `polygons` are in the graph's
# order, and `value` has an element per row of `risk`, which has `area` and any `time`.
cell_shapes <- function(fit, polygons, shown, risk, value) {
  if (!"time" %in% names(risk)) fit["periods"] <- list(NULL)
  period <- if (has_time(fit)) match(risk$time, fit$periods) else 1L
  cell <- domain_node(fit, "cell", match(risk$area, fit$graph$ids), period)
  labels <- if (any(c(outcome_column(fit), "outcome") %in% names(risk))) {
    outcome_term(fit)$copies
  }
  cells <- each_outcome(every_cell(fit, has_time(fit)), max(length(labels), 1))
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

# Borders would hide small areas. With many, each is outlined in its own colour, which
# also hides the seams between them.
choropleth <- function(shapes) {
  shapes <- shapes[!sf::st_is_empty(shapes), ]
  panels <- intersect(c("outcome", "time"), names(shapes))
  fill <- ggplot2::aes(fill = .data$value)
  areas <- if (is_points(shapes)) {
    ggplot2::geom_sf(
      fill, shape = 21, colour = "grey50", stroke = 0.15, size = point_size(shapes)
    )
  } else if (nrow(shapes) > 1500) {
    fill$colour <- ggplot2::aes(colour = ggplot2::after_scale(.data$fill))$colour
    ggplot2::geom_sf(fill, linewidth = 0.05)
  } else {
    ggplot2::geom_sf(fill, colour = "grey75", linewidth = 0.1)
  }
  ggplot2::ggplot(shapes) +
    (if (length(panels) == 1) ggplot2::facet_wrap(panels)) +
    (if (length(panels) == 2) ggplot2::facet_grid(outcome ~ time)) +
    areas +
    ggplot2::theme_void() +
    ggplot2::theme(
      plot.background = ggplot2::element_rect(fill = "white", colour = NA),
      strip.text = ggplot2::element_text(margin = ggplot2::margin(3, 0, 3, 0)),
      legend.margin = ggplot2::margin(6, 0, 6, 0),
      plot.margin = ggplot2::margin(6, 6, 6, 6)
    )
}

point_size <- function(shapes) {
  min(max(45 / sqrt(nrow(shapes)), 0.7), 3)
}

risk_map <- function(fit, polygons, shown) {
  risk <- mean_area_risk(with_predictable_cells(fit))
  meaning <- risk_meaning(fit)
  logged <- models_rates(fit)
  values <- if (logged) log(risk$estimate) else risk$estimate
  choropleth(cell_shapes(fit, polygons, shown, risk, values)) +
    (if (logged) ratio_scale else diverging_scale)(meaning$name, meaning$usual)
}

# A blue-to-red scale for logarithms, labelled in their exponentials. It is white at
# `middle`, which has a label, as both of its ends do.
ratio_scale <- function(name, middle) {
  breaks <- function(limits) {
    inner <- grDevices::axisTicks(limits / log(10) + c(-1e-6, 1e-6), TRUE, nint = 5)
    inside <- min(log(middle) - limits[1], limits[2] - log(middle)) > 0.08 * diff(limits)
    ticks <- c(limits, if (inside) log(middle))
    inner <- log(inner)[log(inner) > limits[1] & log(inner) < limits[2]]
    clear <- vapply(inner, \(one) min(abs(one - ticks)), 0) > 0.12 * diff(limits)
    sort(unique(c(ticks, inner[clear])))
  }
  labels <- function(values) {
    digits <- min(max(2, 2 - floor(log10(diff(range(values, na.rm = TRUE))))), 6)
    vapply(exp(values), format, "", digits = digits, scientific = 6)
  }
  diverging_scale(name, log(middle), breaks = breaks, labels = labels)
}

diverging_scale <- function(name, midpoint, ...) {
  ggplot2::scale_fill_gradient2(
    name = name, low = "#2166AC", mid = "#F7F7F7", high = "#B2182B", midpoint = midpoint,
    na.value = no_data_colour,
    guide = ggplot2::guide_colourbar(order = 1, barheight = 7), ...
  )
}
