#' A model to fit to simulated data
#'
#' `study_model()` describes a call of [fit_car()], whose formula, data and map come from
#' each [data set][study_design]. `study_glm()` is a quasi-Poisson [glm()] with Wald
#' intervals. [run_study()] also takes a bare field, or any function of the data set that
#' returns an `lcar_fit` or a `glm`.
#'
#' @param field An `lcar_field`, or a function of the data set that returns one.
#' @param exposure An `lcar_exposure`, a function of the data set that returns one, or
#'   `NULL`.
#' @param ... Further named arguments of [fit_car()], such as `method` or `draws`. The
#'   study sets `seed`, and unless you say otherwise each fit has one core and
#'   `check = FALSE`.
#' @return An object of class `lcar_model`, for the `models` of [run_study()].
#' @examples
#' list(
#'   GLM = study_glm(),
#'   BYM = study_model(field_bym(), method = "laplace"),
#'   LCAR = study_model(function(set) field_lcar(set$history, "time"), chains = 2)
#' )
#' @export
study_model <- function(field, exposure = NULL, ...) {
  check_supplied(missing(field), "field", "a field, or a function that returns one")
  if (is.function(field)) check_called(field, "field") else as_field(field)
  if (!is.function(exposure)) check_exposure(exposure)
  check_called(exposure, "exposure")
  options <- list(...)
  from_study <- c("formula", "data", "neighbours", "area", "time", "seed", "progress")
  takes <- setdiff(names(formals(fit_car)), c(from_study, "field", "exposure", "..."))
  check_unused(options, "study_model()", takes)
  check_fit_options(options, field, exposure)
  new_model(fit_set, c(list(field = field, exposure = exposure), options))
}

# The checks of fit_car() that need no data.
check_fit_options <- function(options, field, exposure) {
  sampling <- list(chains = 1, warmup = 0, draws = NULL, thin = 1, cores = 1, seed = 1)
  given <- intersect(names(sampling), names(options))
  sampling[given] <- options[given]
  do.call(sampling_settings, sampling)
  family <- as_family(options[["family"]] %||% "poisson", options[["dispersion_prior"]])
  if (!is.null(options[["method"]])) {
    known <- function(part) if (!is.function(part)) part
    check_choice(options[["method"]], c("mcmc", "laplace"), "method")
    check_engine(options[["method"]], known(field), known(exposure), family)
  }
}

# One of the package's own functions, in place of its result, lacks its brackets.
check_called <- function(x, arg) {
  exports <- mget(getNamespaceExports(topenv()), topenv(), inherits = TRUE)
  name <- names(Filter(function(export) identical(export, x), exports))
  if (length(name) > 0) {
    stop_input(c(
      "{.arg {arg}} is the function {.code {name[1]}}, not its result.",
      i = "Call it, as in {.code {name[1]}()}."
    ))
  }
}

#' @rdname study_model
#' @export
study_glm <- function() {
  new_model(fit_set_glm)
}

# The model is the call `fit(set, <arguments>)`.
new_model <- function(fit, arguments = list()) {
  structure(list(fit = fit, arguments = arguments), class = "lcar_model")
}

# A study's directory holds a fingerprint of this code, so it must not change.
fit_set <- function(set, field, exposure, cores = 1, ...) {
  for_set <- function(part) if (is.function(part)) part(set) else part
  fit_car(
    set$formula, set$data, set$neighbours, for_set(field),
    area = set[["area"]], time = set[["time"]], exposure = for_set(exposure),
    cores = cores, progress = FALSE, ...
  )
}

fit_set_glm <- function(set) {
  stats::glm(set$formula, stats::quasipoisson(), set$data, na.action = stats::na.exclude)
}

#' @export
print.lcar_model <- function(x, ...) {
  parts <- Filter(Negate(is.null), x$arguments)
  if (length(parts) == 0) parts <- list(fit = x$fit)
  print_labelled(vapply(parts, part_text, ""))
  invisible(x)
}

part_text <- function(value) {
  if (inherits(value, c("lcar_field", "lcar_exposure"))) {
    return(value$label)
  }
  if (inherits(value, "family")) {
    return(value$family)
  }
  code <- if (is.function(value)) deparse(body(value), 500L) else format(value)
  paste(trimws(code[!code %in% c("{", "}")]), collapse = " ")
}

as_models <- function(models) {
  ok <- is.list(models) && !is.object(models) && length(models) > 0 &&
    has_distinct_names(models)
  check_that(ok, models, "models", "a list of models with distinct names")
  Map(function(model, name) {
    if (inherits(model, "lcar_field")) model <- study_model(model)
    check_called(model, paste0("models$", name))
    if (is.function(model)) model <- new_model(model)
    check_that(
      inherits(model, "lcar_model"), model, paste0("models$", name),
      "a field, a function of the data set, or the result of `study_model()`"
    )
  }, models, names(models))
}
