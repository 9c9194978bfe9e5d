# The run is short enough for the sampler to summarise every draw.
test_that("criteria equal their definitions", {
  fit <- patchy_fit_of(y ~ offset(log(e)) + x, field_none())
  data <- na.omit(patchy_data())
  eta <- log(data$e) + cbind(1, data$x) %*% t(matrix(fit$draws, ncol = 2))
  log_lik <- matrix(dpois(data$y, exp(eta), log = TRUE), nrow(data))
  at_mean <- sum(dpois(data$y, exp(rowMeans(eta)), log = TRUE))
  p_dic <- 2 * (at_mean - mean(colSums(log_lik)))
  p_waic <- sum(apply(log_lik, 1, var))
  cpo <- 1 / rowMeans(exp(-log_lik))
  criteria <- fit_criteria(fit)
  expect_named(criteria, c("dic", "p_dic", "waic", "p_waic", "lpml", "mean_cpo"))
  expected <- c(
    -2 * at_mean + 2 * p_dic, p_dic,
    -2 * sum(log(rowMeans(exp(log_lik)))) + 2 * p_waic, p_waic,
    sum(log(cpo)), mean(cpo)
  )
  expect_equal(unname(criteria), expected)
  expect_equal(as.numeric(logLik(fit)), at_mean)
})

test_that("logLik() carries what AIC() and BIC() need", {
  fit <- patchy_fit()
  expect_identical(nobs(fit), 10L)
  expect_identical(attr(logLik(fit), "nobs"), 10L)
  expect_equal(AIC(fit), fit_criteria(fit)[["dic"]])
})

test_that("without random effects the DIC is close to the AIC of glm()", {
  reference <- glm(observed ~ offset(log(expected)) + pm10 + jsa, poisson, glasgow_2011())
  expect_lt(abs(fit_criteria(glasgow_plain_fit())[["dic"]] - AIC(reference)), 1.5)
})
