test_that("the default plot traces every chain of the chosen variables", {
  fit <- patchy_fit()
  expect_identical(nlevels(ggplot2::layer_data(plot(fit))$PANEL), 4L)
  lines <- ggplot2::layer_data(plot(fit, variables = "x"))
  expect_equal(lines$y[lines$group == 2], fit$draws[, 2, "x"], ignore_attr = TRUE)
  expect_refusal(plot(fit, variables = "rho"), "variables.*rho")
})

test_that("every chain has its own colour", {
  fit <- patchy_fit_of(y ~ offset(log(e)), chains = 8, draws = 20)
  expect_length(unique(ggplot2::layer_data(plot(fit))$colour), 8)
})

test_that("the relative-risk plot takes the increment and the level", {
  fit <- patchy_fit()
  figure <- plot(fit, "relative_risk", increment = c(x = 2), level = 0.5)
  points <- ggplot2::layer_data(figure, 2)
  expect_equal(
    10^c(points$xmin, points$xmax), quantile(exp(2 * fit$draws[, , "x"]), c(0.25, 0.75)),
    ignore_attr = TRUE
  )
  expect_match(figure$labels$x, "50%")
})

test_that("the edges plot has a distribution per chain, and their average", {
  fit <- glasgow_lcar_fit()
  figure <- plot(fit, "edges")
  chains <- ggplot2::layer_data(figure, 1)
  pooled <- ggplot2::layer_data(figure, 2)
  expect_length(unique(chains$group), 4)
  expect_equal(as.vector(tapply(chains$y, chains$x, mean)), pooled$y)
  expect_equal(sum(pooled$y) * diff(pooled$x[1:2]), 1, tolerance = 0.01)
  removed <- mean(fit$draws[, , "edges_removed"])
  expect_lt(abs(weighted.mean(pooled$x, pooled$y) - removed), 1)
})

test_that("counts at either end of the range keep their mass", {
  histogram <- edge_histogram(c(0, 0, 0, 3), edge_bins(c(0, 3), edges = 3))
  expect_equal(histogram, data.frame(removed = 0:3, probability = c(0.75, 0, 0, 0.25)))
})

test_that("an option of another type of plot is refused", {
  fit <- patchy_fit()
  expect_refusal(plot(fit, "density"), "type.*trace")
  expect_refusal(plot(fit, map = patchy_data()), "does not use `map`")
  expect_refusal(plot(fit, "risk", threshold = 2), "does not use `threshold`")
  expect_refusal(plot(fit, "trace", NULL, "x"), "unnamed")
  expect_refusal(plot(fit, "risk"), "map.*sf")
})
