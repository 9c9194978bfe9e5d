# The map of removed edges: borders in space, and marked areas in time.

plot_boundaries <- function(fit, map, time = NULL, term = NULL) {
  terms <- boundary_terms(fit, term)
  polygons <- area_polygons(fit, map, borders = TRUE)
  shown <- choose_periods(fit, time)
  risk_map(fit, polygons, shown) + edge_layers(fit, terms, polygons, shown)
}

edge_layers <- function(fit, terms, polygons, shown) {
  edges <- removed_edges(fit, terms, shown)
  spatial <- edges[edges$from != edges$to, ]
  borders <- border_shapes(polygons, spatial)
  hidden <- nrow(spatial) - NROW(borders)
  layers <- if (is_adaptive(fit)) removed_layers else boundary_layers
  list(
    if (!is.null(borders)) layers(borders),
    step_layers(polygons, edges[edges$from == edges$to, ]),
    ggplot2::labs(caption = if (hidden > 0) {
      sprintf("Not drawn: %s between areas that do not touch.", count_of(hidden, "edge"))
    })
  )
}

# A temporal edge belongs to the panel of its later period. The edges of a field that
# is constant in time have no panel, and so are drawn in all of them.
removed_edges <- function(fit, terms, shown) {
  edges <- edge_cells(fit, terms)
  edges <- edges[edges$probability > 0, ]
  temporal <- finest_domain(terms) == "cell"
  if (temporal) in_panels(edges, fit, edges$to_period, shown) else edges
}

# The `edges` whose areas touch, with their borders; NULL if there are none.
border_shapes <- function(polygons, edges) {
  borders <- if (nrow(edges) > 0) shared_borders(polygons, edges$from, edges$to)
  if (NROW(borders) > 0) {
    sf::st_sf(edges[borders$edge, ], geometry = sf::st_geometry(borders))
  }
}

# The more probable a boundary, the darker and wider its line.
boundary_layers <- function(borders) {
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

removed_layers <- function(borders) {
  list(
    ggplot2::geom_sf(
      ggplot2::aes(linetype = "Boundary with\na neighbour"), borders,
      colour = "black", linewidth = 0.5, lineend = "round", key_glyph = "path"
    ),
    ggplot2::scale_linetype_manual(
      name = NULL, values = "solid", guide = ggplot2::guide_legend(order = 2)
    )
  )
}

step_layers <- function(polygons, edges) {
  if (nrow(edges) == 0) {
    return(NULL)
  }
  flat <- sf::st_set_crs(sf::st_zm(polygons[edges$to]), NA)
  points <- sf::st_set_crs(sf::st_point_on_surface(flat), sf::st_crs(polygons))
  list(
    ggplot2::geom_sf(
      ggplot2::aes(shape = "Step from the\nperiod before"),
      sf::st_sf(edges, geometry = points),
      colour = "black", fill = "#F0E442", size = 1.6, key_glyph = "point"
    ),
    ggplot2::scale_shape_manual(
      name = NULL, values = 24, guide = ggplot2::guide_legend(order = 3)
    )
  )
}
