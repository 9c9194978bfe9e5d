#' Space-time interactions
#'
#' An effect for each area in each period, for the variation that a spatial field and a
#' shared trend leave unexplained. These are the four types of Knorr-Held (2000). Add one
#' to a spatial field and a [field_trend()]: see [field_sum]. It needs the `time` of
#' [fit_car()].
#'
#' | `type` | An area's departures are | They sum to zero over |
#' |---|---|---|
#' | 1 | Independent | |
#' | 2 | A random walk in time, independent of other areas' | Each area's periods |
#' | 3 | Like its neighbours', independently in each period | Each period's areas |
#' | 4 | A random walk whose steps are like its neighbours' | Both |
#'
#' Those constraints leave the main effects to the spatial field and the trend. The walk
#' is of order 1, and the field in space is that of [field_iar()], unscaled. So on a
#' disconnected map each component, and each island, keeps a level of its own, and only
#' the whole map sums to zero.
#'
#' @param type A whole number from 1 to 4.
#' @inheritParams fields
#' @inheritSection field_trend How far an effect's interval can be trusted
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @references Knorr-Held, L. (2000). Bayesian modelling of inseparable space-time
#'   variation in disease risk. *Statistics in Medicine* 19, 2555-2567.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa, glasgow,
#'   glasgow_neighbours, field_leroux() + field_trend() + field_interaction(2),
#'   area = "zone", time = "year", seed = 1,
#'   chains = 2, warmup = 200, draws = 200 # Short, for an example.
#' )
#' head(area_effects(fit, term = "interaction"))
#' @export
field_interaction <- function(type = 1, variance = prior_inv_gamma(1, 0.01)) {
  check_count(type, "type", max = 4)
  label <- paste("space-time interaction of type", type)
  new_field(
    "interaction", label, variance_priors(missing(variance), variance), type = type,
    domains = "cell"
  )
}

#' @export
field_terms.lcar_field_interaction <- function(field, frame) { # nolint
  periods <- length(frame$periods)
  check_steps(periods, 2, frame$time, "An interaction")
  check_steps(length(frame$graph$ids), 2, frame$area %||% "area", "An interaction")
  variance <- field$priors$tau2
  settings <- list(
    periods = periods, in_time = field$type %in% c(2, 4), in_space = field$type > 2
  )
  if (field$type == 1) {
    return(list(independent_term(
      frame, variance,
      kind = "interaction", domain = "cell", settings = settings, independent = TRUE
    )))
  }
  list(new_term(
    "interaction", frame, variance, "tau2",
    domain = "cell", centred = FALSE, settings = settings,
    graph = domain_graph(frame, "area"), edges = if (!settings$in_space) integer(),
    likeness = field$label
  ))
}

# An innovation that is structured in space is one period of a type 3 interaction.
#' @export
term_forecaster.lcar_term_interaction <- function(term, fit) { # nolint
  lag <- if (term$settings$in_time) 1 else 0
  if (!term$settings$in_space) {
    return(autoregression(term, fit, lag))
  }
  settings <- list(periods = 1, in_time = FALSE, in_space = TRUE)
  autoregression(term, fit, lag, "interaction", settings, term$graph)
}
