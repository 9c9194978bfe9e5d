#' The localised CAR field
#'
#' The LCAR prior of Lee, Rushworth and Sahu (2014) lets the random effects step
#' sharply between some neighbours while staying smooth elsewhere. Earlier years
#' of the same disease put the edges of the map (its pairs of neighbours) in order, with
#' the likeliest boundaries first (see [elicit_edges()]). The number removed,
#' `edges_removed`, has a uniform prior from none to all, and is estimated with the other
#' parameters.
#'
#' An area that has lost an edge is linked to a global effect instead. With
#' \eqn{\tilde W} the neighbourhood matrix extended by those links, the effects
#' have precision \eqn{(diag(\tilde W 1) - \tilde W + \epsilon I) / \tau^2}.
#' An island has no edge to lose, so its effect has variance
#' \eqn{\tau^2 / \epsilon} and is hardly smoothed at all. To smooth it, give it
#' a neighbour.
#'
#' @param history A data frame of earlier counts, as for [elicit_edges()], or
#'   the result of that function.
#' @inheritParams elicit_edges
#' @inheritParams fields
#' @section How far an effect's interval can be trusted:
#' For a smooth exposure it is too narrow, more so than BYM's. See `vignette("choosing")`
#' for the figures, [field_robust()] for a safer field, and [placebo_check()] for a test
#' on your own data.
#'
#' A large map does not cure this. On England's 32,844 small areas, with simulated counts
#' and a true effect of 0.02, LCAR estimates 0.0159 (SD 0.0012) and Leroux 0.0190
#' (0.0028). Half the areas lose an edge, and are tied to the global effect. The prior
#' then expects broad patterns in the residual to average out, so one that happens to
#' follow the exposure is taken for its effect. The history has the same pattern, and so
#' the edges are ordered to suit the same mistaken effect. If they are ordered using the
#' true effect, the estimate is 0.0171.
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @inherit elicit_edges references
#' @seealso [boundaries()] for the probability that each edge is removed.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   field = field_lcar(subset(glasgow, year %in% 2008:2010), time = "year"),
#'   area = "zone"
#' )
#' relative_risk(fit)
#' @export
field_lcar <- function(history, period = NULL, epsilon = 0.001,
                       variance = prior_uniform(0, 1000), by = NULL, time = NULL) {
  period <- history_time(time, period)
  check_supplied(missing(history), "history", "a data frame of earlier counts")
  check_epsilon(epsilon)
  field <- new_field(
    "lcar", "localised CAR (LCAR)", variance_priors(missing(variance), variance)
  )
  if (inherits(history, "lcar_edges")) {
    check_elicited(history, period, if (!missing(epsilon)) epsilon)
    field$edges <- history
  } else {
    history <- check_history(history, period, if (is.null(time)) "period" else "time")
    field[c("history", "period", "epsilon")] <- list(history, period, epsilon)
  }
  with_by(field, by)
}

# Whether a field orders its edges from earlier counts, or has done so.
has_history <- function(field) {
  any(c("history", "edges") %in% names(field))
}

# The field without any edges that it can elicit again.
forget_edges <- function(field) {
  map_parts(field, function(part) {
    if (is.null(part[["history"]])) part else replace(part, "edges", NULL)
  })
}

check_elicited <- function(edges, period, epsilon) {
  check_format(edges, "history")
  if (!is.null(period) && !identical(period, edges$period)) {
    stop_input(c(
      "{.arg time} cannot change the periods of edges that are already elicited.",
      i = "Leave it out, or pass it to {.fn elicit_edges}."
    ))
  }
  if (!is.null(epsilon) && epsilon != edges$epsilon) {
    stop_input(c(
      "{.arg epsilon} is {epsilon}, but the edges were elicited with {edges$epsilon}.",
      i = "Leave it out, or pass it to {.fn elicit_edges}."
    ))
  }
}

#' @export
prepare_field.lcar_field_lcar <- function(field, frame, progress, cores) { # nolint
  field$edges <- if (is.null(field[["edges"]])) {
    elicit_order(frame, field$history, field$period, field$epsilon, progress, cores)
  } else {
    align_edges(field$edges, frame$graph)
  }
  if (!is.null(field[["history"]])) {
    read <- c(frame$area, field$period, all.vars(response_terms(frame$design$terms)))
    history <- like_fitted(frame, field$history, "history")
    field$history <- history[intersect(names(history), read)]
  }
  field
}

# The elicitation in terms of `graph`, which may list the same map in another order.
align_edges <- function(edges, graph) {
  size <- length(graph$ids)
  position <- match(edges$graph$ids, graph$ids)
  from <- position[edges$graph$from[edges$order]]
  to <- position[edges$graph$to[edges$order]]
  order <- match(
    pair_key(pmin(from, to), pmax(from, to), size), pair_key(graph$from, graph$to, size)
  )
  same_size <- length(position) == size && length(order) == length(graph$from)
  if (!same_size || anyNA(position) || anyNA(order)) {
    stop_input(c(
      "The edges in {.arg history} were elicited on another map than {.arg neighbours}.",
      i = "Call {.fn elicit_edges} with the same {.arg neighbours} and {.arg area}."
    ))
  }
  edges[c("graph", "order")] <- list(graph, order)
  edges
}

#' @export
field_terms.lcar_field_lcar <- function(field, frame) { # nolint
  list(new_term(
    "localised", frame, field$priors$tau2, c("tau2", "edges_removed"),
    settings = field$edges[c("log_det", "epsilon")], edges = field$edges$order,
    likeness = "localised", discrete = 2
  ))
}

# The share of draws that remove each edge.
#' @export
term_boundaries.lcar_term_localised <- function(term, fit) { # nolint
  removed <- parameter_draws(fit, term$names[2])
  at_least <- rev(cumsum(rev(tabulate(removed, length(term$edges)))))
  replace(numeric(length(term$edges)), term$edges, at_least / length(removed))
}
