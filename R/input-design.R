# From the formula and the data to the checked inputs of a model.

# A list of `formula`, `family`, `area`, `time`, `graph`, `periods`, `points`, `data`,
# `labels`, `design`, any `exposure`, and the formula's `terms`, as they are described in
# fit-object.R. `temporal` is whether the field varies in time, and `columns` are those
# that it reads.
model_frame <- function(formula, data, neighbours, family, area, time, temporal = FALSE,
                        columns = NULL, exposure = NULL, term_prior = NULL,
                        snap = NULL, knots = NULL) {
  check_supplied(missing(formula), "formula", "a model formula")
  check_supplied(missing(data), "data", "a data frame")
  check_supplied(missing(neighbours), "neighbours", "the map's neighbourhood graph")
  ok <- inherits(formula, "formula") && length(formula) == 3
  check_that(ok, formula, "formula", "a formula such as `y ~ offset(log(expected)) + x`")
  data <- as_shapes(data)
  neighbours <- as_shapes(neighbours)
  linked <- link_areas(neighbours, data, area, snap)
  points <- map_points(list(neighbours, data), list(graph = linked$graph, area = area))
  given <- without_geometry(data)
  report_classes(given[names(given) %in% all.vars(formula)], plain_names(formula[[3]]))
  zero <- family[["zero"]]$formula
  classed <- c(classed_columns(formula, given), classed_columns(zero, given))
  data <- plain_data(given, keep = classed)
  times <- read_times(data, time, temporal)
  frame <- list(
    formula = formula, family = family, area = area, time = time, graph = linked$graph,
    periods = times$periods, points = points,
    design = list(area = linked$area, period = times$period), data = data,
    term_prior = term_prior
  )
  matched <- matched_exposure(frame, exposure)
  environment(frame$formula) <- formula_environment(formula, c(data, matched$columns))
  check_order_free(frame$formula, zero)
  parts <- split_formula(frame$formula)
  read <- c(columns, unlist(lapply(parts$calls, all.vars)))
  linear <- with_pollutants(without_dot(parts$linear, data, area), read, frame, matched)
  frame$design$panel <- follow_areas(frame)
  scope <- environment(linear)
  exposed <- replace(data, names(matched$columns), matched$columns)
  environment(linear) <- panel_scope(replace(frame, "data", list(exposed)), scope)
  design <- read_design(linear, exposed, family, frame$design$panel$incomplete)
  environment(design$terms) <- scope
  design[names(frame$design)] <- frame$design
  design <- without_incomplete(design, time)
  design$units <- c(column_units(given), design[["units"]])
  design$classed <- classed
  warn_total_rows(data, design)
  frame <- add_zero_part(
    add_exposure(replace(frame, "design", list(design)), matched), data
  )
  pollutants <- frame$exposure$pollutants
  for (k in which(!(columns %in% pollutants & names(columns) == "by"))) {
    check_column(columns[[k]], data, names(columns)[k])
  }
  read <- setdiff(c(read, all.vars(design$terms)), pollutants)
  used <- names(data) %in% c(read, all.vars(zero), area, time)
  frame[c("data", "labels")] <- list(data[used], grouping_columns(data[!used]))
  report_collinear(frame)
  frame$knots <- check_knots(knots, parts$calls)
  with_readings(with_terms(frame, formula_terms(parts$calls, frame, term_prior)))
}

# The variables that are terms of a formula's right side as they stand.
plain_names <- function(right) {
  if (is.call(right) && call_head(right) %in% c("+", "*", ":", "(")) {
    return(unlist(lapply(as.list(right)[-1], plain_names)))
  }
  if (is.name(right)) as.character(right)
}

# The identifiers of areas are not among the covariates that a dot stands for.
without_dot <- function(formula, data, area) {
  if (!"." %in% all.vars(formula[[3]])) {
    return(formula)
  }
  covariates <- setdiff(names(data), c(area, all.vars(formula[[2]])))
  dot <- Reduce(function(sum, name) call("+", sum, name), lapply(covariates, as.name))
  formula[[3]] <- do.call(substitute, list(formula[[3]], list(. = call("(", dot %||% 1))))
  formula
}

`%||%` <- function(x, default) {
  if (is.null(x)) default else x
}

# The `incomplete` rows lack a lag.
read_design <- function(formula, data, family, incomplete = NULL) {
  model <- without_incomplete_levels(evaluate_terms(formula, data, "data"), incomplete)
  outcome <- read_outcome(model, family, "data")
  if (all(is.na(outcome$y))) {
    stop_input(c(
      "The response {.field {names(model)[1]}} is missing in every row.",
      i = if (any(is_empty_row(outcome))) {
        "That includes rows with no trials or no expected cases."
      }
    ))
  }
  if (anyNA(outcome$trials)) {
    outcome$trials <- with_known_trials(outcome$trials, formula, data)
  }
  if (family_record(family)$counts) {
    check_no_data(outcome$y, names(model)[1], "data", warn_user)
    check_zeros_present(outcome)
  }
  c(outcome, covariate_design(model, data))
}

# A model frame's matrix `x`, and what it takes to make that for other rows.
covariate_design <- function(model, data) {
  terms <- attr(model, "terms")
  variables <- names(model)[seq_along(model) != attr(terms, "response")]
  covariates <- setdiff(variables, names(model)[attr(terms, "offset")])
  for (name in covariates) check_covariate(model[[name]], name, "data")
  for (name in covariates) check_categories(model[[name]], name)
  for (name in intersect(all.vars(stats::delete.response(terms)), names(data))) {
    check_no_data(data[[name]], name, "data", warn_user)
  }
  design <- model_columns(model)
  design$values <- c(model)[setdiff(variables, names(data))]
  design$units <- attr(model, "units")
  design
}

# The model matrix `x` of a model frame, and what it takes to build that for new rows.
model_columns <- function(model) {
  check_design_size(model)
  terms <- attr(model, "terms")
  x <- stats::model.matrix(terms, model)
  dimnames(x) <- list(NULL, colnames(x)) # Unlike `rownames<-`, this makes no copy.
  list(
    x = x, terms = terms, xlevels = stats::.getXlevels(terms, model),
    contrasts = attr(x, "contrasts")
  )
}

# The model frame, with every row kept. A warning such as "NaNs produced" is replaced by
# the checks of the values, which name the rows. `refuse` explains an error to the user.
evaluate_terms <- function(formula, data, where, refuse = stop_formula) {
  model <- tryCatch(
    suppressWarnings(stats::model.frame(
      formula, data,
      na.action = stats::na.pass, drop.unused.levels = TRUE
    )),
    error = function(error) refuse(error, formula, data, where)
  )
  check_variable_rows(nrow(model), data, where)
  plain_model(model)
}

# A model frame of plain_column()s, with the `units` that they had as an attribute.
plain_model <- function(model) {
  units <- column_units(model)
  plain <- lapply(model, plain_column)
  terms <- attr(model, "terms")
  structure(
    as_model_frame(
      structure(terms, dataClasses = vapply(plain, stats::.MFclass, "")), nrow(model),
      plain
    ),
    units = units
  )
}

check_variable_rows <- function(rows, data, where) {
  if (rows != nrow(data)) {
    stop_input(c(
      "The variables of {.arg formula} have {rows} rows, but {.arg {where}} has
       {nrow(data)}.",
      i = "Make them columns of {.arg {where}}."
    ))
  }
}

# Looks among the formula's columns for the cause of an error in evaluating it.
stop_formula <- function(error, formula, data, where, name = "formula") {
  if (inherits(error, "lcar_error")) stop(error)
  for (column in intersect(all.vars(formula[[length(formula)]]), names(data))) {
    check_covariate(data[[column]], column, where)
  }
  stop_input(c(
    "{.code {name}} cannot be evaluated in {.arg {where}}: {conditionMessage(error)}",
    i = "Its columns are: {enumerate(names(data), 12)}."
  ))
}

check_covariate <- function(values, name, where) {
  if (is_censored(values)) {
    stop_input(c(
      "{.field {name}} in {.arg {where}} is censored, which only the response can be.",
      i = "Use one of its bounds, such as {.code {name}[, \"lower\"]}."
    ))
  }
  in_any_column <- function(bad) if (any(bad)) rowSums(as.matrix(bad)) > 0 else FALSE
  refuse_rows(
    in_any_column(is.na(values)), name, where, "is missing (NA or NaN)",
    "Fill in the values, or drop those rows; their areas stay in the graph."
  )
  if (is.numeric(values)) {
    refuse_rows(
      in_any_column(is.infinite(values)), name, where, "is infinite",
      "Correct the values or their transformation."
    )
  }
  if (is.character(values)) check_not_numbers(values, name, where)
}

is_number_text <- function(values) {
  grepl("^\\s*[-+]?[0-9.,]*[0-9]([eE][-+]?[0-9]+)?\\s*$", values)
}

# Text that is mostly numbers would silently become a factor with a level for each.
check_not_numbers <- function(values, name, where) {
  is_number <- is_number_text(values)
  if (mean(is_number) > 0.5) {
    stop_input(c(
      "{.field {name}} in {.arg {where}} is text, but it holds numbers.",
      x = if (!all(is_number)) "It is not a number in {name_rows(which(!is_number))}.",
      i = "Convert it with {.fn as.numeric}, or with {.fn factor} if it is categorical."
    ))
  }
}

# `rows` says in words which rows the `values` come from.
check_categories <- function(values, name, rows = "every row") {
  if ((is.factor(values) || is.character(values)) && length(unique(values)) == 1) {
    stop_input(c(
      "{.field {name}} has only one level: it is {.val {format(values[1])}} at {rows}.",
      i = "Remove it from the formula."
    ))
  }
}
