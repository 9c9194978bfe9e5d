#' The robust field for several periods
#'
#' With several periods, most of what the data say about an exposure comes from its local
#' changes. A model that takes the changes in risk to be rougher than they are trusts
#' those far too much, and its interval is too narrow. `field_st_robust()` lets the data
#' say how smooth the changes are, in space and in time. It needs the `time` of
#' [fit_car()], and is the sum of:
#'
#' * A lasting pattern, which is [field_robust()]: steps (`tau2`), independent effects
#'   (`sigma2`) and a smooth surface (`tau2_surface` and `range`).
#' * A course that all areas share: a random walk (`tau2_trend`). It is left out if the
#'   formula has a coefficient for each period.
#' * Local changes: a [stationary AR(1) Leroux field][field_st_ar1], with `tau2_local`,
#'   `rho` and `gamma`.
#' * Regional changes: a surface that changes from period to period. Each of its patterns,
#'   which are the lasting surface's first 50, has a stationary AR(1) coefficient with
#'   autocorrelation `gamma_regional`. Their steps have a total variance of
#'   `tau2_regional`. The larger `smoothness` is, from 0 to 2, the more of that goes to
#'   the broadest patterns.
#'
#' The panel may be unbalanced, have gaps, and have several rows for an area in a period.
#' [predict()][predict.lcar_fit] continues each part by its own prior. It is fitted by
#' MCMC.
#'
#' @section How far an effect's interval can be trusted:
#' `vignette("choosing")` has the figures, on real counts and simulated ones. No field can
#' remove a confounder that follows the exposure. Check the interval on your own data with
#' [placebo_check()].
#'
#' @inheritParams field_robust
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @examples
#' if (requireNamespace("sf", quietly = TRUE)) {
#'   fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa, glasgow,
#'     glasgow_neighbours, field_st_robust(glasgow_zones),
#'     area = "zone", time = "year", seed = 1,
#'     chains = 2, warmup = 150, draws = 200 # Short, for an example.
#'   )
#'   relative_risk(fit)
#' }
#' @export
field_st_robust <- function(coordinates = NULL, df = 1, variance = prior_pc(3, 0.05)) {
  lasting <- field_robust(coordinates, df, variance)
  variances <- c(names(lasting$priors), "tau2_trend", "tau2_local", "tau2_regional")
  prior <- variance_priors(missing(variance), variance)$tau2
  field <- new_field(
    "st_robust", steps_label("robust in space and time", df),
    sapply(variances, function(name) prior, simplify = FALSE),
    domains = "cell", df = df, needs_mcmc = steps_need_mcmc
  )
  with_coordinates(field, lasting$coordinates)
}

#' @export
field_terms.lcar_field_st_robust <- function(field, frame) { # nolint
  check_steps(length(frame$periods), 2, frame$time, "A space-time field")
  terms <- list(
    steps_term(field, frame, field$priors$sigma2),
    surface_term(field, frame, "tau2_surface"),
    changes_term(
      "leroux", frame, field$priors$tau2_local, c("tau2_local", "rho", "gamma"),
      domain_graph(frame, "area"), "rho"
    ),
    regional_term(field, frame)
  )
  trend <- field_terms(field_trend(variance = field$priors$tau2_trend), frame)[[1]]
  trend[c("names", "exclusive")] <- list("tau2_trend", FALSE)
  rows <- !is.na(frame$design$y)
  x <- frame$design$x[rows, , drop = FALSE]
  if (spans_nodes(x, frame$design$period[rows])) terms else c(terms, list(trend))
}

# The changes over time of the core's `structure` on a `graph`. That has one `shape`, and
# any further settings in `constants`. The last of the `names` is the autocorrelation's.
changes_term <- function(structure, frame, variance, names, graph, shape,
                         constants = list(), ...) {
  periods <- length(frame$periods)
  new_term(
    structure, frame, variance, names,
    kind = "changes", domain = "cell", size = graph$size * periods, graph = graph,
    centred = FALSE, likeness = paste(structure, "changes"),
    settings = c(changes = periods, constants), field_shape = shape, ...
  )
}

# Before prepare_field() there are no patterns, and only the term's size is read.
regional_term <- function(field, frame) {
  basis <- field[["patterns"]]$basis
  patterns <- min(ncol(basis) %||% surface_size(length(frame$graph$ids)), 50)
  squares <- rep(1, patterns)
  if (!is.null(basis)) {
    basis <- basis[, seq_len(patterns), drop = FALSE]
    squares <- colMeans(basis^2)
    basis <- sweep(basis, 2, sqrt(squares), `/`)
  }
  changes_term(
    "patterns", frame, field$priors$tau2_regional,
    c("tau2_regional", "smoothness", "gamma_regional"), edgeless_graph(patterns),
    "smoothness",
    list(log_sizes = log(squares / max(squares)), smoothness = c(0, 2, 0, 1, 1)),
    basis = basis, by_period = TRUE
  )
}

# A shape that has rounded to 1 could make the precision singular.
#' @export
term_forecaster.lcar_term_changes <- function(term, fit) { # nolint
  shapes <- kept_coefficients(fit, term$names[2:3])
  autoregression(
    term, fit, list(shapes[, 2]), term$structure,
    stats::setNames(list(shapes[, 1] * (1 - 1e-12)), term$field_shape), term$graph,
    constants = term$settings[setdiff(names(term$settings), c("changes", term$field_shape))]
  )
}
