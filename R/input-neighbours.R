# From any kind of `neighbours` to one graph, and from the rows of the data to its areas.
#
# A graph is list(ids, from, to): the areas' identifiers, and each edge once as positions
# in `ids`, with from < to, sorted by `from` and then `to`.

# Returns the `graph`, and `area`: the position in its `ids` of each row of `data`.
# With an `area` column the graph is the same whatever the kind and order of the input.
link_areas <- function(neighbours, data, area) {
  check_data_frame(data, "data")
  check_quoted(area, "area")
  if (is.null(area)) {
    return(link_by_position(neighbours, data))
  }
  check_column(area, data, "area")
  link_by_identifier(neighbours, complete_ids(data[[area]], "data"), area, data)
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

link_by_identifier <- function(neighbours, values, area, data) {
  graph <- if (is_edge_list(neighbours)) {
    read_identifier_pairs(neighbours, values)
  } else {
    read_graph(neighbours, area)
  }
  graph <- sort_areas(graph)
  check_other_columns(data, values, graph$ids, area)
  positions <- match_areas(values, graph$ids, "data")
  report_empty_areas(graph$ids[-positions])
  list(graph = graph, area = positions)
}

link_by_position <- function(neighbours, data) {
  graph <- if (is_edge_list(neighbours)) {
    read_row_pairs(neighbours, nrow(data))
  } else {
    read_graph(neighbours, area = NULL)
  }
  check_row_per_area(data, graph$ids)
  check_row_order(data, graph$ids, "data")
  list(graph = graph, area = seq_along(graph$ids))
}

# The kinds of `neighbours` that list every area, islands included.
read_graph <- function(neighbours, area) {
  if (inherits(neighbours, c("sf", "sfc"))) {
    read_polygons(neighbours, area)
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
      x = "It is {describe(neighbours)}."
    ))
  }
}

# `from` and `to` may hold a pair in either direction, any number of times.
new_graph <- function(ids, from, to) {
  low <- as.integer(pmin(from, to))
  high <- as.integer(pmax(from, to))
  key <- pair_key(low, high, length(ids))
  kept <- which(!duplicated(key))
  kept <- kept[order(key[kept], method = "radix")]
  list(ids = ids, from = low[kept], to = high[kept])
}

# One number for each ordered pair. It is a double, since n^2 overflows an integer.
pair_key <- function(from, to, n) {
  (from - 1) * n + to
}

sort_areas <- function(graph) {
  ids <- graph$ids[order_ids(graph$ids)]
  position <- match(graph$ids, ids)
  new_graph(ids, position[graph$from], position[graph$to])
}

report_empty_areas <- function(ids) {
  if (length(ids) > 0) {
    inform_user(c(
      "{.arg data} has no rows for {name_areas(ids)} of {.arg neighbours}.",
      i = "Areas without rows stay in the graph and still link their neighbours."
    ))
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

# A column that holds the graph's identifiers in another order shows that matching by
# position puts rows in the wrong areas.
check_row_order <- function(data, ids, where) {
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
