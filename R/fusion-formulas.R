# The formulas of the fusion model, and the transformations of their responses.

# In the order of the core's `Transform`.
fusion_transforms <- list(
  none = list(forward = identity, back = identity),
  log = list(forward = log, back = exp),
  sqrt = list(forward = sqrt, back = function(x) pmax(x, 0)^2)
)

# A list by pollutant, of its `name`, `transform` and `formula`.
read_formulas <- function(formulas, data) {
  given <- if (inherits(formulas, "formula")) list(formulas) else formulas
  two_sided <- function(x) inherits(x, "formula") && length(x) == 3
  ok <- is.list(given) && length(given) > 0 && all(vapply(given, two_sided, TRUE))
  expected <- "a formula such as `log(no2) ~ log(no2_modelled)`, or a list of them"
  check_that(ok, formulas, "formulas", expected)
  pollutants <- lapply(given, read_formula, data)
  names <- vapply(pollutants, `[[`, "", "name")
  if (anyDuplicated(names)) {
    stop_input(c(
      "{.arg formulas} has more than one for {.field {names[anyDuplicated(names)]}}.",
      i = "Give each pollutant one formula."
    ))
  }
  for (pollutant in pollutants) check_right_side(pollutant$formula, names, data)
  stats::setNames(pollutants, names)
}

read_formula <- function(formula, data) {
  left <- formula[[2]]
  wrapped <- is.call(left) && length(left) == 2 &&
    deparse1(left[[1]]) %in% c("log", "sqrt")
  variable <- if (wrapped) left[[2]] else left
  if (!is.name(variable)) {
    stop_input(c(
      "{.arg formulas} has the response {.code {deparse1(left)}}, from which predictions
       cannot be transformed back.",
      i = "Use a column of {.arg data}, alone or inside {.fn log} or {.fn sqrt}."
    ))
  }
  name <- as.character(variable)
  check_readings(name, data)
  environment(formula) <- formula_environment(formula, data)
  transform <- if (wrapped) deparse1(left[[1]]) else "none"
  list(name = name, transform = transform, formula = formula)
}

check_readings <- function(name, data) {
  check_model_columns(data, name, "data")
  values <- data[[name]]
  if (!all(is.na(values)) && (!is.numeric(values) || NCOL(values) != 1)) {
    stop_input(c(
      "{.field {name}} in {.arg data} must be numbers, not {.cls {class(values)[1]}}.",
      i = "Convert it with {.fn as.numeric}, leaving missing readings as NA."
    ))
  }
}

# Any other object that a formula names must be a constant, since the covariates are
# evaluated in subsets of the data and in grids.
check_right_side <- function(formula, pollutants, data) {
  variables <- all.vars(formula[[3]])
  refused <- intersect(variables, c(".", pollutants))
  if (length(refused) > 0) {
    stop_input(c(
      "{.arg formulas} cannot have {.code {refused}} on the right side.",
      i = "Name each covariate. The pollutants inform each other through their residuals."
    ))
  }
  constant <- vapply(variables, function(name) {
    value <- get0(name, environment(formula))
    !is.null(value) && !is.function(value) && NROW(value) != nrow(data)
  }, TRUE)
  check_model_columns(data, variables[!constant], "data")
}
