# Graphs that know their areas only by row number, checked against any shapes.

# A graph made from a map without labels has its row numbers for identifiers. Nothing
# says that the data's codes are those, unless the data have shapes that agree.
check_row_numbers <- function(neighbours, graph, values, area, data) {
  labelled <- inherits(neighbours, "sf") || isTRUE(attr(neighbours, "lcar_ids"))
  if (labelled || !could_be_rows(graph$ids)) {
    return(invisible())
  }
  first <- which(!duplicated(values))
  rows <- match(graph$ids, values)
  by_code <- if (is_shapes(data)) geometry_agreement(graph, data, rows) else NA
  by_row <- if (isTRUE(by_code < 1) && length(first) == length(rows)) {
    geometry_agreement(graph, data, first)
  }
  if (isTRUE(by_code < max(0.5, by_row, na.rm = TRUE))) {
    stop_input(c(
      "{.arg neighbours} seems to hold row numbers, not the codes in {.field {area}}:
       matched to those, its edges disagree with the shapes in {.arg data}.",
      i = "Label it with the codes of the map that it was made from, as in
           {.code attr(nb, \"region.id\") <- map${area}}. Or pass that map as
           {.arg neighbours}."
    ))
  }
  if (is.na(by_code) && has_only_rows(neighbours, graph$ids)) {
    inform_user(c(
      "{.arg neighbours} knows its areas only by row number, and those numbers are taken
       to be the codes in {.field {area}}.",
      i = "If its map was not sorted by {.field {area}}, the neighbours are wrong. Label
           it with that map's codes, in {.code attr(nb, \"region.id\")} or
           {.fn dimnames}."
    ))
  }
}

# Sorting or subsetting a map leaves its old row numbers as its row names.
could_be_rows <- function(ids) {
  all(grepl("^(0|[1-9][0-9]*)$", ids, useBytes = TRUE)) &&
    max(as.double(ids)) <= 2 * length(ids)
}

has_only_rows <- function(neighbours, ids) {
  if (is_edge_list(neighbours)) {
    return(toString(colnames(neighbours)) %in% c("row, col", "i, j"))
  }
  ids[1] %in% 0:1 && all(diff(as.double(ids)) == 1)
}

# `shapes`, passed as `where`, are in the order of the graph.
check_geometry <- function(graph, shapes, where) {
  if (isTRUE(geometry_agreement(graph, shapes, seq_along(graph$ids)) < 0.5)) {
    stop_input(c(
      "Matched by row number, the shapes in {.arg {where}} disagree with the graph of
       neighbours.",
      i = "Sorting or merging may have moved the rows. Put them in the graph's order, or
           label the graph and set {.arg area}."
    ))
  }
}

# From 0 to 1, how well a graph suits the `rows` of `shapes`, which are NA for areas that
# have none. NA if that cannot be judged. A graph may have more edges than the polygons,
# or fewer, so it is the larger share of either's that are in the other.
geometry_agreement <- function(graph, shapes, rows) {
  known <- which(!is.na(rows))
  kept <- graph$from %in% known & graph$to %in% known
  from <- match(graph$from[kept], known)
  to <- match(graph$to[kept], known)
  if (length(from) == 0 || !requireNamespace("sf", quietly = TRUE)) {
    return(NA)
  }
  with_private_seed(1, {
    shapes <- plain_geometry(sf::st_geometry(shapes)[rows[known]])
    own <- if (all(is_polygon(shapes))) contiguity(shapes, known)
  })
  if (length(own$from) < length(known) / 2) {
    return(
      if (length(known) < 30) NA else 1 - is_scattered(shape_points(shapes), from, to)
    )
  }
  size <- length(known)
  shared <- sum(pair_key(from, to, size) %in% pair_key(own$from, own$to, size))
  shared / min(length(from), length(own$from))
}

# On a real map, neighbours are much nearer than two areas picked at random.
is_scattered <- function(points, from, to) {
  apart <- rowSums((points[from, , drop = FALSE] - points[to, , drop = FALSE])^2)
  mean(apart) > 0.6 * 2 * mean(rowSums(sweep(points, 2, colMeans(points))^2))
}
