# Adjacency matrices: base matrices, and every class of the Matrix package.

read_matrix <- function(x) {
  check_adjacency_shape(x)
  ids <- graph_ids(matrix_labels(x), nrow(x))
  cells <- nonzero_cells(x)
  if (anyNA(cells$value)) {
    stop_input(c(
      "{.arg neighbours} has missing values in
       {name_rows(sort(unique(cells$from[is.na(cells$value)])))}.",
      i = "Use 1 for a pair of neighbours and 0 for any other pair."
    ))
  }
  graph_from_links(ids, cells, cells$value)
}

check_adjacency_shape <- function(x) {
  if (nrow(x) != ncol(x)) {
    stop_input(c(
      "{.arg neighbours} must be square, not {nrow(x)} by {ncol(x)}.",
      i = "Give a row and a column for each area, or an edge list with two columns."
    ))
  }
  if (is.matrix(x) && !is.numeric(x) && !is.logical(x)) {
    stop_input(c(
      "{.arg neighbours} must be a numeric or logical matrix, not {typeof(x)}.",
      i = "Put the identifiers in its {.fn dimnames}, and only 0 and 1 in its cells."
    ))
  }
}

matrix_labels <- function(x) {
  rows <- rownames(x)
  columns <- colnames(x)
  if (is.null(rows) || is.null(columns)) {
    return(c(rows, columns))
  }
  differ <- which(area_ids(rows) != area_ids(columns) | is.na(columns))
  if (length(differ) > 0) {
    stop_input(c(
      "The row and column names of {.arg neighbours} differ at {name_rows(differ)}, as in
       {quote_ids(rows[differ[1]])} and {quote_ids(columns[differ[1]])}.",
      i = "Put the columns in the order of the rows. If they are in that order already,
           use {.code colnames(W) <- rownames(W)}."
    ))
  }
  rows
}

# The row, column and value of every cell that is not zero, missing ones included.
nonzero_cells <- function(x) {
  if (is.matrix(x)) {
    at <- c(which(x != 0), if (anyNA(x)) which(is.na(x)))
    cell <- arrayInd(at, dim(x))
    return(list(from = cell[, 1], to = cell[, 2], value = as.double(x[at])))
  }
  # The general form spells out what symmetric and unit-triangular storage implies.
  x <- methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix")
  cells <- Matrix::mat2triplet(Matrix::drop0(methods::as(x, "dMatrix")))
  list(from = cells$i, to = cells$j, value = cells$x)
}
