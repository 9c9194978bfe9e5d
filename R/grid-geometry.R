# Coordinate systems, and the geometry of points and areas. The work is planar, so it
# accepts polygons that are invalid on the sphere.

choose_crs <- function(own, crs) {
  if (is.null(crs)) {
    return(own)
  }
  given <- tryCatch(suppressWarnings(sf::st_crs(crs)), error = function(error) NA)
  check_that(!is.na(given), crs, "crs", "a coordinate system, such as 27700 or 4326")
  if (!is.na(own) && own != given) {
    stop_input(c(
      "{.arg crs} is {format(given)}, but {.arg cells} is in {format(own)}.",
      i = "Leave {.arg crs} out: the cells are transformed to match the polygons."
    ))
  }
  given
}

# The `shapes` of `polygons` sorted by identifier, with their `ids`, `rows` and `crs`.
sorted_areas <- function(polygons, area) {
  check_that(inherits(polygons, "sf"), polygons, "polygons", "an `sf` data frame")
  check_data_frame(polygons, "polygons")
  check_column(area, polygons, "area", "polygons")
  ids <- complete_ids(polygons[[area]], "polygons")
  shapes <- sf::st_set_crs(plain_geometry(polygons), NA)
  refuse_rows(
    !is_polygon(shapes), "geometry", "polygons", "is empty or not a polygon",
    "Give every area its outline."
  )
  crs <- sf::st_crs(polygons)
  check_degrees(matrix(sf::st_bbox(shapes), 2, byrow = TRUE), crs, "polygons")
  rows <- order(ids, method = "radix")
  list(shapes = shapes[rows], ids = ids[rows], rows = rows, crs = crs)
}

check_degrees <- function(xy, crs, where) {
  if (in_degrees(crs) && any(abs(xy[, 1]) > 360 | abs(xy[, 2]) > 90)) {
    stop_input(c(
      "The coordinates of {.arg {where}} are too large for longitude and latitude.",
      i = "Correct its coordinate system. The British National Grid is 27700."
    ))
  }
}

check_both_crs <- function(cells, polygons) {
  if (is.na(cells) && !is.na(polygons)) {
    stop_input(c(
      "The coordinate system of {.arg cells} is unknown.",
      i = "Give it as {.arg crs}: 27700 for the British National Grid, 4326 for
           longitude and latitude, or {.code sf::st_crs(polygons)} if they share one."
    ))
  }
  if (!is.na(cells) && is.na(polygons)) {
    stop_input(c(
      "The coordinate system of {.arg polygons} is unknown.",
      i = "Set it with {.fn sf::st_set_crs}."
    ))
  }
}

# The locations `xy`, which are in `crs`, in the plane of the areas. Those that cannot be
# transformed are not finite.
grid_points <- function(xy, crs, areas) {
  check_both_crs(crs, areas$crs)
  check_degrees(xy, crs, "cells")
  if (in_degrees(crs) && in_degrees(areas$crs)) xy <- wrap_longitudes(xy, areas$shapes)
  if (crs != areas$crs) xy <- project_points(xy, crs, areas$crs)
  check_overlap(xy, areas$shapes)
  xy
}

# Longitudes may run from 0 to 360 in a grid, and from -180 to 180 in the `shapes`.
wrap_longitudes <- function(xy, shapes) {
  middle <- mean(sf::st_bbox(shapes)[c("xmin", "xmax")])
  xy[, 1] <- xy[, 1] - 360 * round((xy[, 1] - middle) / 360)
  xy
}

# As sf points, which take a kilobyte each, only so many locations exist at a time.
point_chunks <- function(rows) {
  in_chunks(rows, 5e4)
}

as_points <- function(xy) {
  sf::st_geometry(sf::st_as_sf(as.data.frame(xy), coords = 1:2))
}

project_points <- function(xy, from, to) {
  for (rows in in_chunks(seq_len(nrow(xy)), 5e5)) {
    xy[rows, ] <- sf::sf_project(
      sf::st_crs(from), sf::st_crs(to), xy[rows, , drop = FALSE], TRUE, warn = FALSE
    )
  }
  if (!any(is.finite(xy))) {
    stop_untransformed("No location in {.arg cells} could", "polygons")
  }
  xy
}

stop_untransformed <- function(what, to) {
  stop_input(c(
    paste(what, "be transformed to the coordinate system of {.arg {to}}."),
    i = "Check both systems. If you are offline, PROJ may have failed to download a grid:
         call {.code sf::sf_proj_network(FALSE)} and try again."
  ))
}

check_overlap <- function(xy, shapes) {
  grid <- c(t(suppressWarnings(cbind(
    range(xy[, 1], finite = TRUE), range(xy[, 2], finite = TRUE)
  ))))
  map <- as.vector(sf::st_bbox(shapes))
  if (!isTRUE(all(grid[1:2] <= map[3:4], map[1:2] <= grid[3:4]))) {
    stop_input(c(
      "{.arg cells} and {.arg polygons} do not overlap.",
      x = "As xmin, ymin, xmax, ymax, the cells span {toString(signif(grid, 6))} and
           the polygons {toString(signif(map, 6))}.",
      i = "Check both coordinate systems, and the order and units of {.arg coordinates}."
    ))
  }
}

# A link for each point that is in an area: its `site`, and the first `shape` to hold it.
centre_links <- function(xy, areas) {
  boxes <- vapply(areas$shapes, function(shape) as.vector(sf::st_bbox(shape)), double(4))
  map <- sf::st_bbox(areas$shapes)
  inside <- xy[, 1] >= map[1] & xy[, 2] >= map[2] & xy[, 1] <= map[3] & xy[, 2] <= map[4]
  first <- rep(NA_integer_, nrow(xy))
  shared <- 0
  for (rows in point_chunks(which(inside))) {
    near <- which(boxes[1, ] <= max(xy[rows, 1]) & boxes[3, ] >= min(xy[rows, 1]))
    if (length(near) == 0) next
    hits <- sf::st_intersects(areas$shapes[near], as_points(xy[rows, , drop = FALSE]))
    point <- unlist(hits)
    shape <- rep(near, lengths(hits))
    first[rows] <- shape[match(seq_along(rows), point)]
    elsewhere <- areas$ids[shape] != areas$ids[first[rows[point]]]
    shared <- shared + length(unique(point[elsewhere]))
  }
  if (shared > 0) {
    inform_user(
      "Gave {count_of(shared, 'cell')} on a border, or in overlapping areas, to the area
       whose identifier sorts first."
    )
  }
  list(site = which(!is.na(first)), shape = first[!is.na(first)])
}

# For each area in `ids`, its `shape` and the `point` nearest to it, and their `distance`.
nearest_points <- function(ids, xy, areas) {
  parts <- which(areas$ids %in% ids)
  shapes <- areas$shapes[parts]
  if (in_degrees(areas$crs)) {
    box <- sf::st_bbox(areas$shapes)
    local <- sprintf(
      "+proj=aeqd +lon_0=%f +lat_0=%f +datum=WGS84", mean(box[c(1, 3)]),
      mean(box[c(2, 4)])
    )
    shapes <- sf::st_transform(sf::st_set_crs(shapes, areas$crs), local)
    shapes <- sf::st_set_crs(shapes, NA)
    xy <- project_points(xy, areas$crs, local)
  }
  chunks <- point_chunks(which(is.finite(xy[, 1] + xy[, 2])))
  found <- do.call(rbind, lapply(chunks, function(rows) {
    points <- as_points(xy[rows, , drop = FALSE])
    point <- sf::st_nearest_feature(shapes, points)
    gaps <- sf::st_length(sf::st_nearest_points(shapes, points[point], pairwise = TRUE))
    data.frame(shape = parts, point = rows[point], distance = as.double(gaps))
  }))
  found <- found[order(found$distance), ]
  found[!duplicated(areas$ids[found$shape]), ]
}

format_distance <- function(distance, crs) {
  units <- if (in_degrees(crs)) "m" else if (!is.na(crs)) crs$units
  number <- format(signif(distance, 3), big.mark = ",", scientific = FALSE)
  paste(number, units %||% "units")
}
