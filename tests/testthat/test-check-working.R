# The working model of R/check-working.R, against dense algebra.

# The covariance that a case's terms give its rows, at the hyperparameters `h`.
working_covariances <- function() {
  w <- case_map()
  surface <- surface_covariance(case_points()[-1])
  leroux <- function(h) solve(dense_leroux(w, h[["rho"]]))
  list(
    none = \(h) matrix(0, 12, 12),
    leroux = \(h) h[["tau2"]] * leroux(h),
    bym = \(h) h[["tau2"]] * dense_intrinsic(w) + h[["sigma2"]] * diag(12),
    bym2 = \(h) {
      h[["tau2"]] * (h[["rho"]] * dense_intrinsic(w, TRUE) + (1 - h[["rho"]]) * diag(12))
    },
    surface = \(h) h[["tau2"]] * surface(h[["range"]])$covariance,
    shape_ar2 = \(h) {
      h[["tau2"]] * dense_autoregression(4, h[c("gamma1", "gamma2")]) %x% leroux(h)
    },
    correlated_iar = \(h) {
      sigma <- sqrt(h[c("tau2[f]", "tau2[m]")])
      (outer(sigma, sigma) * h[["cor[f,m]"]]^(1 - diag(2))) %x% dense_intrinsic(w)
    }
  )
}

fit_of_case <- function(case, expected = 30) {
  blank <- case_model(case, expected, full = TRUE)
  model <- with_response(case, blank, draw_case(case, blank))
  fit_model(model, sampling_settings(1, 40, 40, 1, 1, 1))
}

test_that("scores and information equal those of the dense marginal precision", {
  withr::local_seed(1)
  cases <- all_cases()
  covariances <- working_covariances()
  for (name in intersect(names(covariances), names(cases))) {
    fit <- fit_of_case(cases[[name]])
    rows <- !is.na(fit$design$y)
    h <- parameter_draws(fit)[fit$effects$draw[working_draws(fit, 1)], ]
    node <- (term_field(fit$design$z, "node") %||% fit$design$area)[rows]
    point <- fit$pointwise[rows, ]
    weight <- exp(point$log_risk + fit$design$offset[rows]) *
      cosh(sqrt(point$log_risk_var))
    precision <- solve(
      covariances[[name]](h)[node, node] + diag(1 / weight) +
        case_coef_sd^2 * tcrossprod(fit$design$x[rows, ])
    )
    response <- point$log_risk + fit$design$y[rows] / weight - 1
    columns <- matrix(rnorm(2 * length(rows)), ncol = 2)
    working <- working_products(fit, columns, 1, 1)
    expect_equal(
      working$scores[rows, ], c(precision %*% response), tolerance = 0.02, label = name
    )
    expect_equal(
      colSums(columns * working$products),
      colSums(columns[rows, ] * precision %*% columns[rows, ]), tolerance = 1e-3
    )
  }
})

test_that("every kind of model can be checked", {
  withr::local_seed(1)
  cases <- all_cases()
  for (name in names(cases)) {
    checks <- fit_checks(fit_of_case(cases[[name]]))
    expect_true(all(is.finite(checks$value)) && !anyNA(checks$passed), label = name)
  }
})

test_that("made-up positions and surfaces are finite on any graph", {
  withr::local_seed(1)
  for (round in 1:40) {
    size <- sample(c(1:5, 20:60), 1)
    edges <- dense_edges(random_adjacency(seq_len(size), runif(1, 0, 0.3)))
    graph <- list(size = size, from = edges[, 1], to = edges[, 2])
    points <- cpp_graph_positions(graph, cbind(rbinom(size, 1, 0.2), 0))
    variances <- cpp_scale_variances(graph, points, cbind(rnorm(size), 0))
    surfaces <- cpp_surfaces(graph, points, variances, 3, 1, 1)
    expect_true(all(is.finite(c(points, surfaces))) && all(variances >= 0))
    expect_equal(surfaces[, 2], numeric(size))
  }
})

test_that("made-up positions recover a lattice whose areas differ in size", {
  edges <- dense_edges(lattice_weights())
  graph <- list(size = 196, from = edges[, 1], to = edges[, 2])
  truth <- as.matrix(lattice_points()[-1])^2
  points <- cpp_graph_positions(graph, truth)
  expect_gt(cor(dist(points), dist(truth)), 0.95)
  expect_lt(cor(dist(cpp_graph_positions(graph, 0 * truth)), dist(truth)), 0.95)
})

test_that("the scales' variances find a smooth exposure's small share of noise", {
  withr::local_seed(1)
  zones <- list(points = matrix(runif(542), 271))
  near <- which(as.matrix(dist(zones$points)) < 0.09 & upper.tri(diag(271)), TRUE)
  graph <- list(size = 271, from = near[, 1], to = near[, 2])
  patterns <- replicate(20, matern_surface(zones, 0.3) + rnorm(271, 0, 0.05))
  noise <- cpp_scale_variances(graph, zones$points, patterns)[1, ]
  expect_lt(abs(log(mean(noise) / 0.05^2)), 0.3)
})
