# Shapes of any class, as sf.

is_shapes <- function(x) {
  inherits(x, c("sf", "sfc"))
}

# sp and terra shapes, and tables that have lost their sf class or its attributes, become
# sf. Anything else is returned as it is.
as_shapes <- function(x) {
  from_sp <- isS4(x) && identical(attr(class(x), "package"), "sp")
  if (from_sp || inherits(x, "SpatVector")) {
    rlang::check_installed("sf", "to read shapes.")
    shapes <- with_private_seed(1, sf::st_as_sf(x))
    bare <- from_sp && !methods::.hasSlot(x, "data")
    return(if (bare) stats::setNames(sf::st_geometry(shapes), row.names(x)) else shapes)
  }
  columns <- if (is.data.frame(x)) names(Filter(is_shapes, c(unclass(x))))
  if (length(columns) == 0 || !requireNamespace("sf", quietly = TRUE)) {
    return(x)
  }
  column <- intersect(c(attr(x, "sf_column"), columns), columns)[1]
  geometry <- .subset2(x, column)
  whole <- !is.null(attr(geometry, "bbox"))
  if (whole && inherits(x, "sf") && identical(attr(x, "sf_column"), column)) {
    return(x)
  }
  table <- without_geometry(x)
  with_private_seed(1, {
    table[[column]] <- if (whole) geometry else sf::st_sfc(c(unclass(geometry)))
    sf::st_sf(table, sf_column_name = column)
  })
}

# The geometry of sf shapes in two dimensions, with collections and curved surfaces
# reduced to their polygons.
plain_geometry <- function(x) {
  rlang::check_installed("sf", "to read shapes.")
  shapes <- sf::st_geometry(x)
  classes <- vapply(shapes, class, character(3), USE.NAMES = FALSE)
  if (any(classes[1, ] != "XY")) shapes <- sf::st_zm(shapes)
  mixed <- which(
    classes[2, ] %in% c("GEOMETRYCOLLECTION", "MULTISURFACE", "CURVEPOLYGON")
  )
  if (length(mixed) > 0) {
    parts <- c(unclass(shapes))
    parts[mixed] <- lapply(parts[mixed], \(one) sf::st_multipolygon(polygon_parts(one)))
    shapes <- sf::st_sfc(parts, crs = sf::st_crs(shapes))
  }
  shapes
}

# A list of polygons, each a list of rings.
polygon_parts <- function(shape) {
  switch(class(shape)[2],
    POLYGON = list(unclass(shape)),
    MULTIPOLYGON = unclass(shape),
    CURVEPOLYGON = list(lapply(shape, straight_ring)),
    MULTISURFACE = ,
    GEOMETRYCOLLECTION = c(list(), do.call(c, lapply(shape, polygon_parts)))
  )
}

# The corners of a ring, whose arcs become short straight lines.
straight_ring <- function(ring) {
  if (!inherits(ring, "LINESTRING")) {
    lines <- sf::st_as_sfc(sprintf("MULTICURVE (%s)", sf::st_as_text(ring, digits = 17)))
    ring <- sf::st_cast(lines, "MULTILINESTRING")[[1]][[1]]
  }
  unclass(ring)
}

polygon_types <- c("POLYGON", "MULTIPOLYGON")

is_polygon <- function(shapes) {
  types <- vapply(shapes, function(shape) class(shape)[2], "", USE.NAMES = FALSE)
  types %in% polygon_types & lengths(unclass(shapes)) > 0
}

in_degrees <- function(crs) {
  !is.na(crs) && isTRUE(sf::st_is_longlat(crs))
}
