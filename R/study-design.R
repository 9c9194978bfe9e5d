#' A simulation design of your own
#'
#' A design is one scenario: a way to simulate a data set whose true effects are known.
#' The papers' own are listed under [designs].
#'
#' A data set is a list of:
#' * `formula`, `data`, `neighbours`, and any `area` and `time`, as for [fit_car()];
#' * `truth`, the true value of each coefficient to be scored, by name;
#' * optionally `fitted`, the true mean of each row's response, to score that too;
#' * anything else that the [models][study_model] need, such as `history`.
#'
#' A family other than Poisson belongs to the model, not to the data set.
#'
#' @param name A string that tells the design from the others in a study.
#' @param generate A function of no arguments that returns a data set. It should take its
#'   random numbers from R's generator, and not set a seed.
#' @param settings A named list of single values that describe the design. Each becomes a
#'   column of the study's summary.
#' @param models A named list of the models to fit unless [run_study()] is given others;
#'   or `NULL`.
#' @param x,object An `lcar_design`.
#' @param nsim A whole number of data sets.
#' @param seed A whole number; or `NULL` to take one from R's generator. The data sets are
#'   the first `nsim` that [run_study()] makes from that seed.
#' @param ... Not used.
#' @return `study_design()` returns an object of class `lcar_design`, and `simulate()` a
#'   list of `nsim` data sets. You may change the `name` and `settings` of any design, to
#'   tell apart two that differ in another argument.
#' @examples
#' study <- subset(glasgow, year == 2011)
#' design <- study_design("no residual", function() {
#'   study$observed <- rpois(nrow(study), study$expected * exp(0.02 * (study$pm10 - 13)))
#'   list(
#'     formula = observed ~ offset(log(expected)) + pm10, data = study,
#'     neighbours = glasgow_neighbours, area = "zone", truth = c(pm10 = 0.02)
#'   )
#' })
#' head(simulate(design, seed = 1)[[1]]$data, 3)
#' @export
study_design <- function(name, generate, settings = list(), models = NULL) {
  check_that(is_string(name) && nzchar(name), name, "name", "one string")
  check_that(is.function(generate), generate, "generate", "a function")
  single <- function(value) is.atomic(value) && length(value) == 1
  ok <- is.list(settings) && has_distinct_names(settings) &&
    all(vapply(settings, single, NA))
  check_that(ok, settings, "settings", "a list of single values with distinct names")
  taken <- intersect(names(settings), summary_columns)
  if (length(taken) > 0) {
    stop_input(c(
      "{.arg settings} cannot name {.val {taken}}: the summary has such a column.",
      i = "Choose another name."
    ))
  }
  structure(
    list(
      name = name, generate = generate, arguments = list(), settings = settings,
      models = if (!is.null(models)) as_models(models)
    ),
    class = "lcar_design"
  )
}

has_distinct_names <- function(x) {
  length(x) == 0 || is_uniquely_named(x)
}

#' @rdname study_design
#' @export
print.lcar_design <- function(x, ...) {
  print_labelled(c(
    Design = x$name, Models = if (!is.null(x$models)) toString(names(x$models))
  ))
  invisible(x)
}

#' @rdname study_design
#' @export
simulate.lcar_design <- function(object, nsim = 1, seed = NULL, ...) {
  check_unused(list(...), "simulate()", c("nsim", "seed"))
  check_count(nsim, "nsim")
  seed <- study_seed(seed)
  first <- generate_set(object, 1L, seed)
  check_size(
    nsim * as.double(utils::object.size(first)),
    "With {.arg nsim} = {format_count(nsim)}, this",
    "Ask for fewer, or use {.fn run_study}, which holds one data set at a time."
  )
  c(list(first), lapply(seq_len(nsim)[-1], generate_set, design = object, seed = seed))
}

study_seed <- function(seed) {
  check_seed(seed)
  as.integer(seed %||% random_seed())
}

generate_set <- function(design, replicate, seed) {
  generate <- function() do.call(design$generate, design$arguments)
  set <- withCallingHandlers(
    with_stream(c(seed, design$name, replicate), generate()),
    error = function(error) {
      stop_input(c(
        "Design {.val {design$name}} could not generate replicate {replicate}.",
        x = "{conditionMessage(error)}"
      ))
    }
  )
  check_set(set, design$name)
}

check_set <- function(set, name) {
  absent <- setdiff(c("formula", "data", "neighbours", "truth"), names(set))
  truth <- if (is.list(set)) set[["truth"]]
  fitted <- if (is.list(set)) set[["fitted"]]
  problem <- if (!is.list(set) || length(absent) > 0) {
    "has no {.field {absent}}"
  } else if (!are_numbers(truth) || !has_distinct_names(truth)) {
    "has a {.field truth} that is not finite numbers named after coefficients"
  } else if (!is.null(fitted) && !are_numbers(fitted, NROW(set$data))) {
    "has a {.field fitted} that is not a finite number for each row of its data"
  }
  if (!is.null(problem)) {
    stop_input(c(
      paste0("A data set from design {.val {name}} ", problem, "."),
      i = "See {.help lcar::study_design} for what {.arg generate} must return."
    ))
  }
  set
}

are_numbers <- function(x, size = max(length(x), 1)) {
  is.numeric(x) && length(x) == size && all(is.finite(x))
}

# A list of designs, named by their names, from one or from nested lists of them.
as_designs <- function(designs) {
  flatten <- function(x) {
    if (inherits(x, "lcar_design")) {
      return(list(x))
    }
    ok <- is.list(x) && !is.object(x) && length(x) > 0
    check_that(ok, x, "designs", "a design or a list of them: see `?designs`")
    do.call(c, lapply(unname(x), flatten))
  }
  designs <- flatten(designs)
  names(designs) <- vapply(designs, `[[`, "", "name")
  if (anyDuplicated(names(designs))) {
    stop_input(c(
      "{.arg designs} repeats {.val {names(designs)[anyDuplicated(names(designs))]}}.",
      i = "Give each design once, or rename one: {.code design$name <- \"another\"}."
    ))
  }
  designs
}
