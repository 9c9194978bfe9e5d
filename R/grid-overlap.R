# The share of each cell of a regular grid that lies in each area.

# A link for each site and area that meet: the `site`, the area's first `shape`, the
# cell's `overlap`, and the `part` of the area that this is. The work is in the grid's own
# plane, where its cells are rectangles.
overlap_links <- function(xy, crs, areas) {
  check_both_crs(crs, areas$crs)
  check_degrees(xy, crs, "cells")
  shapes <- areas$shapes
  if (crs != areas$crs) shapes <- project_shapes(shapes, areas$crs, crs)
  if (in_degrees(crs)) xy <- wrap_longitudes(xy, shapes)
  lattice <- as_lattice(xy)
  far <- lattice$corner + lattice$step * lattice$size
  check_overlap(rbind(lattice$corner, far), shapes)
  covered <- covered_cells(shapes, lattice)
  first <- match(areas$ids, areas$ids)
  site <- match(covered$cell, lattice$cell)
  known <- !is.na(site)
  shape <- first[covered$shape[known]]
  pairs <- distinct_rows(list(site[known], shape))
  overlap <- pmin(as.vector(rowsum(covered$share[known], pairs$node)), 1)
  size <- stats::ave(as.double(sf::st_area(shapes)), first, FUN = sum)
  shape <- shape[pairs$first]
  list(
    site = site[known][pairs$first], shape = shape, overlap = overlap,
    part = overlap * prod(lattice$step) / size[shape]
  )
}

# A long side would bend in the other system, so it is first given more corners.
project_shapes <- function(shapes, from, to) {
  box <- sf::st_bbox(shapes)
  shapes <- sf::st_segmentize(shapes, max(box[3:4] - box[1:2]) / 200)
  shapes <- sf::st_transform(sf::st_set_crs(shapes, from), to)
  if (any(sf::st_is_empty(shapes))) {
    stop_untransformed("Some of {.arg polygons} could not", "cells")
  }
  sf::st_set_crs(shapes, NA)
}

# The grid whose cells have their centres at `xy`: its lower left `corner`; its `step` and
# `size` along each axis; and the number of each location's `cell`, row by row from 0.
# Scattered points lie on some very fine grid too, but few of them are then side by side.
as_lattice <- function(xy) {
  step <- apply(xy, 2, axis_step)
  step[is.na(step)] <- rev(step)[is.na(step)]
  origin <- apply(xy, 2, min)
  place <- sweep(sweep(xy, 2, origin), 2, step, `/`)
  index <- round(place)
  size <- apply(index, 2, max) + 1
  cell <- index[, 1] + size[1] * index[, 2]
  is_regular <- !anyNA(step) && max(size) < 1e7 && max(abs(place - index)) < 0.02 &&
    !anyDuplicated(cell) && mean((cell + 1) %in% cell | (cell + size[1]) %in% cell) > 0.3
  if (!is_regular) {
    stop_input(c(
      "{.code method = \"overlap\"} needs a regular grid, and the locations in
       {.arg cells} are not the centres of one.",
      i = "Give the grid in its own coordinate system, without transforming or thinning
           it. Or use {.code method = \"centre\"}."
    ))
  }
  list(corner = origin - step / 2, step = step, size = size, cell = cell)
}

# The spacing of some coordinates, which may have been rounded and may have gaps. NA if
# they are all the same.
axis_step <- function(values) {
  gaps <- diff(sort(unique(values)))
  gaps <- gaps[gaps > 1e-12 * max(abs(values))]
  if (length(gaps) == 0) {
    return(NA_real_)
  }
  sum(gaps) / sum(round(gaps / mean(gaps[gaps < 1.5 * min(gaps)])))
}

# For each polygon of the `shapes` and each `cell` that it meets, the `shape` and `share`.
covered_cells <- function(shapes, lattice) {
  parts <- lapply(shapes, function(shape) {
    if (inherits(shape, "POLYGON")) list(shape) else unclass(shape)
  })
  polygons <- unlist(parts, recursive = FALSE)
  spans <- vapply(Filter(length, polygons), function(rings) {
    reach <- c(diff(range(rings[[1]][, 1])), diff(range(rings[[1]][, 2])))
    prod(pmin(reach / lattice$step + 2, lattice$size))
  }, 0)
  check_size(
    60 * sum(spans), "Finding the overlaps of {.arg cells} and {.arg polygons}",
    "Use a coarser grid, or assign a part of the map at a time."
  )
  covered <- cpp_covered_cells(polygons, lattice$corner, lattice$step, lattice$size)
  covered$shape <- rep(seq_along(parts), lengths(parts))[covered$polygon]
  covered
}

# `links` are those of usable cells, with their `period`.
report_uncovered <- function(links, period, areas) {
  pairs <- distinct_rows(list(links$shape, period))
  covered <- as.vector(rowsum(links$part, pairs$node))
  partly <- sort(unique(links$shape[pairs$first][covered < 0.9]))
  if (length(partly) > 0) {
    inform_user(
      "Usable cells cover under 90% of {name_areas(areas$ids[partly])}, and as little as
       {format_percent(signif(min(covered), 2))}. The rest is left out."
    )
  }
}
