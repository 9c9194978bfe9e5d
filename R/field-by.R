# Fields that weight a covariate, or that each level of a factor has a copy of.

with_by <- function(field, by) {
  if (is.null(check_quoted(by, "by"))) {
    return(field)
  }
  check_that(is_string(by), by, "by", "NULL or one column name, as a string")
  field$label <- paste0(field$label, ", by ", by)
  field$by <- list(column = by)
  field
}

# The columns of the data that a field reads, named by the argument that gave them.
field_columns <- function(field) {
  unlist(lapply(field_parts(field), function(part) {
    metrics <- part[["metrics"]]
    c(
      by = part[["by"]]$column, over = c(part[["over"]], part[["outcome"]]),
      stats::setNames(as.character(metrics), rep("metrics", length(metrics)))
    )
  }))
}

by_terms <- function(terms, by, frame) {
  name <- by$column
  check_terms_exposure(frame, name)
  values <- model_data(frame)[[name]]
  check_covariate(values, name, "data")
  ok <- NCOL(values) == 1 && (is.numeric(values) || is_categorical(values))
  check_that(ok, values, name, "one column of numbers or a factor, to serve as `by`")
  weighted <- function(term, level = NULL) {
    suffix <- paste0(":", name, level)
    term[c("name", "effect")] <- lapply(term[c("name", "effect")], paste0, suffix)
    term$variables <- stats::setNames(list(as.name(name)), name)
    replace(term, "by", list(list(variables = name, level = level)))
  }
  if (is.numeric(values)) {
    # A default prior is for the term's size in the predictor, whatever the units.
    size <- if (any(values != 0)) sqrt(mean(values[values != 0]^2)) else 1
    return(lapply(terms, function(term) scale_term(weighted(term), 1 / size)))
  }
  levels <- levels(factor(values))
  check_size(
    8 * 60 * length(levels) * max(length(values), term_field(terms, "size")),
    "A field for each of the {format_count(length(levels))} levels of {.arg by}",
    "Use a column with fewer levels."
  )
  do.call(c, lapply(levels, function(level) {
    lapply(terms, function(term) {
      replace(weighted(term, level), "xlevels", list(stats::setNames(list(levels), name)))
    })
  }))
}
