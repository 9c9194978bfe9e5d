#' The robust field for several periods
#'
#' With several periods, most of what the data say about an exposure comes from how it
#' changes over time in each area. A model that takes the changes in risk to be less
#' smooth than they are overstates that evidence, and its interval is too narrow.
#' `field_st_robust()` lets the data say how smooth the changes are, in space and in
#' time. It needs the `time` of [fit_car()], and is the sum of:
#'
#' * A lasting pattern, the same in every period, which is [field_robust()]: steps
#'   (`tau2`), independent effects (`sigma2`) and a smooth surface (`tau2_surface` and
#'   `range`).
#' * A trend that all areas share: a random walk (`tau2_trend`) plus an independent
#'   effect for each period (`sigma2_trend`). It is left out if the formula has a
#'   coefficient for each period, which is safest if the exposure and the disease have
#'   the same seasons.
#' * Local changes: a [Leroux field][fields] with dependence `rho`, which follows an
#'   autoregression with autocorrelation `gamma` and innovations of variance
#'   `tau2_local`. Any `shocks` are added to those, with variance `sigma2_local`.
#' * Regional changes: a surface made of the first 50 spatial patterns (basis functions)
#'   of the lasting surface. Each pattern's coefficient follows an autoregression with
#'   autocorrelation `gamma_regional`, and their innovations have a total variance of
#'   `tau2_regional`. The larger `smoothness` is, from 0 to 2, the more of that goes to
#'   the broadest patterns. With many periods each pattern also has a variance of its
#'   own: see `regional_df`.
#'
#' All the changes sum to zero over an area's periods, so the lasting pattern is the
#' study's average. The autoregressions' precision in time is
#' \eqn{(1 - \gamma)^2 I + \gamma L}, where \eqn{L} is that of a random walk. It is the
#' AR(1) precision in all but the first and last periods. `rho`, `gamma`,
#' `gamma_regional` and `smoothness` have uniform priors.
#'
#' The panel may be unbalanced, have gaps, and have several rows for an area in a period.
#' In a [forecast][predict.lcar_fit] the trend continues as a random walk, and the
#' changes fade towards the lasting pattern as new ones arise. It is fitted by MCMC.
#'
#' @section How far an effect's interval can be trusted:
#' `vignette("choosing")` has the figures, on real counts and simulated ones. No field
#' can remove an unmeasured confounder that is correlated with the exposure. Check the
#' interval on your own data with [placebo_check()].
#'
#' @param variance A variance [prior][priors], for each of the variances. By default each
#'   SD is exponential with a mean of 1, except for the trend's two, which are as in
#'   [field_trend()]. That prior stays away from zero, so that a decline which the
#'   exposure shares with the disease does not pass for an effect.
#' @param shocks A logical: does each area also have an independent effect in each period?
#'   Over many short periods, one autocorrelation cannot describe both brief shocks and a
#'   slow drift. `TRUE` then tells them apart, but takes several times as long, and on
#'   real counts changed the exposure's interval little. If there is no drift, `rho`
#'   converges slowly, and `FALSE` loses nothing.
#' @param regional_df A positive number. Each regional pattern's series is Student-t with
#'   these degrees of freedom, so that one pattern can vary more than the others, as the
#'   contrast between two regions with different seasons does. `Inf` makes them normal.
#'   `NULL` is 4 from 24 periods on, and `Inf` for fewer, which say little of one series'
#'   variance.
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
field_st_robust <- function(coordinates = NULL, df = 1, variance = prior_pc(3, 0.05),
                            shocks = FALSE, regional_df = NULL) {
  check_flag(shocks, "shocks")
  if (!is.null(regional_df) && !identical(regional_df, Inf)) {
    check_positive(regional_df, "regional_df")
  }
  priors <- variance_priors(missing(variance), variance, variance)
  priors[c("tau2_surface", "tau2_local", "tau2_regional")] <- priors["tau2"]
  if (shocks) priors["sigma2_local"] <- priors["sigma2"]
  course <- if (missing(variance)) field_trend()$priors else priors["tau2"]
  priors[c("tau2_trend", "sigma2_trend")] <- course
  field <- new_field(
    "st_robust", steps_label("robust in space and time", df), priors,
    domains = "cell", df = df, shocks = shocks, needs_mcmc = steps_need_mcmc,
    warmup = 300
  )
  field$regional_df <- regional_df
  with_coordinates(field, coordinates)
}

#' @export
field_terms.lcar_field_st_robust <- function(field, frame) { # nolint
  periods <- length(frame$periods)
  check_steps(periods, 2, frame$time, "A space-time field")
  check_size(
    8 * 20 * periods^2, "{.fn field_st_robust} over {format_count(periods)} periods",
    "Use longer periods."
  )
  terms <- list(
    steps_term(field, frame, field$priors$sigma2),
    surface_term(field, frame, "tau2_surface"),
    local_term(field, frame),
    regional_term(field, frame)
  )
  course <- new_term(
    "intrinsic", frame, field$priors$tau2_trend, c("tau2_trend", "sigma2_trend"),
    domain = "period", nugget = field$priors$sigma2_trend, independent = TRUE
  )
  rows <- !is.na(frame$design$y)
  x <- frame$design$x[rows, , drop = FALSE]
  if (spans_nodes(x, frame$design$period[rows])) terms else c(terms, list(course))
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

local_term <- function(field, frame) {
  shocks <- isTRUE(field[["shocks"]])
  changes_term(
    "leroux", frame, field$priors$tau2_local,
    c("tau2_local", if (shocks) "sigma2_local", "rho", "gamma"),
    domain_graph(frame, "area"), "rho",
    nugget = if (shocks) field$priors$sigma2_local, independent = if (shocks) TRUE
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
  df <- field[["regional_df"]] %||% if (length(frame$periods) >= 24) 4 else Inf
  changes_term(
    "patterns", frame, field$priors$tau2_regional,
    c("tau2_regional", "smoothness", "gamma_regional"), edgeless_graph(patterns),
    "smoothness",
    c(
      list(log_sizes = log(squares / max(squares)), smoothness = c(0, 2, 0, 1, 1)),
      if (is.finite(df)) list(series_df = df)
    ),
    basis = basis, each_period = TRUE
  )
}

# A shape that has rounded to 1 could make the precision singular.
#' @export
term_forecaster.lcar_term_changes <- function(term, fit) { # nolint
  shapes <- kept_coefficients(fit, utils::tail(term$names, 2))
  constants <- setdiff(names(term$settings), c("changes", "series_df", term$field_shape))
  forecaster <- autoregression(
    term, fit, list(shapes[, 2]), term$structure,
    stats::setNames(list(shapes[, 1] * (1 - 1e-12)), term$field_shape), term$graph,
    constants = term$settings[constants]
  )
  forecaster$weights <- fit$effects[["weights"]][[term$name]]
  if (!is.null(term[["nugget"]])) {
    forecaster$shocks <- drop(kept_coefficients(fit, term$names[2]))
    forecaster$start <- fit$effects$structured[[term$name]]
  }
  forecaster
}
