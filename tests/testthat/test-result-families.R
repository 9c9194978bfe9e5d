family_fit <- function(formula, family, data = patchy_data()) {
  suppressWarnings(patchy_fit_of(
    formula, field_none(),
    family = family, method = "laplace", data = data
  ))
}

test_that("binomial results are probabilities and odds ratios", {
  data <- transform(stats::na.omit(patchy_data()), n = 3 * e)
  fit <- family_fit(cbind(y, n - y) ~ x + offset(urban / 5), "binomial", data)
  beta <- parameter_draws(fit)
  p <- fitted(fit) / data$n
  expect_equal(residuals(fit), (data$y - data$n * p) / sqrt(data$n * p * (1 - p)))
  expect_equal(
    residuals(fit, "deviance")^2, binomial()$dev.resids(data$y / data$n, p, data$n)
  )
  a <- data$id == "a"
  risk <- stats::plogis(cbind(1, data$x[a]) %*% t(beta) + data$urban[a] / 5)
  pooled <- colSums(risk * data$n[a]) / sum(data$n[a])
  expect_equal(area_risk(fit, 0.35)$exceedance[2], mean(pooled > 0.35))
  expect_refusal(area_risk(fit, 1), "threshold")
  expect_equal(relative_risk(fit)$measure, "odds ratio")
  expect_match(plot(fit, "relative_risk")$labels$x, "Odds ratio")
  expect_equal(predict(fit, data[a, ], summary = FALSE), t(risk * data$n[a]))
  new <- data[1, c("id", "x", "urban")]
  expect_refusal(predict(fit, new), "trials")
  expect_equal(predict(fit, new, trials = 10), 10 * predict(fit, new, "risk"))
  expect_true(all(simulate(fit, 20, seed = 1) <= data$n))
})

test_that("the extra parameter enters residuals, simulations and the summary", {
  y <- patchy_data()$y
  fit <- family_fit(I(y - 20) ~ x, "gaussian")
  nu2 <- mean(parameter_draws(fit, "nu2"))
  expect_equal(residuals(fit), (y - 20 - fitted(fit)) / sqrt(nu2))
  expect_equal(area_risk(fit, -3)$estimate[2], mean(fitted(fit)[c(2, 5, 12)]))
  expect_refusal(relative_risk(fit), "confint")
  prior <- prior_inv_gamma(1, 0.01 * var(y, na.rm = TRUE))
  expect_equal(summary(fit)$priors[["nu2"]], format(prior))
  noisy <- predict(fit, interval = "prediction", seed = 1)
  expect_equal(mean(noisy$sd^2 - predict(fit)$sd^2), nu2, tolerance = 0.15)

  fit <- family_fit(y ~ x, "negative_binomial")
  mu <- fitted(fit)
  theta <- mean(parameter_draws(fit, "theta"))
  expect_equal(residuals(fit), (y - mu) / sqrt(mu + mu^2 / theta))
  density <- function(mean) stats::dnbinom(y, theta, mu = mean, log = TRUE)
  expect_equal(residuals(fit, "deviance")^2, 2 * (density(y) - density(mu)))
  expect_named(summary(fit)$priors, c("coefficients", "1 / theta"))
})

test_that("censored rows have quantile residuals, and are checked at their lower end", {
  data <- transform(patchy_data(), low = y * (y >= 8), high = pmax(y, 7))
  fit <- family_fit(censored(low, high) ~ offset(log(e)) + x, "poisson", data)
  expect_message(values <- residuals(fit), "censored rows 4, 9")
  expect_equal(which(is.na(values)), c(6, 10))
  expect_message(moran_test(fit, 9, seed = 1), "censored")
  expect_equal(censoring_rule(fit)(c(0, 5, 7, 8)), c(0, 0, 0, 8))
  expect_equal(predictive_check(fit, seed = 1)$observed[5], 2)
  scores <- suppressWarnings(cross_validate(fit, folds = 2, summary = FALSE, seed = 1))
  expect_equal(scores$row[is.na(scores$covered)], c(4, 9))
  expect_true(all(is.finite(scores$log_score)))
})
