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
#' different classes, and the probability is that their classes differ. Under
#' [field_dissimilarity()] it is the probability that the edge's weight is below 0.5.
#'
#' Under [field_robust()], [field_st_robust()] and [field_steps()], a boundary is a step
#' that changes the risk or the odds by more than 10%: a difference of over `log(1.1)`
#' between two neighbours, without the surface and the independent effects. For a
#' Gaussian response the difference must be over `log(1.1)` SDs of the response.
#'
#' @param fit An `lcar_fit` from [fit_car()], with one of those fields.
#' @param term String: the field to report, named as in [area_effects()]; or `NULL` if
#'   only one has boundaries.
#' @param map An `sf` data frame of the areas' polygons, to get the table as one, with
#'   each shared border as its line (empty if the two do not touch); or `NULL`.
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
#'   field_lcar(subset(glasgow, year %in% 2008:2010), time = "year"),
#'   area = "zone", seed = 1)
#' edges <- boundaries(fit)
#' head(edges)
#' sum(edges$probability > 0.5)
#' @export
boundaries <- function(fit, term = NULL, map = NULL) {
  fit <- check_fit(fit)
  terms <- boundary_terms(fit, term)
  edges <- edge_cells(fit, terms)
  named <- data.frame(from = fit$graph$ids[edges$from], to = fit$graph$ids[edges$to])
  if (finest_domain(terms) == "cell") {
    named$from_time <- fit$periods[edges$from_period]
    named$to_time <- fit$periods[edges$to_period]
    named$type <- ifelse(edges$from_period == edges$to_period, "space", "time")
  }
  named$probability <- edges$probability
  if (is.null(map)) {
    return(named)
  }
  polygons <- area_polygons(fit, map, borders = TRUE)
  spatial <- which(edges$from != edges$to)
  borders <- shared_borders(polygons, edges$from[spatial], edges$to[spatial])
  lines <- rep(list(sf::st_linestring()), nrow(named))
  lines[spatial[borders$edge]] <- sf::st_geometry(borders)
  sf::st_sf(named, geometry = sf::st_sfc(lines, crs = sf::st_crs(polygons)))
}

# The terms of the one field with boundaries that `term` picks.
boundary_terms <- function(fit, term = NULL) {
  terms <- Filter(function(one) !is.null(term_boundaries(one, fit)), fit$terms)
  if (length(terms) == 0) {
    stop_input(c(
      "This fit has no boundaries: its field removes no edges.",
      i = "Its field is: {fit$field$label}.",
      i = "To estimate them, refit with {.fn field_robust}, {.fn field_lcar},
           {.fn field_clustered}, {.fn field_dissimilarity}, {.fn field_adaptive} or
           {.fn field_st_adaptive}."
    ))
  }
  effects <- unique(term_field(terms, "effect"))
  if (is.null(term) && length(effects) == 1) term <- effects
  check_choice(term, effects, "term")
  Filter(function(one) one$effect == term, terms)
}

# The edges of the terms' finest graph, with their areas and periods as positions.
edge_cells <- function(fit, terms) {
  domain <- finest_domain(terms)
  graph <- domain_graph(fit, domain)
  cells <- every_cell(fit, domain == "cell")
  probability <- lapply(terms, function(term) {
    own <- term_boundaries(term, fit)
    switch(term$domain,
      area = rep(own, max(cells$period)),
      period = rep(own, each = length(fit$graph$ids)),
      cell = own
    )
  })
  data.frame(
    from = cells$area[graph$from], to = cells$area[graph$to],
    from_period = cells$period[graph$from], to_period = cells$period[graph$to],
    probability = unlist(probability, use.names = FALSE)
  )
}
