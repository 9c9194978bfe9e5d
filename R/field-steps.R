#' @rdname field_robust
#' @export
field_steps <- function(df = 1, variance = prior_pc(3, 0.05), by = NULL) {
  field <- new_field(
    "steps", steps_label("steps", df), variance_priors(missing(variance), variance),
    df = df, needs_mcmc = steps_need_mcmc
  )
  with_by(field, by)
}

steps_need_mcmc <- "its steps have heavy tails, so it is not a Gaussian field"

steps_label <- function(label, df) {
  check_that(
    is_number(df) && df >= 0.2 && df <= 100, df, "df", "a number from 0.2 to 100"
  )
  paste0(label, if (df != 1) paste(", df =", df))
}

#' @export
field_terms.lcar_field_steps <- function(field, frame) { # nolint
  list(steps_term(field, frame))
}

# A difference of more than `step` is a boundary.
steps_term <- function(field, frame, nugget = NULL) {
  new_term(
    "steps", frame, field$priors$tau2, c("tau2", if (!is.null(nugget)) "sigma2"),
    nugget = nugget, independent = if (!is.null(nugget)) TRUE,
    settings = list(df = field$df), step = log(1.1)
  )
}

#' @export
term_boundaries.lcar_term_steps <- function(term, fit) { # nolint
  values <- fit$effects$structured[[term$name]] %||% node_draws(fit, term)
  vapply(seq_along(fit$graph$from), function(edge) {
    mean(abs(values[, fit$graph$from[edge]] - values[, fit$graph$to[edge]]) > term$step)
  }, 0)
}
