test_that("risks are per standard deviation unless an increment is named", {
  fit <- glasgow_lcar_fit()
  risks <- relative_risk(fit, c(pm10 = 5), level = 0.9)
  expect_named(risks, c("term", "increment", "estimate", "lower", "upper"))
  expect_identical(risks$term, c("pm10", "jsa"))
  expect_equal(risks$increment, c(5, sd(glasgow_2011()$jsa)))
  draws <- exp(5 * fit$draws[, , "pm10"])
  expected <- c(mean(draws), quantile(draws, c(0.05, 0.95)))
  expect_equal(unlist(risks[1, 3:5]), expected, ignore_attr = TRUE)
})

test_that("the Glasgow risk for JSA is the published one", {
  risk <- unlist(relative_risk(glasgow_lcar_fit())[2, 3:5])
  expect_lt(max(abs(risk - c(1.283, 1.247, 1.320))), 0.01)
})

test_that("a negative increment gives the reciprocal interval", {
  up <- relative_risk(patchy_fit(), c(x = 2))
  down <- relative_risk(patchy_fit(), c(x = -2))
  expect_equal(c(down$lower, down$upper), 1 / c(up$upper, up$lower), tolerance = 1e-3)
})

test_that("factors and indicators are per 1, whatever their contrasts", {
  data <- patchy_data()
  data[["age band"]] <- data$band
  formula <- y ~ offset(log(e)) + urban * x + `age band`
  fit <- patchy_fit_of(formula, field_none(), data = data)
  expect_message(risks <- relative_risk(fit), "interactions")
  expect_equal(risks$increment, c(1, sd(data$x), 1, 1, sd(data$urban * data$x)))
})

test_that("a model without covariates has no relative risks", {
  fit <- patchy_fit_of(y ~ offset(log(e)))
  expect_identical(dim(relative_risk(fit)), c(0L, 5L))
  expect_refusal(relative_risk(fit, c(x = 1)), "no covariates")
  expect_refusal(plot(fit, "relative_risk"), "no covariates")
})

test_that("bad increments are refused", {
  fit <- patchy_fit()
  expect_refusal(relative_risk(fit, 5), "increment.*named")
  expect_refusal(relative_risk(fit, c(x = "5")), "increment.*numeric")
  expect_refusal(relative_risk(fit, c(pm25 = 5)), "increment.*pm25")
  expect_refusal(relative_risk(fit, c("(Intercept)" = 1)), "Intercept")
  expect_refusal(relative_risk(fit, c(x = 1, x = 2)), "repeats")
  expect_refusal(relative_risk(fit, c(x = 0)), "not zero")
  expect_refusal(relative_risk(fit, c(x = NA_real_)), "finite")
  expect_refusal(relative_risk(fit, level = 1), "level")
})
