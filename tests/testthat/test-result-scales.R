test_that("the parts of an exposure are those of an eigendecomposition", {
  fit <- grid_fit(~x, data = grid_data()[150:1, ])
  laplacian <- graph_laplacian(fit$graph)
  top <- largest_eigenvalue(laplacian)
  pairs <- eigen(as.matrix(laplacian), symmetric = TRUE)
  x <- fit$design$x[, "x"]
  parts <- scale_parts(fit, x, laplacian, top)
  expect_equal(rowSums(parts), unname(x), ignore_attr = TRUE)
  rows <- which(fit$design$period == 2)
  rows <- rows[order(fit$design$area[rows])]
  along <- drop(crossprod(pairs$vectors, x[rows]))
  dense <- pairs$vectors %*% (scale_splines(pairs$values / top) * along)
  expect_lt(max(abs(parts[rows, ] - dense)), 1e-4)
})

test_that("the finest scale escapes a confounder that follows the broad patterns", {
  withr::local_seed(1)
  distance <- as.matrix(stats::dist(expand.grid(1:20, 1:20)))
  kernel <- exp(-distance^2)
  x <- stats::rnorm(400)
  risk <- 0.2 * x + 0.4 * drop(kernel %*% x) / rowSums(kernel)
  data <- data.frame(x, y = stats::rpois(400, 500 * exp(risk)))
  for (method in c("laplace", "mcmc")) {
    fit <- fit_car(
      y ~ x, data, unname(distance == 1), field_iid(),
      method = method, chains = 2, draws = 500, seed = 1
    )
    scales <- effect_by_scale(fit, "x")
    expect_gt(confint(fit)["x", 1], 0.3)
    # The kernel passes all of the broadest pattern and 3% of the finest.
    expect_lt(abs(scales$estimate[1] - 0.6), 0.05)
    expect_lt(abs(scales$estimate[nrow(scales)] - 0.21), 0.03)
    expect_true(all(diff(scales$scale) > 0 & scales$lower[-1] < scales$upper[-1]))
  }
  expect_equal(ggplot2::layer_data(plot(scales), 4)$y, log10(scales$risk))
})

test_that("scales allow missing areas, repeated rows and islands", {
  scales <- suppressWarnings(effect_by_scale(patchy_fit(), "x"))
  expect_true(all(is.finite(as.matrix(scales))))
})

test_that("a term without one coefficient has no scales", {
  expect_refusal(effect_by_scale(grid_fit(~ x * z), "x"), "interaction")
  expect_refusal(effect_by_scale(grid_fit(~ x + sex), "sex"), "term")
  expect_refusal(effect_by_scale(grid_fit(~x, field_iid(by = "x")), "x"), "varying slope")
})
