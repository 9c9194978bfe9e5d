#' @rdname field_robust
#' @export
field_surface <- function(coordinates = NULL, variance = prior_pc(3, 0.05), by = NULL) {
  field <- new_field(
    "surface", "smooth surface", variance_priors(missing(variance), variance),
    needs_mcmc = "its range is one of a few values"
  )
  with_by(with_coordinates(field, coordinates), by)
}

# Polygons are kept as their centroids, which are far smaller.
with_coordinates <- function(field, coordinates) {
  coordinates <- as_shapes(coordinates)
  ok <- is.null(coordinates) || inherits(coordinates, c("sfc", "data.frame", "matrix"))
  check_that(ok, coordinates, "coordinates", "NULL, `sf` shapes or a data frame")
  if (inherits(coordinates, "sf")) {
    centroids <- shape_centroids(coordinates)
    coordinates <- with_private_seed(1, sf::st_set_geometry(coordinates, centroids))
  }
  class(field) <- union(c(class(field)[1], "lcar_field_surface"), class(field))
  replace(field, "coordinates", list(coordinates))
}

surface_points <- function(field, frame, read = area_points) {
  read(frame, field[["coordinates"]], "A surface is smooth in real distance")
}

# Gives a surface without coordinates the `points` of a frame's areas, if there are any.
with_points <- function(field, frame, points) {
  lacks <- inherits(field, "lcar_field_surface") && is.null(field[["coordinates"]])
  if (lacks && !is.null(points)) {
    field$coordinates <- data.frame(.first = points[, 1], .second = points[, 2])
    for (area in frame$area) field$coordinates[[area]] <- frame$graph$ids
  }
  field
}

# Adds the `patterns`, and `coordinates` if those came from the map.
#' @export
prepare_field.lcar_field_surface <- function(field, frame, progress, cores) { # nolint
  read <- if (is.null(field[["patterns"]])) checked_points else area_points
  points <- surface_points(field, frame, read)
  field <- with_points(field, frame, points)
  field$patterns <- field[["patterns"]] %||% surface_patterns(points)
  field
}

#' @export
field_terms.lcar_field_surface <- function(field, frame) { # nolint
  list(surface_term(field, frame, "tau2"))
}

surface_term <- function(field, frame, variance) {
  patterns <- field[["patterns"]]
  if (is.null(patterns)) surface_points(field, frame)
  size <- ncol(patterns$basis) %||% surface_size(length(frame$graph$ids))
  new_term(
    "dense_choice", frame, field$priors[[variance]], c(variance, "range"),
    kind = "surface", size = size, graph = edgeless_graph(size), centred = FALSE,
    basis = patterns$basis, dense = TRUE, discrete = 2, likeness = "surface",
    settings = patterns[c("precisions", "values")]
  )
}

surface_size <- function(areas) {
  min(round(50 * max(areas / 1000, 1)^0.37), 150, areas - 1)
}

# A `basis` for the surface at the `points`, the ranges' `values`, and under each of those
# the `precisions` of its coefficients. The basis is the leading eigenvectors of the
# ranges' summed covariances, at up to 600 knots, carried to the rest by Nystrom's method.
surface_patterns <- function(points) {
  sorted <- points[order(points[, 1], points[, 2]), , drop = FALSE]
  size <- surface_size(nrow(points))
  typical <- matern_range(unique(sorted), 0.5)
  doublings <- ceiling(log2(max(nrow(points) / 1000, 1)))
  ranges <- typical * 2^seq(-3 - doublings, 1)
  knots <- sorted[round(seq(1, nrow(sorted), length.out = min(nrow(sorted), 600))), ]
  centre <- function(columns) columns - rep(colMeans(columns), each = nrow(columns))
  covariances <- lapply(ranges, function(range) {
    centre(t(centre(cpp_matern_sum(knots, knots, range, 1))))
  })
  weights <- 1 / vapply(covariances, function(one) mean(diag(one)), 0)
  pairs <- eigen(Reduce(`+`, Map(`*`, covariances, weights)), symmetric = TRUE)
  kept <- seq_len(min(size, sum(pairs$values > 1e-8 * pairs$values[1])))
  whiten <- sweep(pairs$vectors[, kept, drop = FALSE], 2, sqrt(pairs$values[kept]), `/`)

  rows <- seq_len(nrow(points))
  basis <- centre(do.call(rbind, lapply(split(rows, rows %/% 2000), function(chunk) {
    own <- points[chunk, , drop = FALSE]
    cpp_crossprod(cpp_matern_sum(knots, own, ranges, weights), whiten, 1)
  })))
  gram <- cpp_crossprod(basis, basis, 1) / nrow(basis)
  precisions <- lapply(covariances, function(covariance) {
    own <- crossprod(whiten, cpp_crossprod(covariance, whiten, 1))
    chol2inv(chol(own / sum(own * gram) + diag(1e-10, length(kept))))
  })
  list(basis = unname(basis), precisions = unlist(precisions), values = ranges)
}
