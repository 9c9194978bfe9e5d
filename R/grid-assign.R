#' Assign the cells of a grid to areas
#'
#' Finds the area that holds the centre of each cell, to give the `cells` of
#' [exposure_within()]. Needs the sf package.
#'
#' Messages count every cell that is left out or shared:
#' * A cell outside all the areas is left out, and so is one with an `NA` value.
#' * A cell on a border goes to the area whose identifier sorts first.
#' * An area with no usable cell takes a copy of the one nearest its outline,
#'   separately in each period. The message gives the greatest distance: a large
#'   one means that the grid does not cover the map.
#'
#' The cells are transformed to the polygons' coordinate system. It is an error if
#' only one of the two systems is known, or if the grid and the map do not overlap.
#'
#' @param cells A data frame with a row per cell (and period), `sf` points, a terra
#'   `SpatRaster` or a `stars` raster. Each layer of a `SpatRaster` becomes a column,
#'   unless the layers have dates and `time` gives a name for those.
#' @param polygons Polygons from sf, sp or terra, with their data. An area may have
#'   several rows.
#' @param area A string: the column of `polygons` that identifies the areas.
#' @param coords Two strings: the columns of a data frame that hold the x and y
#'   coordinates. For points and rasters, the names to give those columns.
#' @param crs The coordinate system of `cells`, as a number, string or anything else
#'   that [sf::st_crs()] takes; or `NULL` to use their own. A data frame with a
#'   `ukgridcode` column, as from [read_pcm()], is on the British National Grid.
#' @param time A string: the column of periods. `NULL` uses the third dimension of
#'   a `stars` raster, or else a column `year` in any letter case.
#' @param values A character vector: the columns in which `NA` makes a cell
#'   unusable. `NULL` is every numeric column.
#' @return A data frame with a row per cell and period, sorted by area: the `area`
#'   column, then the columns of `cells`, with the coordinates in their own system.
#' @examples
#' if (requireNamespace("sf", quietly = TRUE)) {
#'   grid <- read_pcm(system.file("extdata", "pcm-simulated.csv", package = "lcar"))
#'   cells <- assign_cells(grid, glasgow_zones, "zone")
#'   exposure_within(cells, "no2")
#' }
#' @export
assign_cells <- function(cells, polygons, area, coords = c("x", "y"), crs = NULL,
                         time = NULL, values = NULL) {
  rlang::check_installed("sf", "to assign cells to areas.")
  check_supplied(missing(area), "area", "the name of the column of area identifiers")
  polygons <- as_shapes(polygons)
  areas <- sorted_areas(polygons, area)
  grid <- as_grid(as_shapes(cells), coords, crs, time)
  check_new_column(area, grid$table)
  time <- time %||% grid$time %||% Find(nzchar, alike_names("year", grid$table))
  periods <- period_rows(grid$table, time)
  usable <- usable_cells(grid, values, time)
  sites <- grid_sites(grid)
  check_usable_periods(periods, usable, sites$site)
  points <- grid_points(sites$xy, grid$crs, areas)
  shape <- containing_shapes(points, areas)[sites$site]
  report_left_out(is.na(shape), usable)
  borrowed <- do.call(rbind, lapply(periods, function(rows) {
    borrow_cells(rows[usable[rows]], shape, sites$site, points, areas)
  }))
  report_borrowed(borrowed, areas)
  own <- which(usable & !is.na(shape))
  row <- c(own, borrowed$row)
  shape <- c(shape[own], borrowed$shape)
  sorted <- order(shape, row)
  ids <- polygons[[area]][areas$rows[shape[sorted]]]
  columns <- c(list(ids), lapply(grid$table, take_rows, row[sorted]))
  new_table(stats::setNames(columns, c(area, names(grid$table))), length(row))
}

check_new_column <- function(area, table) {
  if (area %in% names(table)) {
    stop_input(c(
      "{.arg cells} already has a column {.val {area}}, which {.arg area} would replace.",
      i = "Remove or rename it."
    ))
  }
}

check_usable_periods <- function(periods, usable, site) {
  for (period in seq_along(periods)) {
    rows <- periods[[period]]
    if (!any(usable[rows])) {
      stop_input(c(
        "Every row of {.arg cells} for {names(periods)[period]} has an NA value.",
        i = "Drop that period, or name the columns that you need as {.arg values}."
      ))
    }
    gaps <- rows[!usable[rows]]
    patchy <- gaps[tabulate(site[rows[usable[rows]]], max(site))[site[gaps]] > 0]
    if (length(patchy) > 0) {
      stop_input(c(
        "{.arg cells} is NA in {name_rows(patchy)}, but not in others at the same place.",
        i = "Name the column of periods as {.arg time}, or drop those rows."
      ))
    }
  }
}

# For each area that holds none of the given rows, the `row`s at the nearest site, with
# the area's `shape` and the `distance`. NULL if there is no such area.
borrow_cells <- function(rows, shape, site, points, areas) {
  empty <- setdiff(areas$ids, areas$ids[unique(shape[rows])])
  if (length(empty) > 0) {
    candidates <- sort(unique(site[rows]))
    nearest <- nearest_points(empty, points[candidates, , drop = FALSE], areas)
    nearest$site <- candidates[nearest$point]
    rows <- rows[site[rows] %in% nearest$site]
    merge(nearest, data.frame(row = rows, site = site[rows]))
  }
}

report_left_out <- function(outside, usable) {
  if (any(outside)) {
    inform_user("Left out {count_of(sum(outside), 'cell')} outside all the areas.")
  }
  if (any(!outside & !usable)) {
    inform_user(
      "Left out {count_of(sum(!outside & !usable), 'cell')} with an NA value inside the
       areas."
    )
  }
}

report_borrowed <- function(borrowed, areas) {
  if (!is.null(borrowed)) {
    inform_user(
      "No usable cell is in {name_areas(unique(areas$ids[sort(borrowed$shape)]))}. Each
       takes the nearest usable one, at most
       {format_distance(max(borrowed$distance), areas$crs)} away."
    )
  }
}
