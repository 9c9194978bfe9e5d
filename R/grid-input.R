# A grid in any accepted form, as a table of cells and their distinct locations.

# A list of the plain `table`, its `coords` columns, their `crs` (NA if unknown), and the
# `time` column that the form implies, if any.
as_grid <- function(cells, coords, crs, time = NULL) {
  ok <- is.character(coords) && length(unique(stats::na.omit(coords))) == 2
  check_that(
    ok && length(coords) == 2, coords, "coordinates", "two different column names"
  )
  grid <- if (inherits(cells, "SpatRaster")) {
    terra_grid(cells, coords, time)
  } else if (inherits(cells, "stars")) {
    stars_grid(cells, coords)
  } else if (inherits(cells, "sf")) {
    point_grid(cells, coords)
  } else {
    table_grid(cells)
  }
  check_data_frame(grid$table, "cells")
  check_grid_size(nrow(grid$table), ncol(grid$table))
  for (name in coords) {
    grid$table[[name]] <- numeric_column(grid$table, name, "coordinates", "cells")
  }
  grid$coords <- coords
  grid$crs <- choose_crs(grid$crs, crs)
  grid
}

check_grid_size <- function(cells, columns) {
  check_size(
    cells * (130 + 16 * columns), "Assigning the {format_count(cells)} {.arg cells}",
    "Crop them to the map, or assign one period at a time."
  )
}

table_grid <- function(cells) {
  expected <- "a data frame, `sf` points, or a terra or stars raster"
  check_that(is.data.frame(cells), cells, "cells", expected)
  national <- "ukgridcode" %in% names(cells)
  list(table = grid_table(cells), crs = sf::st_crs(if (national) 27700 else NA))
}

point_grid <- function(cells, coords) {
  check_data_frame(cells, "cells")
  refuse_rows(
    !sf::st_is(cells, "POINT"), "geometry", "cells", "is not a point",
    "Take the cells' centres with `sf::st_centroid()`."
  )
  table <- grid_table(cells)
  xy <- unname(sf::st_coordinates(sf::st_cast(sf::st_geometry(cells), "POINT")))
  for (axis in which(coords %in% names(table))) {
    if (!isTRUE(all.equal(table[[coords[axis]]], xy[, axis]))) refuse_coords(coords[axis])
  }
  table[coords] <- list(xy[, 1], xy[, 2])
  list(table = table, crs = sf::st_crs(cells))
}

# Layers that have dates become periods if there is a name for those, or if the layers'
# own names repeat.
terra_grid <- function(cells, coords, time) {
  rlang::check_installed("terra", "to read a terra raster.")
  check_grid_size(terra::ncell(cells), terra::nlyr(cells) + 2)
  layers <- names(cells)
  dates <- terra::time(cells)
  table <- terra::as.data.frame(cells, xy = TRUE, na.rm = FALSE)
  wkt <- terra::crs(cells)
  grid <- list(crs = sf::st_crs(if (nzchar(wkt)) wkt else NA))
  if (length(unique(dates)) > 1 && !anyNA(dates) && !isTRUE(time %in% layers)) {
    grid$time <- time %||% if (anyDuplicated(layers) > 0) "time"
    if (is.null(grid$time)) {
      inform_user(c(
        "The layers of {.arg cells} have dates, but each becomes a column.",
        i = "For a row for each cell and date, name a column for the dates, as in
             {.code time = \"date\"}."
      ))
    } else {
      check_grid_size(terra::ncell(cells) * length(unique(dates)), 4)
      table <- stack_layers(table, layer_variables(layers, dates), dates, grid$time)
    }
  }
  c(grid, list(table = name_coords(table, 1:2, coords)))
}

# The variable that each layer holds: its name, less any number or date at the end.
layer_variables <- function(layers, dates) {
  stems <- sub("[^A-Za-z0-9]+[0-9][-0-9._]*$", "", layers)
  if (anyDuplicated(dates) == 0 && length(unique(stems)) > 1) {
    stems <- sub("[^A-Za-z]*$", "", layers)
    if (length(unique(stems)) > 1 || stems[1] == "") stems[] <- "value"
  }
  if (!all(table(stems, match(dates, dates)) == 1)) {
    stop_input(c(
      "{.arg cells} does not have one layer for each variable and date.",
      i = "Name each layer after its variable, and give every variable the same dates."
    ))
  }
  stems
}

# From a table of two coordinates and a column for each layer.
stack_layers <- function(table, variables, dates, time) {
  periods <- sort(unique(dates))
  columns <- c(
    lapply(table[1:2], rep, length(periods)),
    stats::setNames(list(rep(periods, each = nrow(table))), time)
  )
  for (name in unique(variables)) {
    own <- which(variables == name)
    columns[[name]] <- unlist(table[2 + own[order(dates[own])]], use.names = FALSE)
  }
  new_table(columns, nrow(table) * length(periods))
}

stars_grid <- function(cells, coords) {
  rlang::check_installed("stars", "to read a stars raster.")
  dimensions <- stars::st_dimensions(cells)
  axes <- attr(dimensions, "raster")$dimensions
  if (length(axes) != 2 || anyNA(axes)) {
    stop_input("{.arg cells} is a stars object with no raster. Convert it to sf points.")
  }
  check_grid_size(prod(dim(cells)), length(cells) + length(dimensions))
  table <- as.data.frame(stars::st_as_stars(cells))
  others <- setdiff(names(dimensions), axes)
  list(
    table = name_coords(table, match(axes, names(table)), coords),
    crs = sf::st_crs(cells), time = if (length(others) == 1) others
  )
}

name_coords <- function(table, columns, coords) {
  taken <- intersect(coords, names(table)[-columns])
  if (length(taken) > 0) refuse_coords(taken)
  names(table)[columns] <- coords
  grid_table(table)
}

# The result keeps its units, for whatever reads it next.
grid_table <- function(cells) {
  plain_data(cells, keep = names(cells))
}

refuse_coords <- function(taken) {
  stop_input(c(
    "{.arg cells} has other values in {.field {taken}}, where its coordinates would go.",
    i = "Give two new names as {.arg coordinates}."
  ))
}

# Whether each row has all its values.
usable_cells <- function(grid, values, time) {
  table <- grid$table
  if (is.null(values)) {
    numbers <- names(Filter(is.numeric, table))
    values <- setdiff(numbers, c(grid$coords, time, "ukgridcode"))
  }
  for (name in values) check_column(name, table, "values", "cells")
  usable <- rep(TRUE, nrow(table))
  for (name in values) {
    check_no_data(table[[name]], name, "cells", warn_user)
    usable <- usable & stats::complete.cases(plain_column(table[[name]]))
  }
  if (!any(usable)) {
    stop_input(c(
      "Every row of {.arg cells} is NA in at least one of {.field {values}}.",
      i = "Name the columns that you need as {.arg values}."
    ))
  }
  usable
}

# The rows of each period.
period_rows <- function(table, time) {
  if (is.null(time)) {
    return(list(seq_len(nrow(table))))
  }
  check_column(time, table, "time", "cells")
  check_complete(table[[time]], time, "cells")
  distinct <- unique(table[[time]])
  rows <- split(seq_len(nrow(table)), match(table[[time]], distinct))
  stats::setNames(rows, as.character(distinct))
}

# The distinct locations `xy`, sorted, and the `site` among them of each row.
grid_sites <- function(grid) {
  axes <- unname(as.list(grid$table[grid$coords]))
  sites <- distinct_rows(axes)
  list(xy = cbind(axes[[1]][sites$first], axes[[2]][sites$first]), site = sites$node)
}
