random_weights <- function(ids, spread = 1) {
  logs <- matrix(rnorm(length(ids)^2, 0, spread), length(ids))
  random_adjacency(ids, 0.25) * exp((logs + t(logs)) / 2)
}

test_that("the weighted Leroux determinant is the dense one, at any scale", {
  withr::local_seed(1)
  rho <- c(0, 0.01, 0.5, 0.99, 0.999999)
  for (scale in 10^(-5:4)) {
    w <- scale * random_weights(letters, 2)
    graph <- domain_graph(suppressMessages(link_zones(w, letters)), "area")
    # Each component's zero eigenvalue is set exactly, since rho near 1 magnifies it.
    values <- eigen(dense_laplacian(w), only.values = TRUE)$values
    values[27 - seq_len(max(cpp_components(graph)) + 1)] <- 0
    dense <- vapply(rho, function(one) sum(log(one * values + (1 - one))), 0)
    expect_lt(max(abs(cpp_leroux_log_det(graph, rho) - dense)), 1e-5)
  }
})

test_that("weights follow their edges through any form and order, and a refit", {
  withr::local_seed(1)
  w <- random_weights(ring_data()$id)
  fit <- ring_fit(neighbours = w, field = field_leroux())
  expect_equal(as.matrix(graph_matrix(fit$graph)), w)
  order <- sample(40)
  sparse <- Matrix::Matrix(w, sparse = TRUE)
  for (form in list(w[order, order], adjacency_to_listw(w), sparse)) {
    expect_identical(ring_fit(neighbours = form, field = field_leroux())$draws, fit$draws)
  }
  expect_identical(update(fit)$draws, fit$draws)
  expect_match(summary(fit)$model[["Map"]], "weighted")
})

test_that("a weighted Gaussian fit is generalised least squares", {
  withr::local_seed(1)
  data <- ring_data()
  w <- random_weights(data$id)
  fixed <- function(value) prior_uniform(value, 1.0001 * value)
  covariances <- list(
    0.5 * solve(dense_leroux(w, 0.8)), 0.5 * dense_intrinsic(w)
  )
  fields <- list(field_leroux(0.8, fixed(0.5)), field_iar(fixed(0.5)))
  for (k in 1:2) {
    fit <- ring_fit(
      level ~ x, data, w, fields[[k]], family = "gaussian", dispersion_prior = fixed(0.1)
    )
    x <- cbind(1, data$x)
    weighted <- solve(covariances[[k]] + 0.1 * diag(40), x)
    covariance <- solve(crossprod(x, weighted))
    slope <- (covariance %*% crossprod(weighted, data$level))[2]
    expect_equal(coef(fit)[["x"]], slope, tolerance = 1e-3)
    expect_equal(vcov(fit)["x", "x"], covariance[2, 2], tolerance = 1e-3)
  }
})

test_that("fields with no weighted form refuse weights", {
  data <- rbind(ring_data(1), ring_data(2))
  fields <- list(
    field_adaptive(), field_clustered(), field_steps(), field_orthogonal(2),
    field_lcar(ring_data()), field_st_ar1(), field_st_bym(), field_interaction(4)
  )
  for (field in fields) {
    expect_link_error(
      ring_fit(
        data = data, neighbours = 3 * ring_weights(), field = field, time = "year",
        method = NULL
      ),
      "cannot use the weights", "W != 0"
    )
  }
})
