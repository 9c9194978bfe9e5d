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
    each <- function(own, name) stats::setNames(as.character(own), rep(name, length(own)))
    c(
      by = part[["by"]]$column, over = c(part[["over"]], part[["outcome"]]),
      each(part[["metrics"]], "metrics"), each(part[["strata"]], "columns")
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
  weighted <- function(term, by, variable = as.name(name)) {
    suffix <- paste0(":", name, by$level)
    term[c("name", "effect")] <- lapply(term[c("name", "effect")], paste0, suffix)
    term$variables <- stats::setNames(list(variable), by$variables)
    replace(term, "by", list(by))
  }
  if (is.numeric(values)) {
    slope <- slope_weights(as.double(values), name, frame)
    return(lapply(terms, function(term) {
      # A default prior is for the term's size in the predictor, whatever the units.
      scale_term(weighted(term, slope$by, slope$variable), 1 / slope$size)
    }))
  }
  levels <- levels(factor(values))
  check_size(
    8 * 60 * length(levels) * max(length(values), term_field(terms, "size")),
    "A field for each of the {format_count(length(levels))} levels of {.arg by}",
    "Use a column with fewer levels."
  )
  do.call(c, lapply(levels, function(level) {
    lapply(terms, function(term) {
      term <- weighted(term, list(variables = name, level = level))
      replace(term, "xlevels", list(stats::setNames(list(levels), name)))
    })
  }))
}

# How a numeric column weights a field: the term's `by`, its `variable`, and the `size` of
# the weights. Slopes pivot at the covariate's mean, so that its origin does not matter;
# but an indicator switches the field on. If the column only shifts or rescales one of
# the formula's covariates, the term reads that one, so that results change both at once.
slope_weights <- function(values, name, frame) {
  rows <- which(!is.na(frame$design$y))
  known <- linear_variables(frame)
  by <- list(variables = name)
  variable <- as.name(name)
  if (!name %in% c(names(known), frame$exposure$pollutants)) {
    known <- c(known, name_variables(lapply(frame$exposure$pollutants, as.name)))
    numbers <- Filter(\(x) is.numeric(x) && NCOL(x) == 1, read_variables(frame, known))
    twin <- Position(
      \(x) stats::sd(x) > 0 && is_spanned(values, cbind(`(Intercept)` = 1, x)), numbers
    )
    if (!is.na(twin)) {
      source <- numbers[[twin]]
      scale <- stats::cov(source, values) / stats::var(source)
      by <- list(
        variables = names(numbers)[twin], column = name, scale = scale,
        shift = mean(values) - scale * mean(source)
      )
      variable <- known[[by$variables]]
    }
  }
  is_indicator <- all(values %in% 0:1) || length(unique(values)) == 1
  has_level <- is_spanned(rep(1, length(rows)), frame$design$x[rows, , drop = FALSE])
  if (!is_indicator && has_level) {
    centre <- mean(sort(values))
    by$shift <- (by$shift %||% 0) - centre
    values <- values - centre
  }
  used <- if (is_indicator) values[values != 0] else values
  list(
    by = by, variable = variable,
    size = if (any(used != 0)) sqrt(mean(sort(used^2))) else 1
  )
}
