# Maps of risk, of exceedance probabilities and of boundaries.

plot_risk <- function(fit, map) {
  risk_map(fit, area_polygons(fit, map))
}

plot_exceedance <- function(fit, map, threshold = 1) {
  polygons <- area_polygons(fit, map)
  risk <- area_risk(fit, threshold)
  choropleth(fit, polygons, risk$area, risk$exceedance) +
    ggplot2::scale_fill_viridis_c(
      name = sprintf("Probability that\nrisk exceeds %s", format(threshold)),
      limits = c(0, 1), na.value = no_data_colour
    )
}

plot_boundaries <- function(fit, map) {
  probability <- boundaries(fit)$probability
  polygons <- area_polygons(fit, map)
  borders <- shared_borders(polygons, fit$graph$from, fit$graph$to)
  drawn <- probability[borders$edge] > 0
  hidden <- sum(probability > 0) - sum(drawn)
  borders$probability <- probability[borders$edge]
  risk_map(fit, polygons) +
    boundary_layers(borders[drawn, ]) +
    ggplot2::labs(caption = if (hidden > 0) {
      sprintf("Not drawn: %s between areas that do not touch.", count_of(hidden, "edge"))
    })
}

no_data_colour <- "grey55"

# `polygons` are in the graph's order; `value` has an element per `area`.
choropleth <- function(fit, polygons, area, value) {
  ids <- fit$graph$ids
  shapes <- sf::st_sf(area = ids, value = value[match(ids, area)], geometry = polygons)
  ggplot2::ggplot(shapes) +
    ggplot2::geom_sf(
      ggplot2::aes(fill = .data$value),
      colour = "grey75", linewidth = 0.1
    ) +
    ggplot2::theme_void() +
    ggplot2::theme(
      plot.background = ggplot2::element_rect(fill = "white", colour = NA),
      plot.margin = ggplot2::margin(6, 6, 6, 6)
    )
}

risk_map <- function(fit, polygons) {
  risk <- mean_area_risk(fit)
  choropleth(fit, polygons, risk$area, log(risk$estimate)) + risk_scale(risk$estimate)
}

# A blue-to-red scale for log risk, labelled in risks. It is white at 1, or at the
# median when the risks are rates or counts that lie all on one side of 1.
risk_scale <- function(risk) {
  middle <- if (min(risk) <= 1 && max(risk) >= 1) 1 else stats::median(risk)
  span <- log10(range(risk)) + c(-0.01, 0.01)
  ticks <- grDevices::axisTicks(span, log = TRUE, nint = 4)
  ggplot2::scale_fill_gradient2(
    name = "Risk", low = "#2166AC", mid = "#F7F7F7", high = "#B2182B",
    midpoint = log(middle), breaks = log(ticks), labels = as.character(ticks),
    na.value = no_data_colour, guide = ggplot2::guide_colourbar(order = 1)
  )
}

# The more probable a boundary, the darker and wider its line.
boundary_layers <- function(borders) {
  if (nrow(borders) == 0) {
    return(NULL)
  }
  name <- "Boundary\nprobability"
  breaks <- c(0.25, 0.5, 0.75, 1)
  list(
    ggplot2::geom_sf(
      ggplot2::aes(alpha = .data$probability, linewidth = .data$probability), borders,
      colour = "black", lineend = "round", show.legend = "line"
    ),
    ggplot2::scale_alpha(name = name, breaks = breaks, limits = 0:1, range = c(0, 1)),
    ggplot2::scale_linewidth(
      name = name, breaks = breaks, limits = 0:1, range = c(0.1, 0.6)
    )
  )
}
