# The map of clusters.

#' @rdname risk_clusters
#' @param map An `sf` data frame of the areas' polygons or points, as in
#'   [plot.lcar_fit()].
#' @export
plot.lcar_clusters <- function(x, map, time = NULL, ...) {
  check_unused(list(...), "plot()", c("map", "time"))
  check_supplied(missing(map), "map", "an `sf` data frame of the areas' polygons")
  frame <- x$frame
  if (!"time" %in% names(x$areas)) frame["periods"] <- list(NULL)
  shown <- choose_periods(frame, time)
  polygons <- area_polygons(frame, map)
  areas <- x$areas
  shapes <- sf::st_sf(
    value = log(areas$estimate), cluster = areas$cluster,
    geometry = polygons[match(areas$area, frame$graph$ids)]
  )
  outcome <- setdiff(cluster_panels(x), "time")
  if (length(outcome) > 0) shapes$outcome <- factor(areas[[outcome]])
  shapes <- in_panels(shapes, frame, match(areas[["time"]], frame$periods), shown)
  choropleth(shapes) +
    ratio_scale(wrap_label(x$measure, 15), x$usual) +
    outline_layers(shapes, x$clusters$cluster[largest_rows(x)])
}

# Each cluster's outline, and the numbers of those that are `numbered`. Growing the areas
# a little closes the slivers between outlines that were simplified. Points get rings.
outline_layers <- function(shapes, numbered) {
  found <- shapes[!is.na(shapes$cluster), ]
  if (nrow(found) == 0) {
    return(NULL)
  }
  flat <- sf::st_set_crs(sf::st_geometry(found), NA)
  points <- is_points(flat)
  if (!points) {
    sliver <- 0.01 * sqrt(stats::median(sf::st_area(flat)))
    flat <- sf::st_buffer(flat, sliver, nQuadSegs = 1)
  }
  members <- split(seq_along(flat), factor(found$cluster, unique(found$cluster)))
  outlines <- do.call(c, lapply(members, function(own) sf::st_union(flat[own])))
  table <- sf::st_drop_geometry(found)[!duplicated(found$cluster), ]
  labelled <- table$cluster %in% numbered
  outlined <- sf::st_sf(table, geometry = sf::st_set_crs(outlines, sf::st_crs(shapes)))
  list(
    if (points) {
      ggplot2::geom_sf(data = outlined, shape = 1, size = point_size(shapes))
    } else {
      ggplot2::geom_sf(
        data = outlined, fill = NA, colour = "black",
        linewidth = if (nrow(table) > 50) 0.2 else 0.45
      )
    },
    if (any(labelled)) {
      number_layers(table[labelled, ], outlines[labelled], sf::st_bbox(shapes))
    }
  )
}

# Each number has a line to its cluster, and takes the nearest place around that which is
# clear of the others in its panel. `box` bounds the map.
number_layers <- function(table, outlines, box) {
  inside <- sf::st_coordinates(sf::st_point_on_surface(outlines))
  from <- complex(real = inside[, "X"], imaginary = inside[, "Y"])
  gap <- 0.05 * max(box[3:4] - box[1:2])
  offsets <- gap * outer(exp(2i * pi * (1:8) / 8), 1:4)
  panel <- group_numbers(table[names(table) %in% c("outcome", "time")], nrow(table))
  to <- from
  for (k in seq_along(from)) {
    alike <- panel == panel[k]
    taken <- c(from[alike], to[alike & seq_along(from) < k])
    room <- apply(Mod(outer(from[k] + c(offsets), taken, `-`)), 1, min)
    to[k] <- from[k] + offsets[which.max(pmin(room, 0.99 * gap))]
  }
  table <- data.frame(table, x = Re(from), y = Im(from), X = Re(to), Y = Im(to))
  list(
    ggplot2::geom_segment(
      ggplot2::aes(.data$x, .data$y, xend = .data$X, yend = .data$Y), table,
      linewidth = 0.25
    ),
    ggplot2::geom_label(
      ggplot2::aes(.data$X, .data$Y, label = .data$cluster), table,
      size = 2.3, label.padding = ggplot2::unit(0.1, "lines")
    )
  )
}
