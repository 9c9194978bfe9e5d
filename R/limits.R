#' Limits on the size of the work
#'
#' Work that is past a limit is refused before it starts, with what it would need.
#'
#' @section Memory:
#' `options(lcar.max_memory = 4)` is the most GB that one call may need, by a rough
#' estimate; `Inf` turns the check off. It covers:
#'
#' | Work | What makes it large |
#' |---|---|
#' | [fit_car()], [fit_fusion()] | `draws`, `chains`, rows, columns and periods |
#' | A formula | A covariate with very many levels, or a smooth's `k` |
#' | A map | Its edges, and the fill of its Cholesky factor |
#' | [field_orthogonal()] | `basis`, times the areas |
#' | `simulate()`, [predictive_check()] | `nsim` or `replicates`, times the rows |
#' | `predict(summary = FALSE)`, [predict_exposure()] | Rows, times draws |
#' | A forecast | Periods, times effects and draws |
#' | [moran_test()], [placebo_check()], a semivariogram | `permutations`, `replicates` |
#' | [relative_risk()], [exposure_response()] | Combinations of `at` |
#' | [read_pcm()], [read_neighbours()], [assign_cells()] | The file, or the cells |
#'
#' @section Arithmetic:
#' `options(lcar.max_operations = 5e9)` is the most operations that one factorisation of
#' the map's precision may take. A fit needs from tens to thousands of those. Maps of
#' contiguous areas are far below the limit, and only graphs with very many edges, or with
#' edges between distant areas, reach it. It also limits a forecast's periods, times its
#' effects and draws.
#'
#' @section Draws:
#' `options(lcar.max_draws = 20000)` is the most draws per chain when `draws = NULL`. A
#' fit that has not converged by then stops with a warning.
#'
#' @section Fixed limits:
#' These have no option: 1,000 `chains`; 10,000,000 `draws` per chain, and as much
#' `warmup`; a `thin` of 100,000, and 1e9 iterations per chain; a forecast 10,000 periods
#' ahead; 10,000 `values` of a curve, times any combinations of `at`; 50 `groups` in
#' [field_clustered()]; a censored range of 10,000 counts; a `lag` of 10,000 periods;
#' 1,000,000 `replicates` of a study; and in its [designs], 100,000,000 cells and
#' 20,000,000 draws of exposure. Periods that the data skip may make up at most about two
#' thirds of a field's periods.
#'
#' Long work can be stopped with Ctrl-C or Escape.
#' @name limits
#' @aliases lcar.max_memory lcar.max_operations lcar.max_draws
NULL

limit_option <- function(name, default) {
  limit <- getOption(name, default)
  if (identical(limit, Inf)) {
    limit
  } else {
    check_positive(limit, sprintf("options(%s)", name))
  }
}

memory_limit <- function() {
  1e9 * limit_option("lcar.max_memory", 4)
}

operations_limit <- function() {
  limit_option("lcar.max_operations", 5e9)
}

# Refuses `work` that needs too many `bytes`. It and the `fix` are cli templates.
check_size <- function(bytes, work, fix, envir = parent.frame()) {
  if (bytes > memory_limit()) {
    stop_input(envir = envir, c(
      sprintf(
        "%s needs about %s GB of memory, and the limit is %s GB.",
        work, format_gb(bytes), memory_limit() / 1e9
      ),
      i = fix,
      i = sprintf(
        "Or raise the limit: {.code options(lcar.max_memory = %.0f)}.",
        ceiling(bytes / 1e9)
      )
    ))
  }
}

format_gb <- function(bytes) {
  # Rounded up, so that what is over a limit never seems to equal it.
  gb <- bytes / 1e9
  unit <- 10^(floor(log10(gb)) - 1)
  if (is.finite(unit) && unit > 0) gb <- ceiling(gb / unit) * unit
  format(gb, scientific = FALSE, big.mark = ",", decimal.mark = ".")
}

# Counts the links before they are read. Each edge adds an entry to the factor, and its
# operations are least if the columns share those equally.
check_link_count <- function(neighbours) {
  if (inherits(neighbours, "listw") && is.list(neighbours)) {
    neighbours <- neighbours$neighbours
  }
  if (is_edge_list(neighbours)) {
    links <- if (ncol(neighbours) == 2) nrow(neighbours) else 0
    ends <- if (links > 1e5) lapply(as.data.frame(neighbours), unique)
    areas <- if (links > 1e5) length(Reduce(union, ends)) else Inf
  } else if (inherits(neighbours, "nb")) {
    areas <- length(neighbours)
    links <- sum(as.double(lengths(unclass(neighbours))))
  } else if (is.numeric(neighbours) || is.logical(neighbours) || isS4(neighbours)) {
    areas <- NROW(neighbours)
    links <- count_nonzero(neighbours)
  } else {
    return(invisible())
  }
  edges <- if (is_edge_list(neighbours) && links <= choose(areas, 2)) links else links / 2
  if (links > 0) check_map_cost(edges, 250 * links, edges^2 / areas)
}

count_nonzero <- function(x) {
  if (inherits(x, "Matrix")) {
    return(as.double(Matrix::nnzero(x, na.counted = TRUE)))
  }
  if (!is.matrix(x)) {
    return(0)
  }
  columns <- in_chunks(seq_len(ncol(x)), 1e7 / max(nrow(x), 1))
  sum(vapply(columns, function(k) as.double(sum(x[, k] != 0, na.rm = TRUE)), 0))
}

check_map_cost <- function(edges, bytes, operations) {
  fix <- "Keep only the edges between nearby areas."
  check_size(bytes, "With {format_count(edges)} edges, {.arg neighbours}", fix)
  limit <- operations_limit()
  if (operations > limit) {
    stop_input(c(
      "With {format_count(edges)} edges, {.arg neighbours} needs about {format_gb(bytes)}
       GB of memory and at least {format(signif(operations, 2))} operations for each
       factorisation, and the limit is {format(limit)} operations.",
      i = fix, i = "Or raise {.code options(lcar.max_operations)}."
    ))
  }
}

# Returns the number of entries in the Cholesky factor of the map.
check_factor_cost <- function(frame) {
  graph <- domain_graph(frame, "area")
  # More entries than this are sure to be past one limit or the other.
  most <- min(memory_limit() / 36, sqrt(graph$size * operations_limit()))
  cost <- cpp_factor_cost(graph, most + 1)
  check_map_cost(length(graph$from), 36 * cost[1], cost[2])
  cost[1] + graph$size
}

# Before a model frame becomes a matrix, of which a fit makes many copies.
check_design_size <- function(model) {
  uses <- attr(attr(model, "terms"), "factors")
  if (length(uses) == 0) {
    return(invisible())
  }
  widths <- vapply(model, function(values) {
    if (is_categorical(values)) length(unique(values)) else NCOL(values)
  }, 0)
  columns <- apply(uses, 2, function(used) prod(widths[used > 0]))
  check_size(
    8 * sum(columns) * (12 * nrow(model) + 6 * sum(columns)),
    "{.field {names(which.max(columns))}} in {.arg formula} makes about
     {format_count(max(columns))} columns, so the model",
    "If it identifies rows or areas, remove it. For many groups, use {.code (1 | group)}."
  )
}

# `values` in consecutive runs of at most `size`, so that large work can be interrupted.
in_chunks <- function(values, size) {
  size <- max(floor(size), 1)
  starts <- size * (seq_len(ceiling(length(values) / size)) - 1)
  lapply(starts, function(start) values[(start + 1):min(start + size, length(values))])
}
