# What can rise in a model, and the contrast that each rise makes.
#
# A rise has a `name`, a default `increment`, and is `shown` unless it must be asked for.
# Its `kind` is one of:
#   "covariate"  A `column` of the data, wherever the model uses it.
#   "variable"   A transformed covariate, such as log(x), on its own scale. If it has
#                several columns, each rises by its share in any `pattern`.
#   "level"      A `level` of the factor `variable`, against its `base`.
#   "column"     A column of the model matrix alone. Its `note` says why that needs care.
#                An interaction has the default increments of its numeric `parts`.
# A covariate that is `silent` is never shown, but gives its increment to its parts.

# A covariate whose name needs backticks goes without them if it is `spelled` so.
model_rises <- function(fit, spelled = NULL) {
  design <- fit$design
  columns <- setdiff(
    colnames(design$x), c("(Intercept)", term_field(fit$terms, "columns"))
  )
  own <- split(columns, attr(design$x, "assign")[match(columns, colnames(design$x))])
  uses <- linear_uses(fit)
  rises <- do.call(c, unname(Map(function(columns, term) {
    if (columns[1] %in% fit$exposure$pollutants) {
      return(lapply(columns, covariate_rise, fit))
    }
    linear_rises(fit, columns, rownames(uses)[uses[, term]])
  }, own, as.integer(names(own)))))
  for (term in terms_with(fit, "straight")) rises <- c(rises, straight_rises(term, fit))
  rises <- lapply(rises, function(rise) {
    if (isTRUE(rise[["column"]] %in% spelled)) rise$name <- rise$column
    rise
  })
  others <- setdiff(
    numeric_variables(fit), c(term_field(rises, "name"), term_field(rises, "column"))
  )
  rises <- c(rises, lapply(others, function(name) {
    marks <- list(name %in% smoothed_names(fit), is_only_split(fit, name))
    replace(covariate_rise(name, fit), c("shown", "silent"), marks)
  }))
  rises <- stats::setNames(as.list(rises), term_field(rises, "name"))
  rises[!duplicated(names(rises))]
}

new_rise <- function(name, kind, increment, ..., shown = TRUE) {
  list(name = name, kind = kind, increment = increment, shown = shown, ...)
}

# The SD, or 1 for a column of zeros and ones.
default_increment <- function(values) {
  if (all(values == 0 | values == 1)) 1 else stats::sd(values)
}

covariate_rise <- function(column, fit, name = column) {
  values <- model_data(fit)[[column]]
  new_rise(name, "covariate", default_increment(values), column = column)
}

# The rises for the `columns` of one term of the formula, which is made of `variables`.
linear_rises <- function(fit, columns, variables) {
  design <- fit$design
  factors <- all(variables %in% names(design$contrasts))
  alone <- function(shown, note = NULL, parts = NULL) {
    lapply(columns, function(name) {
      increment <- if (factors) 1 else default_increment(design$x[, name])
      new_rise(name, "column", increment, shown = shown, note = note, parts = parts)
    })
  }
  if (length(variables) > 1) {
    values <- read_variables(fit, linear_variables(fit)[variables])
    numbers <- Filter(function(one) is.numeric(one) && NCOL(one) == 1, values)
    return(alone(TRUE, "product", vapply(numbers, default_increment, 0)))
  }
  if (factors) {
    levels <- level_rises(fit, variables, columns)
    return(c(levels, alone(length(levels) == 0)))
  }
  if (variables %in% names(design[["panel"]]$calls)) {
    return(list(panel_rise(variables, fit)))
  }
  expression <- linear_variables(fit)[[variables]]
  curved <- length(columns) > 1 || any(all.vars(expression) %in% curved_names(fit))
  if (is.name(expression) && variables %in% numeric_variables(fit)) {
    rise <- covariate_rise(variables, fit, columns)
    return(list(replace(rise, c("shown", "note"), list(!curved, if (curved) "curve"))))
  }
  if (curved) {
    return(alone(FALSE, "curve"))
  }
  increment <- default_increment(design$x[, columns])
  list(new_rise(columns, "variable", increment, variable = variables))
}

# Against the level that the contrasts take as the baseline, or else the first. A factor
# with a column for every level has no baseline.
level_rises <- function(fit, variable, columns) {
  levels <- fit$design$xlevels[[variable]] %||% c(FALSE, TRUE)
  if (length(columns) == length(levels)) {
    return(list())
  }
  rows <- list(values = stats::setNames(list(levels), variable), area = seq_along(levels))
  coding <- linear_design(fit, rows)[, columns, drop = FALSE]
  base <- c(which(rowSums(coding != 0) == 0), 1)[1]
  label <- deparse1(as.list(attr(fit$design$terms, "variables"))[-1][[
    match(variable, names(attr(fit$design$terms, "dataClasses")))
  ]], backtick = TRUE)
  differs <- colSums(t(coding) != coding[base, ]) > 0
  lapply(levels[differs], function(level) {
    new_rise(
      paste0(label, level), "level", 1,
      variable = variable, level = level, base = levels[base]
    )
  })
}

# The numeric covariates and pollutants, which can be varied.
numeric_variables <- function(fit) {
  is_plain <- function(column) is.numeric(column) && NCOL(column) == 1
  union(names(Filter(is_plain, fit$data[covariate_names(fit)])), fit$exposure$pollutants)
}

# The terms that are not linear in their variables.
curved_terms <- function(fit) {
  Filter(function(term) {
    length(setdiff(names(term$variables), term$by$variables)) > 0 &&
      is.null(term[["straight"]])
  }, fit$terms)
}

smoothed_names <- function(fit) {
  unlist(lapply(gather_variables(curved_terms(fit), "variables"), all.vars))
}

# The covariates that enter through a basis, or through several functions of them alone.
curved_names <- function(fit) {
  variables <- linear_variables(fit)
  variables <- variables[!names(variables) %in% names(fit$design[["panel"]]$calls)]
  classes <- attr(fit$design$terms, "dataClasses")[names(variables)]
  sources <- lapply(variables, function(one) intersect(all.vars(one), names(fit$data)))
  alone <- unlist(
    sources[lengths(sources) == 1 & !names(sources) %in% names(fit$design$contrasts)]
  )
  in_basis <- unlist(sources[grepl("^nmatrix[.](?!1$)", classes, perl = TRUE)])
  unique(c(alone[duplicated(alone)], in_basis))
}

# The contrast when all the `rises` happen at once, with the columns in `at` set.
rise_contrast <- function(fit, rises, at, group) {
  kinds <- term_field(rises, "kind")
  if (any(kinds %in% c("column", "level")) && length(rises) > 1) {
    stop_input(c(
      "{.arg together} can join only numeric covariates and pollutants.",
      i = "Leave out {.field {names(rises)[kinds %in% c('column', 'level')]}}."
    ))
  }
  first <- rises[[1]]
  if (first$kind == "column") {
    return(scale_contrast(column_contrast(fit, first$name, max(group)), first$increment))
  }
  starts <- ends <- at
  for (rise in rises[kinds == "covariate"]) {
    start <- at[[rise$column]] %||% rise_start(fit, rise$column, length(rises) == 1)
    starts[[rise$column]] <- start
    ends[[rise$column]] <- start + rise$increment
  }
  before <- column_setting(fit, starts, "at")
  after <- column_setting(fit, ends, "increment")
  for (rise in rises[kinds != "covariate"]) {
    name <- rise$variable
    start <- rise$base %||% if (length(rises) == 1 && is_straight(fit, name)) {
      straight_zero(fit, name)
    } else {
      before$values[[name]] %||% read_variables(fit, model_variables(fit)[name])[[1]]
    }
    before$values[[name]] <- start
    step <- rep(rise$increment * (rise[["pattern"]] %||% 1), each = NROW(start))
    after$values[[name]] <- rise[["level"]] %||% (start + step)
  }
  contrast <- predictor_contrast(fit, before, after, group, "increment")
  if (first$kind == "level") scale_contrast(contrast, first$increment) else contrast
}

# Whether the predictor is linear in a variable, so that a rise can start anywhere.
is_straight <- function(fit, name) {
  !name %in% names(gather_variables(curved_terms(fit), "variables"))
}

# Zero, in the type of a linear variable.
straight_zero <- function(fit, name) {
  class <- as.list(attr(fit$design$terms, "dataClasses"))[[name]] %||%
    stats::.MFclass(read_variables(fit, model_variables(fit)[name])[[1]])
  zero <- blank_variable(NULL, class, 1)
  if (class == "other") structure(zero, class = "Date") else zero
}

rise_start <- function(fit, column, alone) {
  values <- model_data(fit)[[column]]
  users <- Filter(function(one) column %in% mentions(one), model_variables(fit))
  straight <- all(names(users) == column) && is_straight(fit, column)
  if (all(values == 0 | values == 1) || (alone && straight)) 0 else values
}
