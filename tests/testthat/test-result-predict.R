test_that("new rows are coded as the fitted ones were", {
  fit <- patchy_fit_of(y ~ offset(log(e)) + poly(x, 2) + band)
  data <- patchy_data()
  expect_equal(predict(fit, data[2, ]), predict(fit)[2, ], ignore_attr = TRUE)
  new <- data.frame(id = "c", x = 0.4, band = "high")
  x <- c(1, predict(poly(data$x, 2), 0.4), stats::contr.poly(3)[3, ])
  eta <- kept_coefficients(fit, names(coef(fit))) %*% x + fit$effects$values[[1]][, 3]
  expect_equal(predict(fit, new, "risk", summary = FALSE), exp(eta))
  expect_equal(predict(fit, cbind(new, e = 7), "link", summary = FALSE), eta + log(7))
  expect_refusal(predict(fit, new), "no column e")
  expect_refusal(predict(fit, transform(new, band = "top"), "risk"), "not fitted")
  expect_refusal(predict(fit, transform(new, id = "z"), "risk"), "not found")
  expect_refusal(predict(fit, type = "risk", interval = "prediction"), "response")
})

test_that("an AR(1) forecast has the mean and covariance of the prior", {
  fit <- panel_fit_of(field_st_ar1())
  size <- 2000
  past <- sin(1:28) + rep(c(1, 0, 0, -1), each = 7)
  past <- past - mean(past)
  fit$draws[1, 1, ] <- c(0, 0, 0.5, 0.7, 0.6)
  values <- list(st_ar1 = t(replicate(size, past)))
  fit$effects <- list(draw = rep(1, size), values = values)
  new <- data.frame(id = letters[1:7], year = 2006, x = 0)
  draws <- log(predict(fit, new, "risk", summary = FALSE, seed = 1))

  # The six periods' joint prior, with a flat level added, conditioned on the first four.
  w <- patchy_weights()
  lag <- diag(6)
  lag[cbind(2:6, 1:5)] <- -0.6
  space <- 0.7 * (diag(rowSums(w)) - w) + 0.3 * diag(7)
  joint <- 0.5 * solve(kronecker(crossprod(lag), space)) + 1e5
  gain <- joint[36:42, 1:28] %*% solve(joint[1:28, 1:28])
  covariance <- joint[36:42, 36:42] - gain %*% joint[1:28, 36:42]
  expect_lt(max(abs(colMeans(draws) - gain %*% past) / sqrt(diag(covariance) / size)), 4)
  expect_lt(max(abs(cov(draws) - covariance)) / max(covariance), 4 * sqrt(2 / size))
})

test_that("intrinsic fields walk on from their last period", {
  new <- data.frame(id = "a", year = c(2004, 2005, 2008), x = 0, e = 1)
  for (fit in list(panel_fit(), separable_fit())) {
    draws <- predict(fit, new, "link", summary = FALSE, seed = 1)
    phi <- effect_arrays(fit)$phi
    sd <- sqrt(apply((phi[, , -1] - phi[, , -4])^2, 1, mean))
    expect_equal(sd((draws[, 2] - draws[, 1]) / sd), 1, tolerance = 0.15)
    expect_equal(sd((draws[, 3] - draws[, 1]) / sd), 2, tolerance = 0.15)
  }
  expect_refusal(predict(fit, transform(new, year = c(2000, 2005, 2005.5))), "rows 1, 3")
  months <- as.Date(c("2020-01-31", "2020-02-29"))
  expect_equal(steps_ahead(months, as.Date("2020-04-30"), "t"), 2)
  seasons <- factor(c(1, 2, 4), 1:4, c("spring", "summer", "autumn", "winter"))
  expect_equal(steps_ahead(droplevels(seasons[1:2]), seasons[3], "t"), 2)
})

test_that("simulations and checks are reproducible and leave the stream alone", {
  fit <- patchy_fit()
  withr::local_seed(1)
  before <- .Random.seed
  simulated <- simulate(fit, 400, seed = 2)
  expect_equal(rowMeans(simulated), fitted(fit), tolerance = 0.05, ignore_attr = TRUE)
  check <- predictive_check(fit, list(total = sum), seed = 2)
  expect_equal(check$observed, 176)
  expect_equal(check$estimate, sum(fitted(fit)[-c(6, 10)]), tolerance = 0.05)
  expect_identical(check, predictive_check(fit, list(total = sum), seed = 2))
  expect_s3_class(plot(fit, "predictive", seed = 1), "ggplot")
  expect_identical(.Random.seed, before)
  expect_refusal(predictive_check(fit, list(all = range)), "one finite number")
})
