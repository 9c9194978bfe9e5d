# Made-up exposures that are as smooth as a real one: see ?placebo_check.

# The areas that have rows: each row's `node` among them, their `graph`, and their
# `points`, which may be NULL.
placebo_map <- function(fit, points) {
  areas <- which(tabulate(fit$design$area, length(fit$graph$ids)) > 0)
  from <- match(fit$graph$from, areas)
  to <- match(fit$graph$to, areas)
  inside <- !is.na(from + to)
  list(
    node = match(fit$design$area, areas), points = points[areas, , drop = FALSE],
    graph = list(size = length(areas), from = from[inside], to = to[inside])
  )
}

# The positions that the fit's field or map gave it, or NULL.
given_coordinates <- function(fit) {
  Find(Negate(is.null), lapply(field_parts(fit$field), `[[`, "coordinates"))
}

# Each row's period, numbered without gaps. A panel may have been fitted without its
# `time`. The periods are then those of the column that tells apart an area's rows, or at
# least its different `values`, with the fewest levels.
row_occasions <- function(fit, values = seq_along(fit$design$area)) {
  area <- fit$design$area
  in_order <- function(column) match(column, sort(unique(column), method = "radix"))
  explains <- function(key) {
    cell <- area + as.double(max(area)) * key
    all(values == values[match(cell, cell)])
  }
  if (has_time(fit) || explains(0)) {
    return(in_order(fit$design$period))
  }
  usable <- function(column) is.atomic(column) && NCOL(column) == 1 && !anyNA(column)
  columns <- c(fit$labels, fit$data[setdiff(names(fit$data), all.vars(fit$formula[[2]]))])
  keys <- Filter(
    function(key) max(key) <= 2 * max(tabulate(area)) && explains(key),
    lapply(Filter(usable, columns), in_order)
  )
  if (length(keys) == 0) fit$design$period else keys[[which.min(vapply(keys, max, 0))]]
}

# For each of the `columns`, a matrix of its sums: a row for each node, and a column for
# each occasion.
cell_sums <- function(columns, map, occasion) {
  cell <- map$node + map$graph$size * (occasion - 1L)
  empty <- matrix(0, map$graph$size, max(occasion))
  if (max(tabulate(cell)) > 1) {
    columns <- rowsum(columns, cell)
    cell <- sort(unique(cell))
  }
  lapply(seq_len(ncol(columns)), function(k) replace(empty, cell, columns[, k]))
}

# An exposure is the sum of a `shared` course over the occasions; of some `patterns` in
# space, each times its own course in time; and of a `rest`, by row. The first of the
# `courses` is constant, for the lasting pattern, and the others are the leading singular
# vectors of the changes.
exposure_parts <- function(values, map, occasion) {
  # A very sparse panel would make a huge table, so its occasions are merged.
  most <- max(20 * length(values) %/% map$graph$size, 1)
  if (max(occasion) > most) occasion <- ceiling(occasion * most / max(occasion))
  occasion <- match(occasion, sort(unique(occasion)))
  values <- values - mean(values)
  table <- do.call(`/`, cell_sums(cbind(values, 1), map, occasion))
  shared <- numeric(ncol(table))
  for (round in seq_len(if (anyNA(table)) 20 else 1)) {
    lasting <- rowMeans(table - rep(shared, each = nrow(table)), na.rm = TRUE)
    shared <- colMeans(table - lasting, na.rm = TRUE)
  }
  changes <- filled_in(table - outer(lasting, shared, `+`), map$graph)
  rounding <- 1e-16 * sum(values^2)
  patterns <- matrix(lasting)
  courses <- matrix(1, ncol(table))
  if (sum(changes^2) > rounding) {
    kept <- leading_courses(changes)
    patterns <- cbind(patterns, changes %*% kept)
    courses <- cbind(courses, kept)
  }
  rest <- values - shared[occasion] -
    tcrossprod(patterns, courses)[cbind(map$node, occasion)]
  list(
    occasion = occasion, shared = shared, patterns = patterns, courses = courses,
    rest = if (sum(rest^2) > rounding) rest
  )
}

# Up to 24 right singular vectors, whose values are over 2% of the largest. They come from
# the smaller of the table's two cross-products, which is the quickest way.
leading_courses <- function(table) {
  is_tall <- nrow(table) >= ncol(table)
  tall <- if (is_tall) table else t(table)
  pairs <- eigen(cpp_crossprod(tall, tall, 1), symmetric = TRUE)
  kept <- seq_len(min(sum(pairs$values > 0.02^2 * pairs$values[1]), 24))
  vectors <- pairs$vectors[, kept, drop = FALSE]
  if (is_tall) {
    return(vectors)
  }
  sweep(crossprod(table, vectors), 2, sqrt(pairs$values[kept]), `/`)
}

# A missing value becomes the mean of its neighbours', so that gaps add no roughness.
filled_in <- function(table, graph) {
  missing <- is.na(table)
  table[missing] <- 0
  nodes <- c(graph$from, graph$to, seq_len(graph$size))
  others <- c(graph$to, graph$from, seq_len(graph$size))
  for (pass in seq_len(if (any(missing)) 8 else 0)) {
    means <- rowsum(table[others, , drop = FALSE], nodes) / tabulate(nodes)
    table[missing] <- means[missing]
  }
  table
}

# The exposure_parts() of a `term`, with the `variances` that make surfaces like its
# patterns at some `points`. Any rest is to be multiplied by one more surface, of variance
# 1. If the map has no points, they are made up from its graph.
placebo_law <- function(term, fit, map) {
  values <- as.double(model_data(fit)[[term]])
  law <- exposure_parts(values, map, row_occasions(fit, values))
  law$points <- map$points %||% cpp_graph_positions(map$graph, law$patterns)
  if (!is.null(law$rest)) {
    model <- law$patterns[, which.max(colSums(law$patterns^2))]
    if (!isTRUE(stats::sd(model) > 0)) model <- sin(seq_along(model)^2)
    law$patterns <- cbind(law$patterns, standardise(model))
  }
  law$variances <- cpp_scale_variances(map$graph, law$points, law$patterns)
  law
}
