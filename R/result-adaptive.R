#' Steps by which an adaptive field found its graph
#'
#' The record of the iteration described in [field_adaptive()].
#'
#' @param fit An `lcar_fit` from [fit_car()], with [field_adaptive()] or
#'   [field_st_adaptive()].
#' @return A data frame with a row per graph fitted:
#' * `iteration`, from 0, which is the fit with independent effects.
#' * `edges` and `removed`: the numbers of edges kept and removed. A separable field
#'   counts each edge of the map, and of the chain of periods, once.
#' * `moran`: Moran's I of the fit's Pearson residuals.
#' * `recurs`: `TRUE` for the graphs of the final fixed point or cycle.
#' * `chosen`: `TRUE` for the graph that the results use.
#' * `end`: how the iteration ended, the same in every row. It is `"fixed point"`,
#'   `"cycle"`, or `"cap"` if it reached `max_iterations`.
#' @seealso [boundaries()], for the edges that were removed.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, field_adaptive(),
#'   area = "zone", seed = 1)
#' adaptive_steps(fit)
#' @export
adaptive_steps <- function(fit) {
  fit <- check_fit(fit)
  if (!is_adaptive(fit)) {
    stop_field(fit, "steps", "adaptive", c("field_adaptive", "field_st_adaptive"))
  }
  data.frame(fit$field$adaptation$steps, end = fit$field$adaptation$end)
}

is_adaptive <- function(fit) {
  !is.null(fit$field$adaptation)
}

# "12 of 701 edges removed", for each term of the field.
removal_description <- function(fit) {
  removed <- fit$field$adaptation$removed
  counts <- vapply(removed, function(term) {
    paste(format_count(sum(term)), "of", count_of(length(term), "edge"), "removed")
  }, "")
  terms <- adaptive_terms(fit)
  effects <- term_field(terms, "effect")
  place <- c(area = " in space", period = " in time")[term_field(terms, "domain")]
  place[!effects %in% effects[duplicated(effects)]] <- ""
  owner <- if (length(unique(effects)) > 1) paste(" for", effects)
  paste0(counts, place, owner, collapse = ", ")
}

ending_description <- function(fit) {
  steps <- adaptive_steps(fit)
  text <- switch(steps$end[1],
    "fixed point" = "The graph reached a fixed point after %s.",
    cycle = "The graphs formed a cycle after %s; Moran's I chose among them.",
    cap = "The graph had NOT settled at the cap of %s; raise `max_iterations`."
  )
  sprintf(text, count_of(max(steps$iteration), "iteration"))
}

adaptation_verdict <- function(fit) {
  if (is_adaptive(fit)) {
    paste(
      ending_description(fit), "The intervals ignore uncertainty in the graph.",
      optimism_note
    )
  }
}

optimism_note <- paste(
  "An adaptive field's graph is found from the data that it is then scored on, so its",
  "DIC, WAIC and leave-one-out scores are too good. Compare it by `cross_validate()`."
)

report_optimism <- function(fit) {
  if (is_adaptive(fit)) inform_user("{optimism_note}")
}
