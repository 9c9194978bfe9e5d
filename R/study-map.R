#' A map to simulate on
#'
#' The [designs] need to know which areas are neighbours, and where each one lies.
#'
#' @param neighbours The map, in any form that [fit_car()] takes.
#' @param coordinates A data frame or matrix with a row per area: two columns of planar
#'   coordinates, in any one unit, and the `area` column. Or `sf` shapes without two
#'   such columns, whose centroids are taken, and projected if they are in degrees. `NULL`
#'   takes those of `neighbours`.
#' @param area A string, the name of the column of area identifiers; or `NULL` if the rows
#'   are in the graph's order.
#' @inheritParams fit_car
#' @return An object of class `lcar_map`. Data simulated on it name their areas in the
#'   column `area`, or `"area"` if that is `NULL`.
#' @seealso [run_study()].
#' @examples
#' points <- expand.grid(east = 1:10, north = 1:10)
#' study_map(as.matrix(dist(points)) == 1, points)
#' @export
study_map <- function(neighbours, coordinates = NULL, area = NULL, snap = NULL) {
  check_quoted(area, "area")
  neighbours <- as_shapes(neighbours)
  coordinates <- as_shapes(coordinates)
  table <- coordinates %||% shape_centres(neighbours, area, "neighbours")
  if (has_only_shapes(table, area)) table <- shape_centres(table, area, "coordinates")
  if (is.matrix(table)) table <- as.data.frame(table)
  table <- plain_data(check_data_frame(table, "coordinates"))
  if (!is.null(area)) check_column(area, table, "area", "coordinates")
  if (!is.null(area) && area %in% simulated_columns) {
    stop_input(c(
      "{.arg area} cannot be {.val {area}}, which names a column of the simulated data.",
      i = "Rename the column of area identifiers."
    ))
  }
  points <- read_points(table, area)
  linked <- link_points(neighbours, table, area, snap)
  refuse_weights(linked$graph, "A simulation")
  points <- points[order(linked$area), ]
  warn_if_scattered(points, linked$graph)
  structure(
    list(graph = linked$graph, points = points, area = area %||% "area"),
    class = "lcar_map"
  )
}

warn_if_scattered <- function(points, graph) {
  if (isTRUE(is_scattered(points, graph$from, graph$to))) {
    warn_user(c(
      "In {.arg coordinates}, neighbours are about as far apart as any two areas.",
      i = "Check that the rows match the graph. Without {.arg area}, they go by position."
    ))
  }
}

simulated_columns <- c(
  "time", "draw", "observed", "expected", "pollution", "no2", "pm10", "jsa", "price"
)

#' @export
print.lcar_map <- function(x, ...) {
  writeLines(sprintf(
    "A map of %s and %s", count_of(map_size(x), "area"),
    count_of(length(x$graph$from), "edge")
  ))
  invisible(x)
}

map_size <- function(map) {
  length(map$graph$ids)
}

check_map <- function(map) {
  check_supplied(missing(map), "map", "the result of `study_map()`")
  check_that(inherits(map, "lcar_map"), map, "map", "the result of `study_map()`")
}

# Shapes that come with two columns of numbers have those as their coordinates.
has_only_shapes <- function(x, area) {
  if (!inherits(x, "sf")) {
    return(inherits(x, "sfc"))
  }
  columns <- plain_data(x)[setdiff(names(plain_data(x)), area)]
  length(columns) != 2 || !all(vapply(columns, is.numeric, NA))
}

shape_centres <- function(polygons, area, arg) {
  check_supplied(
    !inherits(polygons, c("sf", "sfc")), "coordinates",
    "the two coordinates of each area, or `sf` polygons as `neighbours`"
  )
  if (!is.null(area)) check_column(area, polygons, "area", arg)
  centres <- shape_centroids(polygons)
  table <- as.data.frame(sf::st_coordinates(centres)[, 1:2, drop = FALSE])
  if (isTRUE(sf::st_is_longlat(polygons))) {
    table[[1]] <- table[[1]] * cospi(mean(table[[2]], na.rm = TRUE) / 180)
  }
  if (!is.null(area)) table[[area]] <- polygons[[area]]
  table
}

# A matrix of the two coordinates, centred.
read_points <- function(table, area) {
  axes <- setdiff(names(table), area)
  if (length(axes) != 2) {
    stop_input(c(
      "{.arg coordinates} must have two columns besides {.arg area}, but has
       {length(axes)}.",
      i = "Keep the two coordinates, and name any column of identifiers as {.arg area}."
    ))
  }
  if (all(grepl("^(lon|long|lng|longitude|lat|latitude)$", axes, ignore.case = TRUE))) {
    warn_user(c(
      "{.arg coordinates} seems to be in degrees, which are taken as planar.",
      i = "Project them, or give {.pkg sf} points, so that distances are true."
    ))
  }
  columns <- lapply(axes, numeric_column, table = table, "coordinates", "coordinates")
  points <- do.call(cbind, lapply(columns, function(values) values - mean(values)))
  if (nrow(points) < 16 || nrow(unique(points)) < nrow(points) / 2) {
    stop_input(c(
      "{.arg coordinates} has {nrow(unique(points))} distinct point{?s} in
       {nrow(points)} row{?s}.",
      i = "A simulation needs at least 16 areas, most of them with a place of their own."
    ))
  }
  points
}

# The messages about areas without rows give way to the error below.
link_points <- function(neighbours, table, area, snap) {
  linked <- tryCatch(
    suppressMessages(link_areas(neighbours, table, area, snap), "lcar_absent"),
    lcar_error = function(error) {
      stop_input(c(
        "{.arg neighbours} cannot be read with {.arg coordinates} as its data.",
        x = "{conditionMessage(error)}"
      ))
    }
  )
  wrong <- tabulate(linked$area, length(linked$graph$ids)) != 1
  if (any(wrong)) {
    stop_input(c(
      "{.arg coordinates} has no row, or several, for
       {name_areas(linked$graph$ids[wrong])}.",
      i = "Give one row for each area of {.arg neighbours}."
    ))
  }
  linked
}

# The graph in a form that fit_car() takes.
map_neighbours <- function(map) {
  graph_matrix(map$graph)
}

# A data frame with a row for each area in each of `periods`, area by area within periods.
map_rows_in <- function(map, periods = NULL) {
  rows <- stats::setNames(list(rep(map$graph$ids, max(length(periods), 1))), map$area)
  if (!is.null(periods)) rows$time <- rep(periods, each = map_size(map))
  list2DF(rows)
}
