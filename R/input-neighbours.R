# From any kind of `neighbours` to one graph, and from the rows of the data to its areas.
#
# A graph is list(ids, from, to): the areas' identifiers, and each edge once as positions
# in `ids`, with from < to, sorted by `from` and then `to`. A weighted one adds each
# edge's `weight`.

# Returns the `graph`, and `area`: the position in its `ids` of each row of `data`.
# With an `area` column the graph is the same whatever the kind and order of the input.
link_areas <- function(neighbours, data, area, snap = NULL) {
  check_data_frame(data, "data")
  check_quoted(area, "area")
  neighbours <- as_nb(as_shapes(neighbours))
  check_snap(snap, neighbours)
  check_link_count(neighbours)
  linked <- if (is.null(area)) {
    link_by_position(neighbours, data, snap)
  } else {
    check_column(area, data, "area")
    link_by_identifier(neighbours, complete_ids(data[[area]], "data"), area, data, snap)
  }
  if (!isTRUE(attr(neighbours, "lcar_ids"))) report_pieces(linked$graph, neighbours)
  linked
}

# When no identifier is in the graph, another column may hold the ones that it uses.
check_other_columns <- function(data, values, ids, area) {
  if (any(values %in% ids) || is_positional(ids)) {
    return(invisible())
  }
  columns <- names(Filter(function(column) holds_ids(column, ids), as.list(data)))
  if (length(columns) > 0) {
    stop_input(c(
      "No value of {.field {area}} in {.arg data} is an identifier of {.arg neighbours},
       which has {name_areas(ids)}.",
      i = "Column {.field {columns[1]}} holds those: set
           {.code area = {quote_ids(columns[1])}}."
    ))
  }
}

link_by_identifier <- function(neighbours, values, area, data, snap) {
  given <- if (is_edge_list(neighbours)) {
    sort_areas(read_identifier_pairs(neighbours, values))
  } else {
    read_graph(neighbours, area, snap)
  }
  graph <- sort_areas(given)
  check_other_columns(data, values, graph$ids, area)
  positions <- match_areas(values, graph$ids, "data")
  check_row_numbers(neighbours, given, values, area, data)
  report_empty_areas(graph$ids[-positions])
  list(graph = graph, area = positions)
}

link_by_position <- function(neighbours, data, snap) {
  graph <- if (is_edge_list(neighbours)) {
    read_row_pairs(neighbours, nrow(data))
  } else {
    read_graph(neighbours, area = NULL, snap)
  }
  check_row_per_area(data, graph$ids)
  if (is_shapes(data) && identical(data, neighbours)) data <- without_geometry(data)
  check_row_order(data, graph, "data")
  list(graph = graph, area = seq_along(graph$ids))
}

# The kinds of `neighbours` that list every area, islands included.
read_graph <- function(neighbours, area, snap) {
  if (is_shapes(neighbours)) {
    read_polygons(neighbours, area, snap)
  } else if (inherits(neighbours, "listw")) {
    read_listw(neighbours)
  } else if (inherits(neighbours, "nb")) {
    read_nb(neighbours)
  } else if (is.matrix(neighbours) || inherits(neighbours, "Matrix")) {
    read_matrix(neighbours)
  } else {
    stop_input(c(
      "{.arg neighbours} must be an {.cls nb}, a {.cls listw}, a square matrix, {.cls sf}
       polygons or a two-column edge list.",
      x = "It is {describe(neighbours)}.",
      i = if (is_string(neighbours)) "To read a file, use {.fn read_neighbours}.",
      i = "See {.help lcar::read_neighbours} for the other forms."
    ))
  }
}

# `from` and `to` may hold a pair in either direction, any number of times.
new_graph <- function(ids, from, to, weight = NULL) {
  low <- as.integer(pmin(from, to))
  high <- as.integer(pmax(from, to))
  key <- pair_key(low, high, length(ids))
  kept <- which(!duplicated(key))
  kept <- kept[order(key[kept], method = "radix")]
  graph <- list(ids = ids, from = low[kept], to = high[kept])
  graph$weight <- weight[kept]
  graph
}

# The graph in a form that fit_car() takes, marked as having been read before.
graph_matrix <- function(graph) {
  w <- Matrix::sparseMatrix(
    c(graph$from, graph$to), c(graph$to, graph$from),
    x = rep(edge_weights(graph), 2), dims = rep(length(graph$ids), 2),
    dimnames = list(graph$ids, graph$ids)
  )
  attr(w, "lcar_ids") <- TRUE
  w
}

edge_weights <- function(graph) {
  graph[["weight"]] %||% rep(1, length(graph$from))
}

# The number of areas in each connected component.
component_sizes <- function(graph) {
  tabulate(cpp_components(domain_graph(list(graph = graph), "area")) + 1)
}

pieces_description <- function(graph) {
  sizes <- component_sizes(graph)
  paste0(
    count_of(length(sizes), "connected component"), ", ",
    count_of(sum(sizes == 1), "island")
  )
}

# A graph without edges is a way to have no neighbours, but polygons should touch.
report_pieces <- function(graph, neighbours) {
  many <- length(component_sizes(graph)) > max(4, 0.02 * length(graph$ids))
  if (many && (length(graph$from) > 0 || is_shapes(neighbours))) {
    inform_user(c(
      "The map falls into unusually many pieces: its
       {count_of(length(graph$ids), 'area')} have {pieces_description(graph)}.",
      i = if (is_shapes(neighbours)) {
        "If gaps between the polygons are the cause, raise {.arg snap} to bridge them."
      } else {
        "Check that {.arg neighbours} has all its edges. Pieces are smoothed separately."
      }
    ))
  }
}

# One number for each ordered pair. It is a double, since n^2 overflows an integer.
pair_key <- function(from, to, n) {
  (from - 1) * n + to
}

sort_areas <- function(graph) {
  ids <- graph$ids[order_ids(graph$ids)]
  position <- match(graph$ids, ids)
  new_graph(ids, position[graph$from], position[graph$to], graph[["weight"]])
}

report_empty_areas <- function(ids) {
  if (length(ids) > 0) {
    inform_user(c(
      "{.arg data} has no rows for {name_areas(ids)} of {.arg neighbours}.",
      i = "Areas without rows stay in the graph and still link their neighbours."
    ), class = "lcar_absent")
  }
}

check_row_per_area <- function(data, ids) {
  if (nrow(data) != length(ids)) {
    stop_input(c(
      "{.arg data} has {nrow(data)} row{?s}, but {.arg neighbours} has {length(ids)}
       area{?s}.",
      i = "Set {.arg area} to the name of the column of area identifiers, or give one row
           per area in the graph's order."
    ))
  }
}

# Shapes, or a column that holds the graph's identifiers in another order, can show that
# matching by position puts rows in the wrong areas.
check_row_order <- function(data, graph, where) {
  ids <- graph$ids
  if (is_shapes(data)) check_geometry(graph, data, where)
  if (is_positional(ids)) {
    return(invisible())
  }
  columns <- Filter(function(column) holds_ids(column, ids), as.list(data))
  in_order <- vapply(columns, function(column) identical(area_ids(column), ids), NA)
  if (length(columns) > 0 && !any(in_order)) {
    stop_input(c(
      "Column {.field {names(columns)[1]}} shows that the rows of {.arg {where}} are not
       in the order of {.arg neighbours}.",
      i = "Set {.code area = {quote_ids(names(columns)[1])}} to match them by identifier."
    ))
  }
}

holds_ids <- function(column, ids) {
  is.atomic(column) && area_ids(column[1]) %in% ids && setequal(area_ids(column), ids)
}
