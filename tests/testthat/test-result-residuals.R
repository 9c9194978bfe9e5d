test_that("fitted values follow the user's rows", {
  shuffled <- glasgow_2011()[order(glasgow_2011()$jsa), ]
  formula <- observed ~ offset(log(expected)) + pm10 + jsa
  fit <- short_fit(formula, shuffled, glasgow_neighbours, field_none(), area = "zone")
  reference <- unname(fitted(glm(formula, poisson, shuffled)))
  expect_equal(fitted(fit), reference, tolerance = 0.01)
})

test_that("residuals follow their definitions, and are NA without a response", {
  fit <- patchy_fit()
  y <- patchy_data()$y
  mu <- fitted(fit)
  deviance <- 2 * (dpois(y, y, log = TRUE) - dpois(y, mu, log = TRUE))
  expect_true(all(mu > 0))
  expect_equal(residuals(fit), (y - mu) / sqrt(mu))
  expect_equal(residuals(fit, "response"), y - mu)
  expect_equal(residuals(fit, "deviance"), sign(y - mu) * sqrt(deviance))
  expect_refusal(residuals(fit, "working"), "type.*pearson")
})
