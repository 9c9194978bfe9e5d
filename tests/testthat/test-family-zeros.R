zero_data <- fit_once(function() {
  withr::local_seed(1)
  data <- data.frame(id = sprintf("%03d", 1:40), e = 4, x = rnorm(800), z = rnorm(800))
  data$y <- rnbinom(800, size = 6, mu = data$e * exp(0.3 * data$x))
  data$y[runif(800) < plogis(-1 + 0.8 * data$z + 0.4 * data$x)] <- 0
  data
})

zero_fit_of <- function(family = zero_inflated(negative_binomial(), ~ z + x),
                        data = zero_data(), formula = y ~ offset(log(e)) + x, ...) {
  ring_fit(formula, data, family = family, method = "mcmc", draws = 1000, ...)
}

zero_fit <- fit_once(zero_fit_of)

# The draws of the family's mean and of the probability of an excess zero.
zero_parts <- function(fit, data = zero_data()) {
  draws <- parameter_draws(fit)
  list(
    mu = 4 * exp(draws[, 1:2] %*% rbind(1, data$x)), theta = draws[, "theta"],
    omega = plogis(draws[, zero_names(fit)] %*% rbind(1, data$z, data$x))
  )
}

test_that("the posterior is centred on the maximum of the likelihood", {
  data <- zero_data()
  deviance <- function(p) {
    omega <- plogis(p[4] + p[5] * data$z + p[6] * data$x)
    own <- dnbinom(data$y, size = exp(p[3]), mu = 4 * exp(p[1] + p[2] * data$x))
    -sum(log(omega * (data$y == 0) + (1 - omega) * own))
  }
  best <- optim(numeric(6), deviance, method = "BFGS", hessian = TRUE)
  se <- sqrt(diag(solve(best$hessian)))[-3]
  draws <- parameter_draws(zero_fit())[, -3]
  expect_lt(max(abs(colMeans(draws) - best$par[-3]) / se), 0.25)
  expect_lt(max(abs(apply(draws, 2, sd) / se - 1)), 0.1)
})

test_that("every result accounts for the zeros", {
  fit <- zero_fit()
  data <- zero_data()
  parts <- zero_parts(fit)
  mean <- (1 - parts$omega) * parts$mu
  expect_equal(fitted(fit), colMeans(mean))
  expect_equal(predict(fit, data[5:1, ])$estimate, colMeans(mean)[5:1])
  expect_equal(
    area_risk(fit)$estimate, unname(c(tapply(colMeans(mean), data$id, sum))) / 80
  )
  y <- rep(data$y, each = 2000)
  lik <- parts$omega * (y == 0) + (1 - parts$omega) * dnbinom(
    y, size = parts$theta, mu = parts$mu
  )
  expect_equal(log_lik_draws(fit), log(lik))
  waic <- -2 * sum(log(colMeans(lik)) - apply(log(lik), 2, var))
  expect_equal(fit_criteria(fit)[["waic"]], waic)

  for (name in c("x", "z")) {
    lower <- zero_parts(fit, replace(data, name, data[name] - 1))
    cases <- attributable_cases(fit, reduction = setNames(1, name))
    expect_equal(cases$total$estimate, sum(colMeans(mean - (1 - lower$omega) * lower$mu)))
  }
  expect_match(said(relative_risk(fit)), "leave out the effect of x")
  zeros <- mean(
    parts$omega + (1 - parts$omega) * dnbinom(0, size = parts$theta, mu = parts$mu)
  )
  expect_equal(
    mean(as.matrix(simulate(fit, 200, seed = 1)) == 0), zeros, tolerance = 0.02
  )
  expect_equal(sd(residuals(fit)), 1, tolerance = 0.1)
  expect_gt(ks.test(residuals(fit, "quantile"), "pnorm")$p.value, 0.001)
  expect_identical(update(fit, draws = 1000)$draws, fit$draws)
})

test_that("suppressed counts work, and get quantile residuals", {
  data <- transform(zero_data(), y = parse_counts(ifelse(y %in% 1:3, "1-3", y)))
  fit <- zero_fit_of(data = data)
  expect_lt(
    posterior_gaps(parameter_draws(fit), parameter_draws(zero_fit()))[["mean"]], 1.5
  )
  scores <- residuals(fit, "quantile")
  expect_gt(ks.test(scores, "pnorm")$p.value, 0.001)
  hidden <- zero_data()$y %in% 1:3
  expect_match(said(pearson <- residuals(fit)), "Quantile residuals")
  expect_identical(pearson[hidden], scores[hidden])
  expect_false(identical(residuals(fit, "quantile", seed = 2), scores))
})

test_that("an outlier's quantile residual is finite", {
  fit <- ring_fit(data = transform(ring_data(), y = replace(y, 1:2, c(900, 0))))
  scores <- residuals(fit, "quantile")[1:2]
  expect_equal(scores, residuals(fit, "deviance")[1:2], tolerance = 0.05)
})

test_that("the default prior does not depend on the covariates' units", {
  fit <- zero_fit_of(data = transform(zero_data(), z = 1000 + 0.001 * z))
  draws <- cbind(0.001 * parameter_draws(fit, "zero_z"))
  expect_lt(max(posterior_gaps(draws, parameter_draws(zero_fit(), "zero_z"))), 0.15)
})

test_that("a zero part that is not identified is refused", {
  refused <- function(formula, ..., data = zero_data()) {
    expect_link_error(zero_fit_of(zero_inflated("poisson", formula), data), ...)
  }
  refused(~ z + I(2 * z), "not identified", "I(2 * z)")
  refused(~0, "no coefficient")
  expect_warning(
    refused(~1, "is zero", data = transform(zero_data(), y = y + 1)), "left out"
  )
  refused(~1, "above 1", data = transform(zero_data(), y = pmin(y, 1)))
  refused(~ factor(id), "every row", data = zero_data()[1:40, ])
  refused(~z, "row 2", data = transform(zero_data(), z = replace(z, 2, NA)))
  refused(~ (1 | id), "group effects")
  refused(y ~ z, "no left side")
  expect_link_error(zero_inflated(binomial()), "`family`")
  expect_link_error(ring_fit(family = zero_inflated()), "Laplace", "`family`")
  expect_link_error(zero_fit_of(field = field_adaptive()), "adaptive")
})
