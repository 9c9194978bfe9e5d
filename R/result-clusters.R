#' Clusters of high, low or worsening risk
#'
#' Finds connected groups of areas whose risk is beyond a threshold, at a stated false
#' discovery rate. Each area has a posterior probability of being beyond it. The most
#' probable areas are taken in turn, for as long as the expected share of mistakes among
#' them is at most `fdr` (Newton et al. 2004). The connected pieces of that set are the
#' clusters, so each has a closed outline.
#'
#' The rate is of areas, not of clusters: a cluster of one area is more often a mistake
#' than a large one is. A cluster's interval is a posterior interval, but the cluster was
#' chosen for being extreme, so say so when you report it.
#'
#' **If much of the map may have a risk close to the threshold, set `confirm = TRUE`.**
#' The rate rests on the model, which smooths a sharp cluster's risk into its neighbours.
#' On a flat background, that lets in several times the stated share of mistakes. With
#' `confirm`, an area's own counts must also be significant, by the rule of Benjamini and
#' Hochberg. An area gets more weight in that if its neighbours' counts are extreme too
#' (Genovese et al. 2006). This keeps the rate, but finds fewer areas, above all for a
#' rare disease. An area with no count cannot be confirmed. `vignette("choosing")` has the
#' figures.
#'
#' With periods, each has its own clusters and its own rate, unless they are pooled. So
#' does each outcome of [field_correlated()].
#'
#' @section Trends:
#' `what = "trend"` finds areas that worsen against the whole map. An area's trend is the
#' factor by which its risk, over the map's, is multiplied in each period: a straight line
#' through the logarithms. Its excess cases are those beyond what it would have had by
#' keeping pace with the map from its first period. The model must let areas change in
#' their own ways, as [field_st_robust()] does.
#'
#' @inheritParams area_risk
#' @param threshold Number: the risk, or the factor in each period, that an area must
#'   pass. If the risks are not standardised ratios, the default is the overall risk.
#' @param fdr Number between 0 and 1: the false discovery rate.
#' @param what String: `"risk"` or `"trend"`.
#' @param direction String: `"high"`, or `"low"` for risks that are low or improving.
#' @param adjust A logical: compare each area with what the covariates and any shared
#'   trend predict for it? The clusters are then of what those leave unexplained.
#' @param time A vector of the periods to use; or `NULL` for all.
#' @param pool A logical: pool those periods' risks, to give one map?
#' @param confirm A logical: keep only the areas whose own counts bear the model out?
#' @return A list of class `lcar_clusters`, with two data frames. Each has columns for any
#'   period (`time`) and outcome.
#' * `areas`: each `area` in the data, the `estimate` of its risk or trend, its
#'   `probability` of being beyond the threshold, and its `cluster`, which is `NA` outside
#'   any.
#' * `clusters`: each `cluster`, from the largest excess; its number of `areas`; its
#'   fitted `cases`; the `estimate`, `lower` and `upper` of its pooled risk or trend; and
#'   its `excess` cases, with `excess_lower` and `excess_upper`. The excess is over the
#'   usual risk, such as a relative risk of 1, whatever the `threshold`.
#'
#' `print()` returns `x` invisibly, and `plot()` gives a map, as a ggplot2 object.
#' @references Newton, M. A., Noueiry, A., Sarkar, D. and Ahlquist, P. (2004). Detecting
#'   differential gene expression with a semiparametric hierarchical mixture method.
#'   *Biostatistics* 5, 155-176.
#'
#'   Genovese, C. R., Roeder, K. and Wasserman, L. (2006). False discovery control with
#'   p-value weighting. *Biometrika* 93, 509-524.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' clusters <- risk_clusters(fit, threshold = 1.2)
#' clusters
#' if (requireNamespace("sf", quietly = TRUE)) plot(clusters, glasgow_zones)
#' @export
risk_clusters <- function(fit, threshold = 1, fdr = 0.05, what = "risk",
                          direction = "high", adjust = FALSE, time = NULL, pool = FALSE,
                          level = 0.95, confirm = FALSE) {
  fit <- check_fit(fit)
  check_probability(fdr, "fdr")
  check_choice(what, c("risk", "trend"), "what")
  check_choice(direction, c("high", "low"), "direction")
  check_flag(adjust, "adjust")
  check_flag(pool, "pool")
  check_flag(confirm, "confirm")
  check_probability(level, "level")
  rows <- which(fit$design$period %in% choose_periods(fit, time))
  rows <- setdiff(rows[baseline_counts(fit, rows) > 0], fit$design[["panel"]]$incomplete)
  measure <- cluster_measure(fit, rows, what, adjust)
  threshold <- if (measure$is_relative) {
    check_positive(threshold, "threshold")
  } else {
    risk_threshold(fit, if (!missing(threshold)) threshold)
  }
  report_few_draws(fit)

  rows <- measure$rows
  by_period <- has_time(fit) && !pool && what == "risk"
  keys <- list(row_outcomes(fit)[rows], by_period * fit$design$period[rows])
  units <- distinct_rows(c(keys, list(fit$design$area[rows])))
  first <- rows[units$first]
  area <- fit$design$area[first]
  panel <- distinct_rows(lapply(keys, `[`, units$first))$node
  table <- measure_groups(fit, measure, rows, units$node, function(draws) {
    beyond <- beyond_probability(fit, draws$value, threshold, direction)
    data.frame(
      estimate = colMeans(draws$value), probability = beyond,
      excess = colMeans(draws$excess)
    )
  })
  scores <- if (confirm) {
    direction_sign(direction) * own_scores(fit, measure, rows, units$node, threshold)
  }
  piece <- connected_discoveries(fit$graph, area, panel, table$probability, scores, fdr)
  cluster <- number_clusters(piece, panel, table$excess)
  cells <- with_outcomes(
    name_cells(fit, area, fit$design$period[first], by_period), fit,
    row_outcomes(fit)[first]
  )
  result <- list(
    areas = data.frame(cells, table[1:2], cluster, check.names = FALSE, row.names = NULL),
    clusters = cluster_table(fit, measure, rows, cluster, units$node, cells[-1], level),
    what = what, direction = direction, adjust = adjust, threshold = threshold, fdr = fdr,
    level = level, pooled = has_time(fit) && pool && what == "risk", confirm = confirm,
    measure = measure$name, usual = measure$usual,
    frame = map_frame(fit, area)
  )
  structure(result, class = "lcar_clusters")
}

direction_sign <- function(direction) {
  if (direction == "high") 1 else -1
}

# From few draws, the logarithms are taken to be normal, as in kept_intervals().
beyond_probability <- function(fit, draws, threshold, direction) {
  side <- direction_sign(direction)
  if (!keeps_few_effects(fit)) {
    return(colMeans(side * (draws - threshold) > 0))
  }
  gaps <- side * log(draws / threshold)
  spread <- column_sds(gaps) * sqrt(1 + 1 / nrow(gaps))
  stats::pt(colMeans(gaps) / spread, nrow(gaps) - 1)
}

# Whether each is in the largest set whose expected share of mistakes is at most `fdr`.
# Equal probabilities are taken or left together, so that the areas' order is of no
# effect.
discoveries <- function(probability, fdr) {
  sorted <- sort(probability, decreasing = TRUE)
  allowed <- cumsum(1 - sorted) <= fdr * seq_along(sorted) * (1 + 1e-12) &
    !duplicated(sorted, fromLast = TRUE)
  probability >= min(sorted[allowed], Inf)
}

# For each unit, which is an `area` in a `panel`: a label for its connected piece of that
# panel's discoveries, or NA. Any `scores` of the units' own counts must confirm them.
connected_discoveries <- function(graph, area, panel, probability, scores, fdr) {
  piece <- rep(NA_real_, length(area))
  links <- if (!is.null(scores)) graph_matrix(graph) != 0
  for (own in split(seq_along(area), panel)) {
    kept <- discoveries(probability[own], fdr)
    if (!is.null(scores)) {
      among <- links[area[own], area[own], drop = FALSE]
      kept <- kept & confirmations(among, scores[own], fdr)
    }
    found <- own[kept]
    inside <- graph$from %in% area[found] & graph$to %in% area[found]
    labels <- cpp_components(
      list(size = length(graph$ids), from = graph$from[inside], to = graph$to[inside])
    )
    piece[found] <- pair_key(panel[found], labels[area[found]] + 1, length(graph$ids))
  }
  piece
}

# The pieces are numbered panel by panel, from the largest excess.
number_clusters <- function(piece, panel, excess) {
  found <- which(!is.na(piece))
  size <- abs(stats::ave(excess[found], piece[found], FUN = sum))
  match(piece, unique(piece[found][order(panel[found], -size)]))
}

# `cluster` and the `labels` are by unit, and `unit` is that of each of the `rows`.
cluster_table <- function(fit, measure, rows, cluster, unit, labels, level) {
  summarise <- function(draws) {
    excess <- kept_estimates(fit, draws$excess, level)
    data.frame(
      cases = colMeans(draws$cases), kept_estimates(fit, draws$value, level, "log"),
      stats::setNames(excess, c("excess", "excess_lower", "excess_upper"))
    )
  }
  inside <- !is.na(cluster[unit])
  table <- if (any(inside)) {
    measure_groups(fit, measure, rows[inside], cluster[unit][inside], summarise)
  } else {
    none <- matrix(0, length(fit$effects$draw), 0)
    summarise(list(cases = none, value = none, excess = none))
  }
  numbers <- seq_len(nrow(table))
  data.frame(
    cluster = numbers, labels[match(numbers, cluster), , drop = FALSE],
    areas = tabulate(cluster, nrow(table)), table, check.names = FALSE, row.names = NULL
  )
}
