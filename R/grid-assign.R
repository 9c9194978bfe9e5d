#' Assign the cells of a grid to areas
#'
#' Finds the area that holds the centre of each cell, or the share of each cell that lies
#' in each area. The result is the `cells` of [exposure_within()], or the `grid` of
#' [predict_exposure()]. Needs the sf package.
#'
#' Use `method = "overlap"` unless the areas are much larger than the cells: a small area
#' may hold no centre. Then name the shares in the `weight` of those functions, as in
#' `weight = "overlap"` or `weight = c("population", "overlap")`. The latter takes each
#' cell's people to be spread evenly over it.
#'
#' Messages count every cell that is left out or shared:
#' * A cell outside all the areas is left out, and so is one with an `NA` value.
#' * A centre on a border goes to the area whose identifier sorts first.
#' * An area with no usable cell takes a copy of the one nearest its outline,
#'   separately in each period, with an `overlap` of 1. The message gives the greatest
#'   distance: a large one means that the grid does not cover the map.
#' * Overlaps that cover under 90% of an area are reported.
#'
#' Centres are transformed to the polygons' coordinate system, and for overlaps the
#' polygons to the grid's. It is an error if only one of the two systems is known, or if
#' the grid and the map do not overlap.
#'
#' @param cells A data frame with a row per cell (and period), `sf` points, a terra
#'   `SpatRaster` or a `stars` raster. Each layer of a `SpatRaster` becomes a column,
#'   unless the layers have dates and `time` gives a name for those.
#' @param polygons Polygons from sf, sp or terra, with their data. An area may have
#'   several rows.
#' @param area A string: the column of `polygons` that identifies the areas.
#' @param coordinates Two strings: the columns of a data frame that hold the x and y
#'   coordinates; or `NULL` for `x` and `y`. For points and rasters, the names to give
#'   those columns.
#' @param coords Two strings: an older name of `coordinates`.
#' @param crs The coordinate system of `cells`, as a number, string or anything else
#'   that [sf::st_crs()] takes; or `NULL` to use their own. A data frame with a
#'   `ukgridcode` column, as from [read_pcm()], is on the British National Grid.
#' @param time A string: the column of periods. `NULL` uses the third dimension of
#'   a `stars` raster, or else a column `year` in any letter case.
#' @param values A character vector: the columns in which `NA` makes a cell
#'   unusable. `NULL` is every numeric column.
#' @param method A string, `"centre"` or `"overlap"`. Overlaps need the locations to be
#'   the centres of a regular grid, whose spacing gives the cells' size. It may have gaps.
#' @return A data frame sorted by area: the `area` column, then the columns of `cells`,
#'   with the coordinates in their own system. It has a row per cell and period; or for
#'   overlaps, one for each area that the cell meets, with the cell's share in `overlap`.
#' @examples
#' if (requireNamespace("sf", quietly = TRUE)) {
#'   grid <- read_pcm(system.file("extdata", "pcm-simulated.csv", package = "lcar"))
#'   cells <- assign_cells(grid, glasgow_zones, "zone", method = "overlap")
#'   exposure_within(cells, "no2", weight = "overlap")
#' }
#' @export
assign_cells <- function(cells, polygons, area, coords = c("x", "y"), crs = NULL,
                         time = NULL, values = NULL, method = "centre",
                         coordinates = NULL) {
  coords <- either_name(
    list(coordinates = coordinates), list(coords = coords), c("x", "y")
  )
  rlang::check_installed("sf", "to assign cells to areas.")
  check_supplied(missing(area), "area", "the name of the column of area identifiers")
  check_choice(method, c("centre", "overlap"), "method")
  polygons <- as_shapes(polygons)
  areas <- sorted_areas(polygons, area)
  grid <- as_grid(as_shapes(cells), coords, crs, time)
  check_new_columns(c(area, if (method == "overlap") "overlap"), grid$table)
  time <- time %||% grid$time %||% Find(nzchar, alike_names("year", grid$table))
  periods <- period_rows(grid$table, time)
  usable <- usable_cells(grid, values, time)
  sites <- grid_sites(grid)
  check_usable_periods(periods, usable, sites$site)
  # Overlaps need these only if an area has no cell.
  delayedAssign("points", grid_points(sites$xy, grid$crs, areas))
  links <- if (method == "centre") {
    centre_links(points, areas)
  } else {
    overlap_links(sites$xy, grid$crs, areas)
  }
  report_left_out(tabulate(links$site, nrow(sites$xy))[sites$site] == 0, usable)
  own <- row_links(links, sites$site, which(usable))
  period <- integer(length(usable))
  period[unlist(periods, use.names = FALSE)] <- rep(seq_along(periods), lengths(periods))
  if (method == "overlap") report_uncovered(own, period[own$row], areas)
  held <- split(own$shape, factor(period[own$row], seq_along(periods)))
  borrowed <- do.call(rbind, Map(function(rows, shapes) {
    borrow_cells(rows[usable[rows]], shapes, sites$site, points, areas)
  }, periods, held))
  report_borrowed(borrowed, areas)
  row <- c(own$row, borrowed$row)
  shape <- c(own$shape, borrowed$shape)
  sorted <- order(shape, row)
  ids <- polygons[[area]][areas$rows[shape[sorted]]]
  columns <- c(list(ids), lapply(grid$table, take_rows, row[sorted]))
  names(columns)[1] <- area
  if (method == "overlap") {
    columns$overlap <- c(own$overlap, rep(1, NROW(borrowed)))[sorted]
  }
  new_table(columns, length(row))
}

check_new_columns <- function(added, table) {
  taken <- c(added[duplicated(added)], intersect(added, names(table)))
  if (length(taken) > 0) {
    stop_input(c(
      "The result would have two columns named {.val {taken[1]}}.",
      i = "Remove or rename the one in {.arg cells}, or that of {.arg area}."
    ))
  }
}

# The `links`, which are sorted by site, once for each of the `rows` at their site.
row_links <- function(links, site, rows) {
  counts <- tabulate(links$site, max(site))
  own <- counts[site[rows]]
  chosen <- sequence(own, cumsum(c(1L, counts))[site[rows]])
  c(lapply(links, `[`, chosen), list(row = rep(rows, own)))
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

# For each area with none of the `held` shapes, the `row`s among `rows` at the nearest
# site, with the area's `shape` and the `distance`. NULL if there is no such area.
borrow_cells <- function(rows, held, site, points, areas) {
  empty <- setdiff(areas$ids, areas$ids[unique(held)])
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
