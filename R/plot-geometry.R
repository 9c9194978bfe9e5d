# The user's polygons, matched to a fit, and the borders that they share.

# The geometry column of `map`, with a polygon per area in the graph's order. That of
# an area without data may be empty. A caller that draws several maps passes the result
# back as `map`, marked as already matched. Points will do, unless it needs `borders`.
area_polygons <- function(fit, map, borders = FALSE) {
  if (inherits(map, "lcar_matched")) {
    return(map$polygons)
  }
  map <- as_shapes(map)
  check_that(inherits(map, "sf"), map, "map", "an `sf` data frame of the areas' polygons")
  rlang::check_installed("sf", "to draw maps.")
  rows <- map_rows(fit, map)
  polygons <- plain_geometry(map)[replace(rows, is.na(rows), 1)]
  others <- setdiff(as.character(sf::st_geometry_type(polygons)), polygon_types)
  if (length(others) > 0 && (borders || !is_points(polygons))) {
    stop_input(
      "{.arg map} must hold the areas' polygons{if (!borders) ' or only their points'},
       not {.val {others}} shapes."
    )
  }
  empty <- if (is_points(polygons)) sf::st_point() else sf::st_polygon()
  if (anyNA(rows)) polygons[is.na(rows)] <- empty
  if (is.null(fit$area)) check_geometry(fit$graph, polygons, "map")
  polygons
}

is_points <- function(shapes) {
  all(sf::st_geometry_type(shapes) == "POINT")
}

# What a result needs of its fit to be mapped, if it has these `areas`.
map_frame <- function(fit, areas) {
  list(
    graph = fit$graph, area = fit$area, time = fit$time, periods = fit$periods,
    design = list(area = unique(areas))
  )
}

# The row of `map` for each area of the graph, or NA.
map_rows <- function(fit, map) {
  ids <- fit$graph$ids
  if (is.null(fit$area)) {
    check_area_count(map, ids, "map")
    return(seq_along(ids))
  }
  check_model_columns(map, fit$area, "map", "identifies the fit's areas")
  map_ids <- area_ids(map[[fit$area]])
  check_map_ids(map_ids, ids, fit$area, ids[sort(unique(fit$design$area))])
  match(ids, map_ids)
}

check_map_ids <- function(map_ids, ids, column, needed = ids) {
  absent <- setdiff(needed, map_ids)
  if (length(absent) > 0) {
    stop_input(c(
      "{.arg map} has no polygon for {name_areas(absent)}.",
      i = "Its column {.val {column}} must hold every area that the fit has data for."
    ))
  }
  repeated <- intersect(map_ids[duplicated(map_ids)], ids)
  if (length(repeated) > 0) {
    stop_input(c(
      "{.arg map} has more than one row for {name_areas(repeated)}.",
      i = "Keep one row per area, joining its parts with {.fn sf::st_union}."
    ))
  }
}

# An sf data frame of lines, with a row for each `edge` (a position in `from` and
# `to`) whose two polygons touch. A border is the part of one outline within a
# small tolerance of the other polygon, since digitised outlines seldom coincide.
# The work is planar, so it accepts polygons that are invalid on the sphere.
shared_borders <- function(polygons, from, to) {
  flat <- sf::st_set_crs(polygons, NA)
  tolerance <- 0.002 * sqrt(stats::median(sf::st_area(flat)[!sf::st_is_empty(flat)]))
  grown <- sf::st_buffer(flat, tolerance, nQuadSegs = 1)
  pieces <- sf::st_intersection(sf::st_boundary(flat), grown)
  pairs <- attr(pieces, "idx")
  key <- function(first, second) (first - 1) * as.numeric(length(flat)) + second
  piece <- match(key(from, to), key(pairs[, 1], pairs[, 2]))
  edge <- which(!is.na(piece))
  lines <- sf::st_set_crs(pieces[piece[edge]], sf::st_crs(polygons))
  sf::st_sf(edge = edge, geometry = lines)
}
