#' Plot the order in which LCAR removes edges
#'
#' With a map, it draws each border by how early [field_lcar()] would remove its edge.
#' Without one, it shows how the map comes apart as the edges go.
#'
#' @param x An `lcar_edges`, from [elicit_edges()].
#' @param map An `sf` data frame with a polygon for each area, or `NULL`.
#' @param area String: the map's column of identifiers; or `NULL` for the first that holds
#'   them all, and else a row per area in the graph's order.
#' @param ... Must be empty.
#' @return A ggplot2 object.
#' @examples
#' edges <- elicit_edges(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   history = subset(glasgow, year %in% 2008:2010), area = "zone", time = "year"
#' )
#' plot(edges)
#' @export
plot.lcar_edges <- function(x, map = NULL, area = NULL, ...) {
  check_format(x, "x")
  check_unused(list(...), "plot()", c("map", "area"))
  if (length(x$order) == 0) stop_input("{.arg x} has no edges to plot.")
  edges <- data.frame(from = x$graph$from[x$order], to = x$graph$to[x$order])
  if (is.null(map)) {
    check_that(is.null(area), area, "area", "NULL, without a `map`")
    return(plot_removals(edges, length(x$graph$ids)))
  }
  map <- as_shapes(map)
  holds_ids <- function(name) {
    is.atomic(map[[name]]) && all(x$graph$ids %in% area_ids(map[[name]]))
  }
  area <- check_quoted(area, "area") %||% Find(holds_ids, names(map))
  polygons <- area_polygons(list(graph = x$graph, area = area), map, borders = TRUE)
  edges$rank <- seq_len(nrow(edges))
  borders <- border_shapes(polygons, edges)
  if (is.null(borders)) stop_input("No two neighbours touch in {.arg map}.")
  name <- "Order of\nremoval"
  breaks <- unique(round(seq(1, nrow(edges), length.out = 5)))
  choropleth(sf::st_sf(value = "area", geometry = polygons)) +
    ggplot2::scale_fill_manual(values = "grey97", guide = "none") +
    ggplot2::geom_sf(
      ggplot2::aes(colour = .data$rank, linewidth = .data$rank),
      borders[order(-borders$rank), ], lineend = "round", show.legend = "line"
    ) +
    ggplot2::scale_colour_viridis_c(
      name, breaks = breaks, option = "magma", guide = "legend"
    ) +
    ggplot2::scale_linewidth(name, breaks = breaks, range = c(0.7, 0.1))
}

plot_removals <- function(edges, size) {
  removed <- unique(round(seq(0, nrow(edges), length.out = 101)))
  shares <- vapply(removed, function(count) {
    gone <- seq_len(nrow(edges)) <= count
    pieces <- tabulate(1 + cpp_components(c(list(size = size), edges[!gone, ])))
    c(length(unique(unlist(edges[gone, ]))), max(pieces), sum(pieces == 1)) / size
  }, numeric(3))
  kinds <- c("With a boundary", "In the largest piece", "With no neighbour left")
  table <- data.frame(
    removed = rep(removed, each = 3), kind = factor(kinds, kinds), share = 100 * c(shares)
  )
  ggplot2::ggplot(table, ggplot2::aes(.data$removed, .data$share, colour = .data$kind)) +
    ggplot2::geom_line(linewidth = 0.8) +
    ggplot2::scale_colour_manual(NULL, values = c("#0072B2", "#E69F00", "#009E73")) +
    ggplot2::labs(x = "Number of edges removed", y = "Areas (%)") +
    ggplot2::theme_bw() +
    ggplot2::theme(legend.position = "bottom")
}
