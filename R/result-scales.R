#' An effect at each spatial scale
#'
#' Refits the model so that the exposure's broad patterns and its fine ones each have
#' their own effect, after Guan and colleagues (2023). An unmeasured confounder that is
#' correlated with the exposure biases every field's estimate. If it shares only the
#' broad patterns, as deprivation may follow pollution across a city but not from street
#' to street, the effect at the finest scale is free of it.
#'
#' A flat curve supports the usual estimate. A curve that changes suggests confounding,
#' and its fine end is then the better guide. But look at the whole curve: modelled
#' pollution has little fine-scale variation, so that end is uncertain, and most of its
#' measurement error lies there, which biases that end towards no effect.
#'
#' @section Method:
#' The scale of a pattern is its eigenvalue in the map's Laplacian, \eqn{D - W}: 0 if it
#' is the same everywhere, and largest if it differs most between neighbours. The effect
#' is a sum of cubic B-splines in that scale, whose coefficients are a random walk with a
#' drift. The part of the exposure under each spline comes from a Chebyshev polynomial in
#' the sparse Laplacian, so the map can be large.
#'
#' Each period is split into scales by itself. For that alone, an area without a row takes
#' the mean of its neighbours. Differences between the rows of one area and period count
#' as the finest scale.
#'
#' @inheritParams exposure_response
#' @inheritParams cross_validate.lcar_fit
#' @param term String: a numeric coefficient of the fit, which is in no other term.
#' @param level Number between 0 and 1: the probability inside the intervals.
#' @param increment Number: the rise in `term` that the relative risks are for; or `NULL`
#'   for its default in [relative_risk()].
#' @inheritParams placebo_check
#' @return A data frame of class `lcar_scales`, from the broadest `scale` to the finest:
#' * `estimate` (the posterior mean), `lower` and `upper`, in the units of the
#'   coefficient.
#' * `risk`, `risk_lower` and `risk_upper`, the same as relative risks for the
#'   `increment`. They are odds ratios for a binomial fit, and differences for a Gaussian.
#' * `distance`, if the areas' positions are known: about how far it is from a peak of
#'   such a pattern to the next trough, among areas of the median size. It is in the
#'   units of the coordinates, or in kilometres if those were degrees.
#'
#' `plot()` gives a ggplot2 object.
#' @references Guan, Y., Page, G. L., Reich, B. J., Ventrucci, M. and Yang, S. (2023).
#'   Spectral adjustment for spatial confounding. *Biometrika* 110, 699-719.
#' @seealso [placebo_check()], for residual pattern that is unrelated to the exposure.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' scales <- effect_by_scale(fit, "pm10")
#' scales[c(1, nrow(scales)), ]
#' plot(scales)
#' @export
effect_by_scale <- function(fit, term, level = 0.95, cores = getOption("mc.cores", 2),
                            progress = interactive(), increment = NULL,
                            coordinates = NULL) {
  fit <- check_fit(fit)
  check_supplied(missing(term), "term", "the name of a numeric coefficient")
  term <- check_scale_term(fit, check_quoted(term, "term"))
  check_probability(level, "level")
  check_count(cores, "cores")
  check_flag(progress, "progress")
  increment <- unname(increment %||% model_rises(fit)[[term]]$increment)
  ok <- is_number(increment) && increment != 0
  check_that(ok, increment, "increment", "one number, other than zero")
  points <- if (is.null(coordinates)) {
    known_points(fit)
  } else {
    checked_points(fit, coordinates, "A scale has a distance")
  }

  laplacian <- graph_laplacian(fit$graph)
  top <- largest_eigenvalue(laplacian)
  values <- fit$design$x[, term]
  parts <- scale_parts(fit, values - mean(values), laplacian, top)
  walk <- scale_walk()
  size <- response_units(fit)$spread / stats::sd(values)
  model <- with_terms(stored_model(fit), list(independent_term(
    fit, prior_pc(size, 0.05),
    names = "tau2_scales", kind = "scales", domain = "own", size = ncol(walk),
    centred = FALSE, name = "scales", effect = "scales", every_draw = TRUE,
    basis = parts %*% walk
  )))
  refit <- fit_model(model, c(stored_settings(fit), cores = cores), progress)

  scale <- seq(0, top, length.out = 41)
  contrast <- column_contrast(refit, term, length(scale))
  contrast$z$scales <- scale_splines(scale / top) %*% walk
  draws <- contrast_draws(refit, contrast)
  effect_of <- link_record(fit$family$link)$effect_of
  risks <- column_estimates(effect_of(increment * draws), level)
  table <- data.frame(
    scale, column_estimates(draws, level),
    stats::setNames(risks, c("risk", "risk_lower", "risk_upper"))
  )
  if (!is.null(points)) table$distance <- scale_distances(scale, fit$graph, points)
  structure(
    table,
    class = c("lcar_scales", "data.frame"), term = term, level = level,
    overall = stats::coef(fit)[[term]], increment = increment, link = fit$family$link
  )
}

# Half the length of a plane wave that has each eigenvalue, had every edge the median
# length; but no more than the extent of the map. A wave of frequency f and a random
# direction has the eigenvalue f^2 sum(weight * length^2) / (2 areas), if it is long.
scale_distances <- function(scale, graph, points) {
  lengths <- sqrt(rowSums((points[graph$from, , drop = FALSE] - points[graph$to, ])^2))
  weight <- sum(graph[["weight"]] %||% length(lengths))
  step <- stats::median(lengths) * sqrt(weight / (2 * length(graph$ids)))
  pmin(pi * step / sqrt(scale), max(apply(points, 2, \(along) diff(range(along)))))
}

#' @export
term_nodes.lcar_term_scales <- function(term, fit, rows) { # nolint
  list(node = seq_along(rows$area))
}

check_scale_term <- function(fit, term) {
  rises <- model_rises(fit)
  numeric <- Filter(function(rise) rise$kind %in% c("covariate", "variable"), rises)
  if (length(numeric) == 0) {
    stop_input("The model has no numeric coefficient to split into scales.")
  }
  spelled <- Find(function(rise) identical(rise[["column"]], term), numeric)
  term <- check_choice(spelled$name %||% term, names(numeric), "term")
  name <- numeric[[term]]$column %||% term
  users <- Filter(function(one) name %in% mentions(one), model_variables(fit))
  uses <- linear_uses(fit)
  if (!term %in% coefficient_names(fit) ||
    sum(uses[rownames(uses) %in% c(name, names(users)), ]) > 1 ||
    any(c(name, names(users)) %in% names(gather_variables(fit$terms, "variables")))) {
    stop_input(c(
      "{.field {term}} is in an interaction, a curve or a varying slope, so it has no one
       coefficient to split into scales.",
      i = "Refit with it as a plain term."
    ))
  }
  if (length(fit$graph$from) == 0) {
    stop_input("The map has no neighbours, so it has only one scale.")
  }
  term
}

scale_spline_count <- 10

# The B-splines, which sum to 1, at shares of the largest eigenvalue.
scale_splines <- function(share) {
  knots <- seq(-3, scale_spline_count) / (scale_spline_count - 3)
  splines::splineDesign(knots, pmin(pmax(share, 0), 1), outer.ok = TRUE)
}

# The splines' coefficients, less their mean, are this times the walk's steps and drift.
# Each of those has half the term's variance, on average. Without the drift the curve
# flattens at its fine end, which then keeps more of a confounder.
scale_walk <- function() {
  place <- seq_len(scale_spline_count)
  parts <- list(outer(place, place[-1], `>=`), cbind(place, deparse.level = 0))
  do.call(cbind, lapply(parts, function(part) {
    centred <- sweep(part, 2, colMeans(part))
    centred / sqrt(2 * mean(rowSums(centred^2)))
  }))
}

# A little above, so that the polynomials stay within their range.
largest_eigenvalue <- function(laplacian) {
  general <- methods::as(laplacian, "generalMatrix")
  1.001 * if (nrow(general) <= 50) {
    max(eigen(as.matrix(general), TRUE, only.values = TRUE)$values)
  } else {
    RSpectra::eigs_sym(general, 1, "LA", opts = list(tol = 1e-5, ncv = 40))$values
  }
}

# Matrix: a row per row of the data, and a column for the part of `values` under each
# spline. The columns sum to `values`.
scale_parts <- function(fit, values, laplacian, top) {
  cell <- domain_node(fit, "cell")
  means <- stats::ave(values, cell)
  table <- matrix(NA_real_, nrow(laplacian), max(fit$design$period))
  table[cell] <- means
  table[] <- apply(table, 2, fill_from_neighbours, laplacian)

  degree <- 200
  angles <- pi * (seq_len(degree) - 0.5) / degree
  weights <- crossprod(
    cos(outer(angles, 0:(degree - 1))), scale_splines((1 + cos(angles)) / 2)
  )
  weights <- weights * c(1, rep(2, degree - 1)) / degree
  step <- function(columns) as.matrix(laplacian %*% columns) * (2 / top) - columns
  parts <- outer(table[cell], weights[1, ])
  before <- table
  table <- step(table)
  for (order in 2:degree) {
    parts <- parts + outer(table[cell], weights[order, ])
    following <- 2 * step(table) - before
    before <- table
    table <- following
  }
  parts + outer(values - means, drop(scale_splines(1)))
}

# Each missing value becomes the mean of its neighbours'; far from any data, zero.
fill_from_neighbours <- function(values, laplacian) {
  unknown <- is.na(values)
  values[unknown] <- 0
  if (any(unknown)) {
    system <-
      laplacian[unknown, unknown, drop = FALSE] + Matrix::Diagonal(sum(unknown), 1e-8)
    values[unknown] <- -as.vector(Matrix::solve(system, (laplacian %*% values)[unknown]))
  }
  values
}

graph_laplacian <- function(graph) {
  w <- graph_matrix(graph)
  dimnames(w) <- list(NULL, NULL)
  Matrix::forceSymmetric(Matrix::Diagonal(x = Matrix::rowSums(w)) - w)
}
