#' Boundaries from differences in covariates
#'
#' The model of Lee and Mitchell (2012). Neighbours that differ in some `metrics`, such as
#' deprivation, are smoothed less. The effects are a [Leroux field][fields] with `rho`
#' fixed at 0.99, on a graph whose edges have weight \eqn{\exp(-\sum_i \alpha_i z_i)},
#' where \eqn{z_i} is the absolute difference in metric \eqn{i}. In the binary model an
#' edge stays whole if that is at least 0.5, and is otherwise removed.
#'
#' Each \eqn{\alpha_i} is in the draws as `alpha_` and the metric's name. By default it is
#' uniform from 0 to \eqn{\log 2} over the median non-zero difference between any two
#' areas, so the results do not depend on the metric's units. [boundaries()] gives each
#' edge's probability of a weight below 0.5. The binary model is fitted by MCMC.
#'
#' The model is for finding boundaries, and its authors leave covariates out of the
#' formula so that those are boundaries in the risk itself.
#'
#' @section How far an effect's interval can be trusted:
#' We have not simulated this field. For a smooth exposure, expect its interval to be too
#' narrow, as those of the usual [fields] are. See [field_robust()] for a safer field, and
#' [placebo_check()] for a test on your own data.
#' @param metrics A character vector, the names of numeric columns of the data. Each needs
#'   one value for every area of the map.
#' @param binary A logical: round the weights to 0 or 1?
#' @param max_alpha A numeric vector, the upper end of each \eqn{\alpha_i}'s prior, or one
#'   for them all; or `NULL` for the default.
#' @inheritParams fields
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @references Lee, D. and Mitchell, R. (2012). Boundary detection in disease mapping
#'   studies. *Biostatistics* 13, 415-426.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)), subset(glasgow, year == 2011),
#'   glasgow_neighbours, field_dissimilarity("jsa"), area = "zone", seed = 1)
#' sum(boundaries(fit)$probability > 0.5)
#' @export
field_dissimilarity <- function(metrics, binary = TRUE,
                                variance = prior_inv_gamma(1, 0.01), max_alpha = NULL) {
  check_supplied(missing(metrics), "metrics", "the names of one or more columns")
  ok <- is.character(check_quoted(metrics, "metrics")) && length(metrics) > 0 &&
    !anyNA(metrics) && !anyDuplicated(metrics)
  check_that(ok, metrics, "metrics", "one or more distinct column names, as strings")
  check_flag(binary, "binary")
  ok <- is.null(max_alpha) || are_numbers(max_alpha) && all(max_alpha > 0) &&
    length(max_alpha) %in% c(1, length(metrics)) &&
    all(names(max_alpha) == metrics)
  check_that(
    ok, max_alpha, "max_alpha", "NULL, or positive numbers in the order of `metrics`"
  )
  label <- sprintf(
    "%s dissimilarity in %s", if (binary) "binary" else "weighted", toString(metrics)
  )
  new_field(
    "dissimilarity", label, variance_priors(missing(variance), variance),
    metrics = unname(metrics), binary = binary, max_alpha = max_alpha,
    needs_mcmc = if (binary) "its graph changes in jumps"
  )
}

#' @export
field_terms.lcar_field_dissimilarity <- function(field, frame) { # nolint
  values <- lapply(field$metrics, area_metric, frame)
  gaps <- lapply(values, function(own) abs(own[frame$graph$from] - own[frame$graph$to]))
  bounds <- field$max_alpha %||% (log(2) / vapply(values, median_difference, 0))
  bounds <- rep_len(bounds, length(values))
  shapes <- stats::setNames(
    lapply(bounds, prior_uniform, lower = 0), paste0("alpha_", field$metrics)
  )
  list(new_term(
    "dissimilarity", frame, field$priors$tau2, c("tau2", names(shapes)), shapes = shapes,
    settings = list(
      gaps = unlist(gaps), max_alpha = bounds, rho = 0.99, binary = field$binary
    )
  ))
}

# A metric's value in each area of the graph.
area_metric <- function(name, frame) {
  values <- numeric_column(frame$data, name, "metrics", "data")
  area <- frame$design$area
  ids <- frame$graph$ids
  own <- values[match(seq_along(ids), area)]
  varies <- which(abs(values - own[area]) > 1e-10 * max(abs(values)))
  fault <- if (length(varies) > 0) {
    c(
      "varies within {name_areas(unique(ids[area[varies]]))} ({name_rows(varies)}).",
      "Give each area one value, such as its mean."
    )
  } else if (anyNA(own)) {
    c(
      "is unknown for {name_areas(ids[is.na(own)])}, as {.arg data} has no row there.",
      "Add a row with a missing count for each, or drop them from {.arg neighbours}."
    )
  } else if (all(own[frame$graph$from] == own[frame$graph$to])) {
    c("does not differ between any two neighbours.", "Remove it.")
  }
  if (!is.null(fault)) {
    stop_input(c(paste("{.field {name}} in {.arg metrics}", fault[1]), i = fault[2]))
  }
  own
}

# The median of the non-zero differences between pairs, by bisection, without listing
# them.
median_difference <- function(values) {
  values <- sort(values - min(values))
  within <- function(gap) {
    sum(findInterval(values + gap, values) - as.double(seq_along(values)))
  }
  ties <- within(0)
  middle <- ties + (choose(length(values), 2) - ties + 1) / 2
  mean(vapply(unique(c(floor(middle), ceiling(middle))), function(rank) {
    ends <- c(0, 2 * max(values))
    for (step in 1:52) ends[1 + (within(mean(ends)) >= rank)] <- mean(ends)
    ends[2]
  }, 0))
}

#' @export
term_boundaries.lcar_term_dissimilarity <- function(term, fit) { # nolint
  alpha <- parameter_draws(fit, term$names[-1])
  gaps <- matrix(term$settings$gaps, ncol = ncol(alpha))
  unlist(lapply(in_chunks(seq_len(nrow(gaps)), 2e6 / nrow(alpha)), function(edges) {
    colMeans(tcrossprod(alpha, gaps[edges, , drop = FALSE]) > log(2))
  }))
}
