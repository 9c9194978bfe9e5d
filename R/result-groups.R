# The `at` and `by` of the results.

# Each fitted row's `group`, and a data frame of the groups' `labels`.
row_groups <- function(fit, by) {
  rows <- length(fit$design$y)
  if (is.null(check_quoted(by, "by"))) {
    return(list(group = rep(1L, rows), labels = data.frame(row.names = 1L)))
  }
  columns <- c(fit$data, fit$labels)
  if (is.character(by) && (length(by) != rows || all(by %in% names(columns)))) {
    check_group_columns(by, names(columns))
    columns <- columns[unique(by)]
  } else {
    ok <- is.atomic(by) && length(by) == rows
    check_that(ok, by, "by", "column names, or a vector with a value for each fitted row")
    columns <- list(group = plain_column(by))
  }
  for (name in names(columns)) check_group(columns[[name]], name)
  distinct <- distinct_rows(columns)
  labels <- list2DF(lapply(columns, take_rows, distinct$first))
  list(group = distinct$node, labels = labels)
}

check_group_columns <- function(by, known) {
  if (length(by) == 0 || !all(by %in% known)) {
    stop_input(c(
      "{.arg by} cannot be {.val {setdiff(by, known)}}: the fit has no such column.",
      i = "Choose from: {enumerate(known, 20)}.",
      i = "Or give a vector with a value for each fitted row."
    ))
  }
}

# The columns that the model does not use, but that results could be grouped by.
grouping_columns <- function(data) {
  Filter(function(values) {
    is.atomic(values) && NCOL(values) == 1 && (
      !is.double(values) || all(unclass(values) %% 1 == 0, na.rm = TRUE) ||
        length(unique(values)) <= 100
    )
  }, data)
}

# A data frame with a row for each combination of the values in `at`.
at_grid <- function(fit, at) {
  if (is.null(at)) {
    return(data.frame(row.names = 1L))
  }
  is_values <- function(values) is.atomic(values) && length(values) > 0 && !anyNA(values)
  ok <- is.vector(as.list(at)) && is_uniquely_named(at) &&
    all(vapply(at, is_values, NA))
  check_that(ok, at, "at", "a named list of values, such as `list(jsa = c(2, 8))`")
  check_known(names(at), c(covariate_names(fit), fit$exposure$pollutants), "at")
  if (is.data.frame(at)) {
    return(like_fitted(fit, at, "at"))
  }
  at <- lapply(stats::setNames(nm = names(at)), function(name) {
    like_fitted(fit, list2DF(as.list(at)[name]), "at")[[1]]
  })
  check_size(
    5e3 * prod(as.double(lengths(at))), "Every combination of {.arg at}",
    "Give fewer values."
  )
  expand.grid(at, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
}

# Stacks table_at(values, group) over the rows of at_grid(). That gives a data frame for
# each of several things, with a row per group; the labels of both go on its end.
over_settings <- function(fit, at, by, table_at) {
  report_zero_part(fit)
  grid <- at_grid(fit, at)
  check_contrast_count(nrow(grid), "The combinations of {.arg at} make")
  report_far_values(fit, grid, "at")
  groups <- row_groups(fit, by)
  tables <- lapply(seq_len(nrow(grid)), function(row) {
    table <- table_at(as.list(grid[row, , drop = FALSE]), groups$group)
    labels <- c(
      grid[rep(row, nrow(table)), , drop = FALSE],
      groups$labels[rep_len(seq_len(nrow(groups$labels)), nrow(table)), , drop = FALSE]
    )
    with_labels(table, labels)
  })
  do.call(rbind, tables)
}

# A label that has the name of one of the table's columns gets a suffix.
with_labels <- function(table, labels, first = FALSE) {
  names(labels) <- make.unique(c(names(table), names(labels)))[-seq_along(table)]
  list2DF(if (first) c(labels, table) else c(table, labels), nrow(table))
}
