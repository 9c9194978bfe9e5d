# Edge lists: a row for each pair of neighbours, in one direction or both. A row whose
# second identifier is NA declares an island.

# A 2 by 2 matrix is read as adjacency when its cells could be those of one.
is_edge_list <- function(x) {
  if (is.data.frame(x)) {
    return(!inherits(x, "sf"))
  }
  if (!is.matrix(x) || ncol(x) != 2 || is.logical(x)) {
    return(FALSE)
  }
  nrow(x) != 2 || is.character(x) || any(x > 1, na.rm = TRUE)
}

# An edge list of identifiers, against the identifiers `values` of the data's rows.
read_identifier_pairs <- function(edges, values) {
  check_not_coordinates(edges, unique(values))
  pairs <- read_pairs(edges)
  unlisted <- setdiff(values, pairs$ids)
  if (length(unlisted) > 0 && may_be_mislabelled(unlisted, pairs$ids, values)) {
    stop_unknown_areas(values, pairs$ids, "data", fix = island_fix)
  }
  graph_from_pairs(c(pairs$ids, unlisted), pairs)
}

may_be_mislabelled <- function(unlisted, listed, values) {
  !all(listed %in% values) || !all(is.na(near_matches(unlisted, listed)))
}

island_fix <- "correct the identifiers, or declare an island by adding a row to the edge
  list with its identifier first and {.code NA} second."

# An edge list of the row numbers of data with `n` rows.
read_row_pairs <- function(edges, n) {
  ids <- position_ids(n)
  check_not_coordinates(edges, ids)
  pairs <- read_pairs(edges)
  unknown <- setdiff(pairs$ids, ids)
  if (length(unknown) > 0) {
    stop_input(c(
      "Without {.arg area}, {.arg neighbours} must hold row numbers of {.arg data}, from 1
       to {n}, but it has {name_areas(unknown)}
       ({name_rows(which(pairs$from %in% unknown | pairs$to %in% unknown))}).",
      i = "Set {.arg area} to the name of the column of area identifiers."
    ))
  }
  graph_from_pairs(ids, pairs)
}

graph_from_pairs <- function(ids, pairs) {
  unlisted <- setdiff(ids, pairs$ids)
  if (length(unlisted) > 0) {
    inform_user(c(
      "The edge list in {.arg neighbours} leaves out {name_areas(unlisted)}.",
      i = "Areas left out are treated as islands. To declare one, add a row with its
           identifier first and {.code NA} second."
    ))
  }
  paired <- !is.na(pairs$to)
  new_graph(ids, match(pairs$from[paired], ids), match(pairs$to[paired], ids))
}

# The two columns as text, `from` and `to`, and the distinct `ids` that they hold.
read_pairs <- function(edges) {
  check_edge_columns(edges)
  edges <- plain_data(as.data.frame(edges))
  from <- complete_ids(edges[[1]], "neighbours")
  to <- area_ids(edges[[2]])
  check_no_self_pairs(from, to)
  check_declared_islands(from, to)
  list(from = from, to = to, ids = unique(c(from, to[!is.na(to)])))
}

# Two columns of numbers that are mostly not the areas' `ids`, and are named like
# coordinates, or have fractions, or a row for each area.
check_not_coordinates <- function(edges, ids) {
  numbers <- Filter(is.numeric, plain_data(as.data.frame(edges)))
  axis <- "^(x|y|lon|long|lng|longitude|lat|latitude|(east|north)(ing)?s?|coords.x[12])$"
  named <- grepl(axis, names(numbers), ignore.case = TRUE)
  if (sum(named) == 2) numbers <- numbers[named]
  if (length(numbers) != 2) {
    return(invisible())
  }
  values <- unlist(utils::head(numbers, 1000), use.names = FALSE)
  values <- values[!is.na(values)]
  likely <- sum(named) == 2 || any(values %% 1 != 0) || nrow(numbers) == length(ids)
  unknown <- mean(!number_ids(values) %in% ids) > 0.5
  on_diagonal <- sum(named) == 2 && any(numbers[[1]] == numbers[[2]], na.rm = TRUE)
  if (isTRUE(likely && unknown) || on_diagonal) {
    stop_input(c(
      "{.arg neighbours} seems to hold coordinates ({.field {names(numbers)}}), not pairs
       of neighbouring areas.",
      i = "Pass polygons, or build a graph from the points, as with
           {.code spdep::tri2nb(points)}."
    ))
  }
}

check_edge_columns <- function(edges) {
  if (ncol(edges) != 2) {
    stop_input(c(
      "An edge list in {.arg neighbours} must have two columns, not {ncol(edges)}.",
      i = "Keep only the two columns of identifiers. If this is an adjacency matrix,
           convert it with {.fn as.matrix}."
    ))
  }
}

check_no_self_pairs <- function(from, to) {
  rows <- which(from == to)
  if (length(rows) > 0) {
    stop_input(c(
      "{.arg neighbours} pairs an area with itself in {name_rows(rows)}
       ({name_areas(unique(from[rows]))}).",
      i = "Drop those rows. To declare an island, use {.code NA} as its second
           identifier."
    ))
  }
}

check_declared_islands <- function(from, to) {
  rows <- which(is.na(to) & from %in% c(from[!is.na(to)], to))
  if (length(rows) > 0) {
    stop_input(c(
      "{.arg neighbours} has a missing second identifier in {name_rows(rows)}.",
      x = "That declares an island, but other rows give neighbours to
           {name_areas(unique(from[rows]))}.",
      i = "Fill in each identifier, or drop those rows."
    ))
  }
}
