# Polygons. Areas are neighbours when they share a point (queen contiguity), or come
# within `snap` of doing so.

# The seed is because sf would otherwise start R's random stream.
read_polygons <- function(polygons, area, snap) {
  with_private_seed(1, {
    shapes <- plain_geometry(polygons)
    ids <- graph_ids(polygon_labels(polygons, area), length(shapes))
    check_polygons(shapes, ids)
    contiguity(shapes, ids, snap)
  })
}

# Without a CRS sf works in the plane, where it accepts outlines that are invalid on the
# sphere.
contiguity <- function(shapes, ids, snap = NULL) {
  flat <- sf::st_set_crs(shapes, NA)
  rings <- lapply(flat, function(shape) unlist(polygon_parts(shape), recursive = FALSE))
  if (!is.null(snap)) check_snap_size(snap, flat)
  near <- cpp_near_shapes(
    unlist(rings, recursive = FALSE), rep(seq_along(rings), lengths(rings)),
    snap %||% default_snap(sf::st_crs(shapes)), identity
  )
  touching <- unclass(sf::st_intersects(flat))
  from <- c(near$from, rep.int(seq_along(touching), lengths(touching)))
  to <- c(near$to, unlist(touching, use.names = FALSE))
  new_graph(ids, from[from != to], to[from != to])
}

# 10 mm, in the units of the map; or rounding error if those are unknown.
default_snap <- function(crs) {
  if (in_degrees(crs)) {
    return(9e-8)
  }
  unit <- if (!is.na(crs)) crs$ud_unit
  if (!inherits(unit, "units")) {
    return(sqrt(.Machine$double.eps))
  }
  0.01 / as.double(`units<-`(unit, "m"))
}

check_snap <- function(snap, neighbours) {
  if (is.null(snap)) {
    return(invisible())
  }
  ok <- is_number(snap) && !is.object(snap) && snap >= 0
  check_that(ok, snap, "snap", "NULL or a plain number, 0 or more, in the map's units")
  if (!is_shapes(neighbours)) {
    stop_input(c(
      "{.arg snap} is for polygons, but {.arg neighbours} is {describe(neighbours)}.",
      i = "Leave it out."
    ))
  }
}

check_snap_size <- function(snap, shapes) {
  width <- sqrt(stats::median(sf::st_area(shapes)))
  if (snap > 2 * width) {
    stop_input(c(
      "{.arg snap} is {snap}, but a typical area is only {signif(width, 2)} across.",
      i = "Give it in the units of the map's coordinates, which may be degrees."
    ))
  }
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
  finite <- vapply(shapes, function(shape) all(is.finite(unlist(shape))), NA)
  bad <- which(!is_polygon(shapes) | !finite)
  if (length(bad) > 0) {
    stop_input(c(
      "{.arg neighbours} has no polygon for {name_areas(ids[bad])} ({name_rows(bad)}).",
      i = "Give each area a POLYGON or MULTIPOLYGON that is not empty. For points or
           coordinates, build an {.cls nb} with spdep."
    ))
  }
}
