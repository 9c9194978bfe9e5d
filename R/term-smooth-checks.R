# Smooths that mgcv would build, but not as the user means them.

check_smooth_spec <- function(spec, label) {
  if (any(spec$fixed, spec$fx) || !is.null(spec$sp) || !is.null(spec$id)) {
    stop_input(c(
      "{.code {label}} in {.arg formula} cannot have {.arg fx}, {.arg sp} or {.arg id}:
       each smooth's variance is estimated.",
      i = "Set {.arg term_prior} to guide it, or use {.fn splines::ns} for no penalty."
    ))
  }
}

check_smooth_size <- function(spec, values, label) {
  margins <- vapply(spec$margin %||% list(spec), function(one) max(one$bs.dim, 1), 0)
  levels <- vapply(Filter(is.factor, values), nlevels, 0L)
  columns <- prod(margins, as.double(levels))
  check_size(
    8 * columns * (12 * length(values[[1]]) + 6 * columns),
    "{.code {label}} in {.arg formula}", "Lower {.arg k}, or use factors of fewer levels."
  )
}

# `knotted` names the variables that have knots.
check_smooth_basis <- function(spec, values, knotted, label) {
  names(values) <- names(spec$expressions)
  for (margin in spec$margin %||% list(spec)) {
    basis <- sub("[.]smooth[.]spec$", "", class(margin)[1])
    name <- with_given_names(margin$term[1], spec$renamed)
    own <- values[margin$term]
    if (basis %in% c("cc", "cp") && !name %in% knotted) {
      ends <- signif(range(own[[1]]), 4) # nolint: object_usage_linter.
      warn_user(c(
        "{.code {label}} is cyclic and has no {.arg knots}, so it takes {ends[1]} and
         {ends[2]} to be the same point of the cycle.",
        i = "Give the cycle's two ends. For months 1 to 12 that is
             {.code knots = list({name} = c(0.5, 12.5))}."
      ))
    }
    if (basis %in% c("re", "fs", "sz") && !any(vapply(own, is.factor, NA))) {
      warn_user(c(
        "{.code {label}} has no factor, so it gives {.field {name}} one slope or curve,
         and not an effect for each group.",
        i = "If the numbers are codes, make them a factor, or use {.code (1 | group)}."
      ))
    }
  }
}

check_knots <- function(knots, calls) {
  if (is.null(knots)) {
    return(NULL)
  }
  ok <- is.list(knots) && has_distinct_names(knots) && all(vapply(knots, are_numbers, NA))
  check_that(ok, knots, "knots", "a named list of numbers, as in `list(day = c(0, 7))`")
  known <- smoothed_arguments(calls)
  if (length(known) == 0) {
    stop_input("{.arg knots} is for smooths, and {.arg formula} has none. Leave it out.")
  }
  check_known(names(knots), known, "knots")
  lapply(knots, as.double)
}

# The names of the variables that the smooths among `calls` are functions of.
smoothed_arguments <- function(calls) {
  unique(unlist(lapply(smooth_calls(calls), function(call) {
    arguments <- as.list(call)[-1]
    names(name_variables(arguments[rlang::names2(arguments) == ""]))
  })))
}

# Each level's curve averages zero, so something else must give the levels their heights.
check_smooth_levels <- function(model, rows) {
  smooths <- Filter(\(term) !is.null(term[["smooth"]]$by.level), model$terms)
  indexed <- names(gather_variables(model$terms, "index"))
  last <- vapply(smooths, function(term) utils::tail(names(term$variables), 1), "")
  for (by in setdiff(last, indexed)) {
    values <- read_variables(model, model_variables(model)[by])[[1]][rows]
    level <- match(values, unique(values))
    if (!spans_nodes(model$design$x[rows, , drop = FALSE], level)) {
      warn_user(c(
        "{.arg formula} has a curve for each level of {.field {by}}, but not {.field {by}}
         itself. Each curve averages zero, so the levels are forced to one height.",
        i = "Add {.code {by}} to {.arg formula}, as a term of its own."
      ))
    }
  }
}
