#' Probability of a boundary between each pair of neighbours
#'
#' A localised field removes edges from the neighbourhood graph, so that the
#' random effects of the two areas are no longer smoothed towards each other. A
#' removed edge is a boundary: it allows a step in the risk that the covariates
#' leave unexplained.
#'
#' Under [field_lcar()] edges are removed in the order elicited from the history,
#' and the study data decide how many. The `k`th edge in that order is therefore a
#' boundary with the posterior probability that at least `k` are removed.
#'
#' @param fit An `lcar_fit` from [fit_car()], with a field that removes edges.
#' @return A data frame with a row per edge, in the graph's order: `from` and `to`
#'   (area identifiers), and the posterior `probability` that the edge is removed.
#' @seealso [plot.lcar_fit()], to map them.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   field_lcar(subset(glasgow, year %in% 2008:2010), period = "year"),
#'   area = "zone", seed = 1)
#' edges <- boundaries(fit)
#' head(edges)
#' sum(edges$probability > 0.5)
#' @export
boundaries <- function(fit) {
  check_fit(fit)
  check_removes_edges(fit)
  graph <- fit$graph
  data.frame(
    from = graph$ids[graph$from],
    to = graph$ids[graph$to],
    probability = removal_probabilities(fit)
  )
}

removes_edges <- function(fit) {
  "edges_removed" %in% hyperparameter_names(fit)
}

check_removes_edges <- function(fit) {
  if (!removes_edges(fit)) {
    stop_input(c(
      "This fit has no boundaries: its field removes no edges.",
      i = "Its field is: {fit$field$label}.",
      i = "Refit with {.code field = field_lcar(history, period)} to estimate them."
    ))
  }
}

# For each edge in the graph's order, the share of draws that remove it.
removal_probabilities <- function(fit) {
  removed <- parameter_draws(fit, "edges_removed")
  order <- fit$field$edges$order
  at_least <- rev(cumsum(rev(tabulate(removed, length(order)))))
  probability <- numeric(length(fit$graph$from))
  probability[order] <- at_least / length(removed)
  probability
}
