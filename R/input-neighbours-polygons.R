# sf polygons. Areas are neighbours when they share at least a point (queen contiguity).

read_polygons <- function(polygons, area) {
  # sf draws no random numbers here, but starts R's generator if nothing else has.
  if (!has_random_seed()) on.exit(drop_random_seed())
  if (!requireNamespace("sf", quietly = TRUE)) {
    stop_input(c(
      "Finding {.arg neighbours} from polygons needs the sf package.",
      i = "Run {.code install.packages(\"sf\")}, or pass a matrix or an edge list."
    ))
  }
  shapes <- sf::st_geometry(polygons)
  ids <- graph_ids(polygon_labels(polygons, area), length(shapes))
  check_polygons(shapes, ids)
  # Shared points do not depend on the projection, and without a CRS sf works in the
  # plane, where it accepts outlines that are invalid on the sphere.
  touching <- unclass(sf::st_intersects(sf::st_set_crs(shapes, NA)))
  from <- rep.int(seq_along(touching), lengths(touching))
  to <- unlist(touching, use.names = FALSE)
  new_graph(ids, from[from != to], to[from != to])
}

has_random_seed <- function() {
  exists(".Random.seed", globalenv(), inherits = FALSE)
}

drop_random_seed <- function() {
  if (has_random_seed()) rm(".Random.seed", envir = globalenv())
}

polygon_labels <- function(polygons, area) {
  if (inherits(polygons, "sfc")) {
    return(names(polygons))
  }
  if (!is.null(area)) {
    polygons[[check_column(area, polygons, "area", "neighbours")]]
  }
}

check_polygons <- function(shapes, ids) {
  is_polygon <- sf::st_geometry_type(shapes) %in% c("POLYGON", "MULTIPOLYGON")
  bad <- which(!is_polygon | lengths(unclass(shapes)) == 0)
  if (length(bad) > 0) {
    stop_input(c(
      "{.arg neighbours} has no polygon for {name_areas(ids[bad])} ({name_rows(bad)}).",
      i = "Give each area a POLYGON or MULTIPOLYGON that is not empty. For points, build
           an {.cls nb} with spdep."
    ))
  }
}
