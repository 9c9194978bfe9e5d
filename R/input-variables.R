# Evaluating a formula's variables on other rows than the fitted ones.
#
# A variable such as I(x - mean(x)) or rank(x) depends on all the rows. On new data it
# must keep the meaning that it had in the fit, or be refused.

# Named as model.frame() names them.
name_variables <- function(expressions) {
  names <- vapply(expressions, function(expression) {
    deparse1(expression, backtick = !is.name(expression))
  }, "")
  stats::setNames(expressions, names)
}

# The variables of a terms object, with the constants that model.frame() recorded.
# `which` is "all", "offsets", or "covariates" for those in a term.
terms_variables <- function(terms, which = "covariates") {
  variables <- as.list(attr(terms, "predvars"))[-1]
  names(variables) <- names(name_variables(as.list(attr(terms, "variables"))[-1]))
  uses <- attr(terms, "factors")
  switch(which,
    all = variables,
    offsets = variables[attr(terms, "offset")],
    covariates = variables[if (length(uses) > 0) rowSums(uses) > 0 else FALSE]
  )
}

as_model_frame <- function(terms, rows, variables) {
  structure(new_table(variables, rows), terms = terms)
}

# The names that an expression could reach a column by: d$x and d[["x"]] count.
mentions <- function(expression) {
  if (is.call(expression)) {
    parts <- as.list(expression)
    if (is.name(parts[[1]])) parts <- parts[-1]
    return(unique(unlist(lapply(parts, mentions))))
  }
  if (is.name(expression) || is.character(expression)) as.character(expression)
}

evaluate_variable <- function(expression, name, data, scope, where) {
  tryCatch(suppressWarnings(eval(expression, data, scope)), error = function(error) {
    stop_formula(error, call("~", expression), data, where, name)
  })
}

# The value of a variable in each row of `new`, as it was defined by the rows of `old`.
# `fitted` is its value in those, if that is known.
new_variable <- function(expression, name, old, new, scope, where, fitted = NULL) {
  columns <- intersect(all.vars(expression), names(old))
  check_model_columns(new, columns, where)
  if (is_row_wise(expression, columns)) {
    return(evaluate_variable(expression, name, new, scope, where))
  }
  old <- old[columns]
  new <- new[columns]
  if (length(columns) > 0) {
    fitted <- fitted %||% evaluate_variable(expression, name, old, scope, "data")
    for (attempt in unique(list(expression, freeze(expression, old, scope)))) {
      values <- beside_fitted(attempt, name, old, new, scope, where, fitted)
      if (!is.null(values)) return(values)
    }
  }
  stop_input(c(
    "{.code {name}} in the formula cannot be worked out for {.arg {where}}: it depends on
     other rows, or on something outside the data.",
    i = "Compute it as a column of the data, and refit with that column."
  ))
}

# Whether an expression is known to treat each row by itself. The bases do once
# model.frame() has given them their constants.
is_row_wise <- function(expression, columns) {
  if (!is.call(expression)) {
    return(!is.name(expression) || as.character(expression) %in% columns)
  }
  head <- call_head(expression)
  arguments <- as.list(expression)[-1]
  is_basis <- head %in% c("ns", "bs", "poly") &&
    any(c("Boundary.knots", "coefs") %in% names(arguments))
  (is_basis || head %in% row_wise_functions) &&
    all(vapply(arguments, is_row_wise, NA, columns))
}

row_wise_functions <- c(
  "(", "I", "offset", "+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "&", "|",
  "!", "abs", "exp", "log", "log10", "log1p", "log2", "sqrt", "pmax", "pmin"
)

# Replaces each summary of the data, such as mean(x), with its value in `old`.
freeze <- function(expression, old, scope) {
  is_open <- is.call(expression) && any(all.names(expression) %in% names(old)) &&
    !call_head(expression) %in% c("function", "~", "quote", "$", "::")
  if (!is_open) {
    return(expression)
  }
  value <- tryCatch(
    suppressWarnings(eval(expression, old, scope)), error = function(e) NULL
  )
  if (!is.null(value) && NROW(value) != nrow(old)) {
    return(value)
  }
  if (!is.null(value)) expression <- stats::makepredictcall(value, expression)
  as.call(lapply(expression, freeze, old, scope))
}

# Evaluates the new rows after the old, and then some of them on both sides. NULL unless
# every row has the same value wherever it stands, and the old rows have the `fitted`.
beside_fitted <- function(expression, name, old, new, scope, where, fitted) {
  evaluate <- function(...) {
    stacked <- rbind(..., make.row.names = FALSE)
    values <- evaluate_variable(expression, name, stacked, scope, where)
    if (NROW(values) == nrow(stacked)) values
  }
  after <- evaluate(old, new)
  if (is.null(after) || !same_values(take_rows(after, seq_len(nrow(old))), fitted)) {
    return(NULL)
  }
  some <- unique(round(seq(1, nrow(new), length.out = 50)))
  around <- evaluate(new[rev(some), , drop = FALSE], old, new[some, , drop = FALSE])
  places <- c(nrow(old) + rev(some), seq_len(nrow(old)), nrow(old) + some)
  if (same_values(around, take_rows(after, places))) {
    take_rows(after, nrow(old) + seq_len(nrow(new)))
  }
}

# Give this to lapply(), and not `[`: bit64 4.8 ignores an index that comes through `...`.
take_rows <- function(values, rows) {
  if (is.matrix(values)) values[rows, , drop = FALSE] else values[rows]
}

same_values <- function(one, other) {
  one <- plain_column(one)
  other <- plain_column(other)
  if (!is.numeric(one) || !is.numeric(other)) {
    return(identical(as.character(one), as.character(other)))
  }
  one <- as.double(one)
  other <- as.double(other)
  size <- max(abs(other[is.finite(other)]), 0)
  length(one) == length(other) && identical(is.na(one), is.na(other)) &&
    all(one == other | abs(one - other) <= 1e-9 * size, na.rm = TRUE)
}

is_categorical <- function(values) {
  is.factor(values) || is.character(values) || is.logical(values)
}

# `values` with the fitted `levels`; or if there are none, checked against the `class`.
as_fitted_type <- function(values, name, levels, class, where) {
  if (!is.null(levels)) {
    check_complete(values, name, where)
    coded <- factor(as.character(values), levels)
    refuse_rows(
      is.na(coded), name, where, "has a level that was not fitted",
      paste0("Use one of: ", enumerate(levels, 12), ".")
    )
    return(coded)
  }
  check_covariate(values, name, where)
  if (class == "nmatrix.1") class <- "numeric" # As earlier releases had scale().
  if (stats::.MFclass(values) != class) {
    stop_input(c(
      "{.field {name}} in {.arg {where}} is {stats::.MFclass(values)}, not {class}.",
      i = "Give it the type that it had in the fit."
    ))
  }
  values
}

# `why` tells the user what the columns are for.
check_model_columns <- function(data, needed, where, why = "the model uses") {
  absent <- setdiff(needed, names(data))
  if (length(absent) > 0) {
    stop_input(c(
      "{.arg {where}} has no column {enumerate(absent)}, which {why}.",
      i = "Add it. The columns are: {enumerate(names(data), 12)}."
    ))
  }
}

# Numbers the distinct rows of a list of columns, in sorted order: each row's `node`, and
# each node's `first` row.
distinct_rows <- function(columns) {
  order <- do.call(order, c(unname(columns), method = "radix"))
  differs <- lapply(columns, function(values) {
    sorted <- if (is.factor(values)) unclass(values)[order] else values[order]
    c(TRUE, sorted[-1] != sorted[-length(sorted)])[seq_along(sorted)]
  })
  opens <- Reduce(`|`, differs)
  list(node = replace(order, order, cumsum(opens)), first = order[opens])
}
