# The model's design on any rows: the fitted ones, a scenario's, or new data.

# The columns that the formula and the terms can read: the data's, and the pollutants.
model_data <- function(fit) {
  data <- fit$data
  for (name in setdiff(fit$exposure$pollutants, names(data))) {
    data[[name]] <- pollutant_values(fit)[, name]
  }
  data
}

# The expressions that the predictor reads as covariates, by name.
model_variables <- function(fit, terms = fit$terms, linear = linear_variables(fit)) {
  variables <- c(linear, gather_variables(terms, "variables"))
  variables[!duplicated(names(variables))]
}

linear_variables <- function(fit) {
  terms_variables(fit$design$terms)
}

gather_variables <- function(terms, role) {
  variables <- do.call(c, c(list(list()), unname(lapply(terms, `[[`, role))))
  variables[!duplicated(names(variables))]
}

# The columns of the data that the covariates are made from.
covariate_names <- function(fit) {
  intersect(unlist(lapply(model_variables(fit), all.vars)), names(fit$data))
}

# The values of `variables` in the fitted rows. A fit stores those that are not columns.
read_variables <- function(fit, variables) {
  data <- model_data(fit)
  scope <- panel_scope(fit, environment(fit$design$terms))
  Map(function(expression, name) {
    values <- fit$design$values[[name]] %||%
      evaluate_variable(expression, name, data, scope, "data")
    check_variable_rows(NROW(values), data, "data")
    plain_column(values)
  }, variables, names(variables))
}

stored_values <- function(fit, terms) {
  variables <- c(gather_variables(terms, "variables"), gather_variables(terms, "index"))
  known <- c(names(model_data(fit)), names(fit$design$values))
  c(fit$design$values, read_variables(fit, variables[setdiff(names(variables), known)]))
}

# The values of `variables` in `data`, passed as `where`. If that has the fitted rows, a
# variable keeps its values unless a column that it mentions has changed. `cells` are the
# rows' panel_cells().
variables_in <- function(fit, variables, data, where, same_rows = FALSE, cells = NULL) {
  old <- model_data(fit)
  Map(function(expression, name) {
    columns <- intersect(mentions(expression), names(old))
    if (same_rows && all(columns %in% names(data))) {
      if (all(mapply(identical, old[columns], data[columns]))) {
        return(read_variables(fit, variables[name])[[1]])
      }
    }
    scope <- environment(fit$design$terms)
    fitted <- fit$design$values[[name]]
    labels <- panel_labels(fit, expression)
    values <- new_variable(
      with_panel_names(expression, labels), name,
      with_panel_columns(old, labels, fit, panel_cells(fit), "data"),
      with_panel_columns(data, labels, fit, cells, where), scope, where, fitted
    )
    plain_column(in_unit(values, fit$design[["units"]][[name]], name))
  }, variables, names(variables))
}

# What the design of the fitted rows is made from: the `values` of the covariates, the
# terms' `index` variables, and each row's `area` and `period`. `where` names the rows in
# messages. Only the given `terms` and `linear` variables are served.
model_rows <- function(fit, terms = fit$terms, linear = linear_variables(fit)) {
  list(
    values = read_variables(fit, model_variables(fit, terms, linear)),
    index = read_variables(fit, gather_variables(terms, "index")),
    area = fit$design$area, period = fit$design$period, where = "data"
  )
}

subset_rows <- function(rows, chosen) {
  rows[c("values", "index")] <- lapply(
    rows[c("values", "index")], lapply, take_rows, chosen
  )
  rows[c("area", "period")] <- lapply(rows[c("area", "period")], `[`, chosen)
  rows
}

# The columns `x` and the designs `z` of the given terms on `rows`. The pollutants'
# columns are those of `data`, or zero.
rows_design <- function(fit, rows, data = NULL, terms = fit$terms) {
  z <- lapply(terms, term_design, fit, rows)
  x <- matrix(0, length(rows$area), ncol(fit$design$x), FALSE, dimnames(fit$design$x))
  linear <- linear_design(fit, rows)
  x[, seq_len(ncol(linear))] <- linear
  for (name in intersect(own_pollutants(fit), names(data))) x[, name] <- data[[name]]
  for (own in Filter(length, lapply(z, `[[`, "x"))) x[, colnames(own)] <- own
  list(x = x, z = lapply(z, replace, "x", NULL))
}

# The columns that model.matrix() makes. A variable that `rows` lacks is held at zero, or
# at its first level.
linear_design <- function(fit, rows) {
  design <- fit$design
  terms <- stats::delete.response(design$terms)
  size <- length(rows$area)
  names <- as.character(names(terms_variables(terms, "all")))
  covariates <- names(linear_variables(fit))
  model <- lapply(stats::setNames(nm = names), function(name) {
    levels <- design$xlevels[[name]]
    class <- attr(design$terms, "dataClasses")[[name]]
    if (name %in% covariates && name %in% names(rows$values)) {
      as_fitted_type(rows$values[[name]], name, levels, class, rows$where)
    } else {
      blank_variable(levels, class, size)
    }
  })
  model <- as_model_frame(terms, size, model)
  stats::model.matrix(terms, model, contrasts.arg = design$contrasts)
}

blank_variable <- function(levels, class, size) {
  if (!is.null(levels)) {
    return(factor(rep(levels[1], size), levels))
  }
  if (startsWith(class, "nmatrix.")) {
    return(matrix(0, size, as.integer(substring(class, 9))))
  }
  if (class == "logical") logical(size) else numeric(size)
}

# A term's design on some of its rows.
design_at <- function(design, rows) {
  for (name in intersect(c("node", "weight", "shift"), names(design))) {
    design[[name]] <- design[[name]][rows]
  }
  design
}
