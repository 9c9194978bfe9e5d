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
#' [field_adaptive()] and [field_st_adaptive()] estimate one graph, so each
#' probability is 0 or 1.
#'
#' [field_clustered()] keeps every edge. Its boundaries are between neighbours in
#' different classes, and the probability is that their classes differ.
#'
#' @param fit An `lcar_fit` from [fit_car()], with one of those fields.
#' @return A data frame with a row per edge, in the graph's order: `from` and `to`
#'   (area identifiers), and the posterior `probability` that the edge is a boundary.
#'
#'   For a space-time field the columns are `from`, `to`, `from_time`, `to_time`,
#'   `type` and `probability`. The edges of type `"space"` come first, for each
#'   period in turn. Those of type `"time"` join an area to itself in the next
#'   period. A separable field has the same rows: it removes a spatial edge in
#'   every period, and a temporal one in every area.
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
  check_has_boundaries(fit)
  edges <- edge_cells(fit)
  named <- data.frame(from = fit$graph$ids[edges$from], to = fit$graph$ids[edges$to])
  if (is_temporal(fit$field)) {
    named$from_time <- fit$periods[edges$from_period]
    named$to_time <- fit$periods[edges$to_period]
    named$type <- ifelse(edges$from_period == edges$to_period, "space", "time")
  }
  named$probability <- edges$probability
  named
}

# The edges of the field's finest graph, with their areas and periods as positions.
edge_cells <- function(fit) {
  graph <- domain_graph(fit, field_domain(fit$field))
  cells <- every_cell(fit, is_temporal(fit$field))
  data.frame(
    from = cells$area[graph$from], to = cells$area[graph$to],
    from_period = cells$period[graph$from], to_period = cells$period[graph$to],
    probability = boundary_probabilities(fit)
  )
}

boundary_probabilities <- function(fit) {
  if (is_adaptive(fit)) {
    return(removal_flags(fit))
  }
  if (is_clustered(fit)) class_differences(fit) else removal_probabilities(fit)
}

# For each edge of an adaptive field's finest graph, 1 if it is removed and 0 if not.
removal_flags <- function(fit) {
  as.double(unlist(Map(function(removed, domain) {
    switch(domain,
      area = rep(removed, if (is_temporal(fit$field)) length(fit$periods) else 1),
      period = rep(removed, each = length(fit$graph$ids)),
      cell = removed
    )
  }, fit$field$adaptation$removed, fit$field$domains)))
}

removes_edges <- function(fit) {
  is_adaptive(fit) || "edges_removed" %in% hyperparameter_names(fit)
}

check_has_boundaries <- function(fit) {
  if (!removes_edges(fit) && !is_clustered(fit)) {
    stop_input(c(
      "This fit has no boundaries: its field removes no edges.",
      i = "Its field is: {fit$field$label}.",
      i = "To estimate them, refit with {.fn field_lcar}, {.fn field_clustered},
           {.fn field_adaptive} or {.fn field_st_adaptive}."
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
