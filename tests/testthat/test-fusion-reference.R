toy_readings <- function(...) {
  data <- toy_monitors(...)
  k <- seq_len(nrow(data))
  data$a <- data$a + data$x + cos(3 * k)
  data$b <- data$b + cos(3 * k) / 2 + sin(7 * k) / 2
  data$c <- data$c + data$kerb + sin(5 * k)
  data
}

fit_toy <- function(data, draws) {
  suppressMessages(quick_fusion(
    toy_formulas[1:2], data,
    draws = draws, coef_prior = prior_normal(0.5, 1), variance_priors = toy_priors(2)
  ))
}

test_that("the posterior matches importance sampling with dense algebra", {
  skip_unless_full()
  set.seed(1)
  fit <- fit_toy(toy_readings(), 4000)
  stacked <- stack_readings(fit)
  reference <- t(replicate(8000, {
    theta <- draw_toy_variances(2, 4)
    given <- dense_fusion(stacked, theta)
    beta <- stats::rnorm(length(given$mean), given$mean, sqrt(given$variance))
    c(given$log_lik, beta, toy_variance_values(theta))
  }))
  weight <- exp(reference[, 1]) / sum(exp(reference[, 1]))
  draws <- parameter_draws(fit)
  for (p in c(0.1, 0.5, 0.9)) {
    below <- t(t(reference[, -1]) < apply(draws, 2, stats::quantile, p))
    ess <- apply(fit$draws, 3, posterior::ess_quantile, p)
    error <- sqrt(colSums(weight^2 * (below - p)^2) + p * (1 - p) / ess)
    expect_lt(max(abs(colSums(weight * below) - p) / error), 4.5)
  }
})

test_that("given the variances, held-out predictions equal the dense ones", {
  set.seed(1)
  for (years in list(c(1, 2, 4), 2)) {
    model <- toy_model(c("a", "b", "c"), toy_readings(years))
    stacked <- stack_readings(model)
    theta <- draw_toy_variances(3, length(model$periods))
    dense <- dense_fusion(stacked, theta)
    fit <- fixed_fusion(model, c(dense$mean, toy_variance_values(theta)))
    held <- cross_validate(fit, by = "reading")
    expect_equal(held$estimate - held$observed, unname(dense$error))
    expect_equal(held$sd, dense$sd)
    expect_equal(held$pit, unname(stats::pnorm(-dense$error / dense$sd)))
  }
})

test_that("held-out predictions match refits", {
  data <- toy_readings(sites = 10)
  held <- cross_validate(fit_toy(data, 3000), by = "reading", draws = 6000)
  held <- held[held$pollutant == "a" & !is.na(data$b[held$row]), ]
  for (k in order(held$ess)[1:2]) {
    row <- data[held$row[k], ]
    data_without <- data
    data_without$a[held$row[k]] <- NA
    draws <- parameter_draws(fit_toy(data_without, 3000))
    at <- function(name) draws[, sprintf(name, row$year)]
    rho <- draws[, "correlation[a,b]"]
    slope <- rho * sqrt(at("variance[a,%d]") / at("variance[b,%d]"))
    means <- at("a:(Intercept)[%d]") + at("a:x[%d]") * row$x +
      slope * (row$b - at("b:(Intercept)[%d]"))
    pit <- stats::pnorm(row$a, means, sqrt(at("variance[a,%d]") * (1 - rho^2)))
    expect_lt(abs(held$estimate[k] - mean(means)) / held$sd[k], 0.05)
    expect_lt(abs(held$pit[k] - mean(pit)), 0.01)
  }
})

test_that("one pollutant in one period is the linear model", {
  data <- subset(glasgow_monitors, year == 2010 & !is.na(no2))
  formula <- log(no2) ~ offset(log(no2_modelled)) + site_type + poly(temperature, 2)
  fit <- quick_fusion(formula, data, draws = 4000)
  reference <- stats::lm(formula, data)
  errors <- sqrt(diag(stats::vcov(reference)))
  expect_lt(max(abs(coef(fit)[, 1] - coef(reference)) / errors), 0.05)
  for (noise in c(TRUE, FALSE)) {
    interval <- if (noise) "prediction" else "confidence"
    expected <- exp(predict(reference, data[1:9, ], interval = interval))
    predicted <- predict(fit, data[1:9, ], noise = noise)[3:5]
    expect_equal(unname(as.matrix(predicted)), unname(expected), tolerance = 0.01)
  }
})
