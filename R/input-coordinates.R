# The positions of a model's areas.

# Matrix: two planar coordinates for each area of the graph. `coordinates` are sf shapes,
# or a data frame; if NULL, the fit's own are used. `purpose` says why they are needed.
area_points <- function(frame, coordinates, purpose) {
  points <- frame[["points"]]
  if (!is.null(coordinates)) points <- read_coordinates(coordinates, frame, "coordinates")
  why <- "{purpose}, which the graph of neighbours does not give."
  if (is.null(points)) {
    stop_input(c(
      "{.arg coordinates} is missing, and no positions could be read from {.pkg sf} shapes
       in {.arg neighbours} or {.arg data}.",
      i = why,
      i = "Give polygons, points, or a data frame of the areas and two coordinates."
    ))
  }
  absent <- frame$graph$ids[rowSums(!is.finite(points)) > 0]
  if (length(absent) > 0) {
    stop_input(c(
      "{.arg coordinates} has no position for {name_areas(absent)}.",
      i = why, i = "Add them, with the identifiers that {.arg neighbours} has."
    ))
  }
  if (nrow(unique(points)) < 4) {
    stop_input(c("{.arg coordinates} has fewer than 4 distinct positions.", i = why))
  }
  points
}

# The same, for positions that the user has just given, and may have got wrong.
checked_points <- function(frame, coordinates, purpose) {
  points <- area_points(frame, coordinates, purpose)
  report_possible_degrees(points)
  check_positions(points, frame$graph)
  points
}

# The points of the first of `sources` that is sf, if those can be read.
map_points <- function(sources, frame) {
  shapes <- Find(is_shapes, sources)
  if (!is.null(shapes)) {
    tryCatch(read_coordinates(shapes, frame, "neighbours"), error = function(error) NULL)
  }
}

# An area without a row has NA. Rows for other areas are not needed, and are passed over.
read_coordinates <- function(coordinates, frame, where) {
  ids <- frame$graph$ids
  area <- frame$area
  coordinates <- as_shapes(coordinates)
  if (is.matrix(coordinates)) coordinates <- as.data.frame(coordinates)
  ok <- inherits(coordinates, c("sfc", "data.frame"))
  check_that(ok, coordinates, where, "`sf` shapes or a data frame")
  if (!is.null(area)) check_column(area, coordinates, "area", where)
  points <- if (is_shapes(coordinates)) {
    shape_points(coordinates)
  } else {
    table_points(plain_data(coordinates), area, where)
  }
  if (is.null(area)) {
    expected <- sprintf("one row for each of the %d areas, in order", length(ids))
    check_that(nrow(points) == length(ids), coordinates, where, expected)
    return(points)
  }
  own <- complete_ids(coordinates[[area]], where)
  moved <- rowSums(points != points[match(own, own), , drop = FALSE]) > 0
  refuse_rows(moved, area, where, "has a second position", "Give each area one.")
  points[match(ids, own), , drop = FALSE]
}

shape_points <- function(shapes) {
  planar_points(shape_positions(shapes))
}

# The `points` of their centroids, in any other `crs`; whether those are `degrees`; and
# their `crs`.
shape_positions <- function(shapes, crs = NULL) {
  centroids <- shape_centroids(shapes)
  with_private_seed(1, {
    if (!is.null(crs) && !is.na(crs) && !is.na(sf::st_crs(centroids))) {
      centroids <- sf::st_transform(centroids, crs)
    }
    list(
      points = unname(sf::st_coordinates(centroids)[, 1:2, drop = FALSE]),
      degrees = isTRUE(sf::st_is_longlat(centroids)), crs = sf::st_crs(centroids)
    )
  })
}

# Such positions on a plane. Degrees are projected about the centre of any others.
planar_points <- function(given, about = given) {
  if (given$degrees) project_degrees(given$points, about$points) else given$points
}

# The seed is because sf would otherwise start R's random stream.
shape_centroids <- function(shapes) {
  rlang::check_installed("sf", "to read shapes.")
  with_private_seed(1, {
    flat <- sf::st_set_crs(plain_geometry(shapes), NA)
    sf::st_set_crs(sf::st_centroid(flat), sf::st_crs(shapes))
  })
}

table_points <- function(table, area, where) {
  planar_points(table_positions(table, area, where))
}

# The `points` as they are given, and whether they are `degrees`.
table_positions <- function(table, area, where) {
  axes <- setdiff(names(table), area)
  if (length(axes) != 2 || !all(vapply(table[axes], is.numeric, NA))) {
    stop_input(c(
      "{.arg {where}} must have two numeric columns besides {.arg area}.",
      i = "It has: {enumerate(axes)}."
    ))
  }
  words <- tolower(gsub("([a-z])([A-Z])", "\\1 \\2", axes))
  named <- function(pattern) {
    axes[grepl(sprintf("(^|[^a-z])(%s)([^a-z]|$)", pattern), words)]
  }
  angles <- c(
    named("lon|long|lng|.*longitud.*|intptlon"), named("lat|.*latitud.*|intptlat")
  )
  are_angles <- length(angles) == 2 && !anyDuplicated(angles)
  if (are_angles) axes <- angles
  points <- matrix(as.double(unlist(table[axes], use.names = FALSE)), ncol = 2)
  if (are_angles && any(abs(points[, 1]) > 360 | abs(points[, 2]) > 90, na.rm = TRUE)) {
    stop_input(c(
      "{.field {axes}} in {.arg {where}} are named as longitude and latitude, but are not
       degrees of those.",
      i = "Check that they are not swapped. If they are distances, rename them."
    ))
  }
  list(points = points, degrees = are_angles)
}

# From longitude and latitude to kilometres, by the azimuthal equidistant projection about
# the centre of some points.
project_degrees <- function(degrees, about = degrees) {
  on_sphere <- function(degrees) {
    angle <- degrees * pi / 180
    cbind(cos(angle[, 2]) * cbind(cos(angle[, 1]), sin(angle[, 1])), sin(angle[, 2]))
  }
  unit <- on_sphere(degrees)
  centre <- colMeans(on_sphere(about), na.rm = TRUE)
  axes <- qr.Q(qr(centre), complete = TRUE)
  along <- unit %*% axes[, 2:3]
  sine <- pmax(sqrt(rowSums(along^2)), 1e-300)
  6371 * along * atan2(sine, drop(unit %*% centre) / sqrt(sum(centre^2))) / sine
}
