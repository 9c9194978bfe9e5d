# How a model reads the errors of its pollutants, and what the core needs of that.
#
# A reading is a column of the model that is linear in a pollutant: the pollutant itself,
# one of its lags, its area's mean, or its departure from that. It has:
#   pollutant     Its position among the exposure's.
#   weights       Unit x unit, as `i`, `j` and `x`: the column, from the pollutant's
#                 values. NULL for the pollutant itself.
#   coefficients  Its slope is the sum of these named weights times the coefficients;
#                 plus, if it is in a `term`, `effects` times that term's.

exposure_readings <- function(exposure) {
  exposure[["readings"]] %||% own_readings(exposure, exposure$pollutants)
}

own_readings <- function(exposure, names) {
  lapply(names, function(name) {
    list(
      pollutant = match(name, exposure$pollutants),
      coefficients = stats::setNames(1, name)
    )
  })
}

# The frame, whose exposure has its `readings` if the formula's terms read joint errors.
with_readings <- function(frame) {
  exposure <- frame$exposure
  if (is.null(exposure[["law"]])) {
    return(frame)
  }
  x <- frame$design$x
  uses <- linear_uses(frame)
  variables <- linear_variables(frame)
  linear <- lapply(seq_len(ncol(uses)), function(term) {
    own <- variables[uses[, term]]
    if (!reads_pollutant(own, exposure) || is.name(own[[1]]) && length(own) == 1) {
      return(NULL)
    }
    if (length(own) > 1) stop_joint_reading(colnames(uses)[term])
    Map(function(column, name) {
      c(column, list(coefficients = stats::setNames(1, name)))
    }, variable_columns(own[[1]], frame), colnames(x)[attr(x, "assign") == term])
  })
  in_terms <- lapply(unname(frame$terms), function(term) {
    if (!reads_pollutant(term$variables, exposure)) {
      return(NULL)
    }
    if (!isTRUE(term[["straight"]])) stop_joint_reading(term$effect)
    columns <- do.call(c, unname(lapply(term$variables, variable_columns, frame)))
    Filter(function(reading) !is.null(reading$pollutant), Map(function(column, row) {
      c(column, list(
        coefficients = stats::setNames(term$unpenalised[row, ], term$columns),
        term = term$name, effects = term$transform[row, ]
      ))
    }, columns, seq_along(columns)))
  })
  frame$exposure$readings <- do.call(
    c, c(list(own_readings(exposure, own_pollutants(frame))), linear, in_terms)
  )
  frame
}

reads_pollutant <- function(variables, exposure) {
  any(unlist(lapply(variables, all.vars)) %in% exposure$pollutants)
}

stop_joint_reading <- function(label) {
  stop_input(c(
    "{.code {label}} in {.arg formula} is not a slope of a pollutant, so it cannot carry
     the errors of {.arg exposure}.",
    i = "Add {.fn lagged}, {.fn within_area}, {.fn between_areas} or {.fn mixture} by
         itself, of the pollutant as it is and without {.arg quantiles}. Or use
         {.fn exposure_fixed}."
  ))
}

# The `pollutant` and `weights` of each column of a variable. A variable that reads none
# has one empty column.
variable_columns <- function(expression, frame) {
  pollutants <- frame$exposure$pollutants
  if (!reads_pollutant(list(expression), frame$exposure)) {
    return(list(list()))
  }
  call <- frame$design[["panel"]]$calls[[deparse1(expression)]]
  source <- call$source %||% expression
  if (!is.name(source)) stop_joint_reading(deparse1(expression))
  pollutant <- match(as.character(source), pollutants)
  if (is.null(call)) {
    return(list(list(pollutant = pollutant)))
  }
  unit <- frame$design$unit
  own <- Matrix::sparseMatrix(
    seq_along(unit), unit, x = 1,
    dims = c(length(unit), length(frame$exposure$law$unit_area))
  )
  made <- c(over_panel(frame, call, own, panel_cells(frame), "data"))
  if (identical(call[["shape"]], "mean")) made <- list(Reduce(`+`, made) / length(made))
  first <- which(!duplicated(unit))
  lapply(made, function(by_row) {
    weights <- triplets(by_row[first, , drop = FALSE])
    weights$i <- unit[first][weights$i]
    list(pollutant = pollutant, weights = weights)
  })
}

reading_weights <- function(reading, units) {
  weights <- reading[["weights"]]
  if (is.null(weights)) {
    return(Matrix::Diagonal(units))
  }
  from_triplets(weights, c(units, units))
}

# What one reading adds to the log risks in some units: a row for each kept draw.
reading_draws <- function(reading, fit, unit) {
  coefficients <- reading$coefficients
  slope <- kept_coefficients(fit, names(coefficients)) %*% coefficients
  if (!is.null(reading[["term"]])) {
    slope <- slope + fit$effects$values[[reading$term]] %*% reading$effects
  }
  errors <- fit$effects$errors[[reading$pollutant]]
  if (is.null(reading[["weights"]])) {
    return(errors[, unit, drop = FALSE] * drop(slope))
  }
  weights <- reading_weights(reading, ncol(errors))[unit, , drop = FALSE]
  as.matrix(Matrix::tcrossprod(errors, weights)) * drop(slope)
}

# The core's JointErrorsSpec.
joint_spec <- function(exposure, frame, spec) {
  law <- exposure$law
  readings <- exposure$readings
  units <- length(law$unit_area)
  terms <- frame$terms[unique(term_field(readings, "term"))]
  contrasts <- lapply(readings, function(reading) {
    own <- match(names(reading$coefficients), spec$blocks$beta)
    effects <- lapply(terms, function(term) {
      if (identical(reading[["term"]], term$name)) reading$effects else numeric(term$size)
    })
    c(reading$coefficients %*% spec$transform[own, , drop = FALSE], unlist(effects))
  })
  # The core has only the units with a response. In this order, each shared source reaches
  # one run of them.
  unit <- frame$design$unit[spec$rows]
  used <- unique(unit[order(frame$design$period[spec$rows])])
  loadings <- lapply(readings, function(reading) {
    weights <- reading_weights(reading, units)[used, , drop = FALSE]
    weights %*% law_loadings(law, reading$pollutant)
  })
  is_own <- Matrix::Diagonal(x = 1 * (law$area > 0))
  list(
    units = length(used), unit = match(unit, used), area = law$unit_area[unit],
    area_starts = cumsum(tabulate(law$area + 1L, length(law$order) + 1L)),
    shared = shared_blocks(loadings, sum(law$area == 0)),
    loadings = core_columns(
      lapply(loadings, \(all) triplets(all %*% is_own)), length(used), length(law$area)
    ),
    root = core_columns(list(law$root), length(law$area), length(law$area)),
    size_variance = law[["size_variance"]] %||% 0,
    calibrations = calibration_directions(exposure, frame),
    contrasts = unname(do.call(cbind, contrasts)), terms = as.character(names(terms))
  )
}

# The core's SharedSources, for the first `count` columns of each of the `loadings`. Those
# that reach the same units are drawn together.
shared_blocks <- function(loadings, count) {
  if (count == 0) {
    return(list())
  }
  loadings <- lapply(loadings, function(all) all[, seq_len(count), drop = FALSE])
  reached <- triplets(Reduce(`+`, lapply(loadings, abs)))
  ends <- tapply(reached$i, factor(reached$j, seq_len(count)), range, simplify = FALSE)
  ends <- lapply(unname(ends), `%||%`, c(1L, 1L))
  block <- cumsum(!mapply(identical, ends, c(list(NULL), ends[-count])))
  lapply(unname(split(seq_len(count), block)), function(sources) {
    units <- do.call(seq, as.list(ends[[sources[1]]]))
    columns <- lapply(loadings, function(all) as.vector(all[units, sources]))
    list(sources = sources, units = units, loadings = do.call(cbind, columns))
  })
}

# The core's SparseColumns, from several matrices of one size.
core_columns <- function(matrices, rows, columns) {
  keys <- lapply(matrices, function(own) pair_key(own$j, own$i, rows))
  all <- sort(unique(unlist(keys)))
  values <- matrix(0, length(all), length(matrices))
  for (k in seq_along(keys)) values[match(keys[[k]], all), k] <- matrices[[k]]$x
  list(
    start = c(0L, cumsum(tabulate((all - 1) %/% rows + 1, columns))),
    row = as.integer((all - 1) %% rows + 1), values = values
  )
}

# A basis for the sources' covariances with each pollutant's level of error, and with the
# slope of its errors on its means.
calibration_directions <- function(exposure, frame) {
  law <- exposure$law
  root <- law_root(law)
  used <- seq_along(law$unit_area) %in% frame$design$unit
  sums <- do.call(cbind, lapply(seq_along(exposure$pollutants), function(k) {
    means <- unit_means(frame, exposure$pollutants[k], length(used))
    patterns <- used * cbind(means - mean(means[used]), 1)
    as.matrix(Matrix::crossprod(law_loadings(law, k), patterns))
  }))
  white <- qr(as.matrix(Matrix::solve(Matrix::t(root), sums)))
  as.matrix(Matrix::solve(root, qr.Q(white)))[, seq_len(white$rank), drop = FALSE]
}
