# The design matrices of the fusion model, for monitors and for new places.

# A pollutant's `terms`, `xlevels`, `contrasts`, `covariates`, `x` and `offset`. They come
# from the rows with a usable reading, in an order that does not depend on the data's.
fusion_design <- function(pollutant, frame) {
  rows <- reading_rows(pollutant, frame)
  right <- pollutant$formula[-2]
  read <- frame$data[rows, , drop = FALSE]
  model <- evaluate_terms(right, read, "data", stop_covariates)
  for (name in names(model)) {
    if (is.character(frame$data[[name]])) check_numbers_as_text(frame$data[[name]], name)
    check_categories(model[[name]], name, paste("every reading of", pollutant$name))
  }
  design <- model_columns(model)
  check_estimable(design$x, pollutant$name)
  position <- match(seq_along(pollutant$y), rows)
  c(design[c("terms", "xlevels", "contrasts")], list(
    covariates = intersect(all.vars(right), names(frame$data)),
    x = design$x[position, , drop = FALSE], offset = model_offset(model)[position]
  ))
}

reading_rows <- function(pollutant, frame) {
  frame$rows[!is.na(pollutant$y[frame$rows])]
}

stop_covariates <- function(error, formula, table, where) {
  stop_input(c(
    "{.code {deparse1(formula[[2]])}} cannot be evaluated in {.arg {where}}:
     {conditionMessage(error)}",
    i = "Check the types of the columns that it uses."
  ))
}

model_offset <- function(model) {
  as.double(stats::model.offset(model) %||% numeric(nrow(model)))
}

check_numbers_as_text <- function(values, name) {
  given <- values[!is.na(values)]
  check_not_numbers(replace(values, is.na(values), given[1]), name, "data")
}

check_estimable <- function(x, pollutant) {
  if (ncol(x) == 0) {
    stop_input("The formula for {.field {pollutant}} needs an intercept or a covariate.")
  }
  decomposition <- qr(x)
  aliased <- colnames(x)[decomposition$pivot[seq_len(ncol(x)) > decomposition$rank]]
  if (length(aliased) > 0) {
    stop_input(c(
      "The readings of {.field {pollutant}} cannot tell {enumerate(aliased)} from the
       other terms.",
      i = "Remove a term from that pollutant's formula, or add readings."
    ))
  }
}

# A pollutant's `x` and `offset` for each row of `table`, passed as `where`.
new_design <- function(pollutant, fit, table, where) {
  check_model_columns(table, pollutant$covariates, where)
  for (name in pollutant$covariates) check_complete(table[[name]], name, where)
  terms <- pollutant$terms
  monitors <- fit$data[reading_rows(pollutant, fit), , drop = FALSE]
  variables <- terms_variables(terms, "all")
  model <- as_model_frame(terms, nrow(table), Map(function(expression, name) {
    values <- new_variable(expression, name, monitors, table, environment(terms), where)
    conform_covariate(plain_column(values), name, pollutant, where)
  }, variables, names(variables)))
  x <- stats::model.matrix(terms, model, contrasts.arg = pollutant$contrasts)
  list(x = unname(x), offset = model_offset(model))
}

# A covariate with the type, and the levels, that it had at the monitors.
conform_covariate <- function(values, name, pollutant, where) {
  levels <- pollutant$xlevels[[name]]
  if (!is.null(levels)) {
    values <- factor(as.character(values), levels)
    refuse_rows(
      is.na(values), name, where,
      paste("has a level with no reading of", pollutant$name),
      paste0("Use one of: ", enumerate(quote_ids(levels), 12), ".")
    )
    return(values)
  }
  fitted <- attr(pollutant$terms, "dataClasses")[[name]]
  if (stats::.MFclass(values) != fitted) {
    stop_input(c(
      "{.field {name}} is {stats::.MFclass(values)} in {.arg {where}}, but was {fitted} at
       the monitors.",
      i = "Convert it."
    ))
  }
  refuse_rows(
    rowSums(!is.finite(as.matrix(values))) > 0, name, where, "is not finite",
    "Correct the values, or drop those rows."
  )
  values
}

# The position among the fit's periods of each row of `table`.
new_periods <- function(fit, table, where) {
  check_model_columns(table, fit$time, where)
  period <- match_periods(table[[fit$time]], fit, where)
  refuse_rows(
    is.na(period), fit$time, where, "is not among the fit's periods",
    paste0(
      "Keep to ", enumerate(period_labels(fit), 20), ", or refit with a row of NA ",
      "readings for each further period."
    )
  )
  period
}
