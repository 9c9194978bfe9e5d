test_that("without random effects the coefficients agree with glm()", {
  fit <- glasgow_plain_fit()
  reference <- glm(observed ~ offset(log(expected)) + pm10 + jsa, poisson, glasgow_2011())
  se <- sqrt(diag(vcov(reference)))
  expect_named(coef(fit), names(coef(reference)))
  expect_lt(max(abs(coef(fit) - coef(reference)) / se), 0.25)
  expect_lt(max(abs(vcov(fit) - vcov(reference)) / outer(se, se)), 0.3)
  expect_lt(max(abs(confint(fit) - confint.default(reference)) / se), 0.6)
  expect_identical(dimnames(confint(fit)), dimnames(confint.default(reference)))
})

test_that("confint() selects by name or position, at any level", {
  fit <- patchy_fit()
  limits <- confint(fit, c("tau2", "x"), level = 0.8)
  expect_identical(dimnames(limits), list(c("tau2", "x"), c("10 %", "90 %")))
  expect_equal(limits["x", ], quantile(fit$draws[, , "x"], c(0.1, 0.9)),
    ignore_attr = TRUE
  )
  expect_identical(confint(fit, 2), confint(fit, "x"))
  expect_refusal(confint(fit, "z"), "parm.*z")
  expect_refusal(confint(fit, 3), "positions from 1 to 2")
  expect_refusal(confint(fit, level = 95), "level")
})

test_that("no method ignores an argument", {
  methods <- list(
    coef, vcov, confint, fitted, residuals, logLik, nobs, summary, print, plot, as_draws,
    as_draws_array, as_draws_df, as_draws_list, as_draws_matrix, as_draws_rvars
  )
  for (method in methods) {
    expect_refusal(method(patchy_fit(), wrong = 1), "does not use `wrong`")
  }
  expect_refusal(coef(patchy_fit(), 1), "unnamed")
  expect_refusal(print(summary(patchy_fit()), wrong = 1), "wrong")
})

test_that("results need a fit in a format that this version reads", {
  newer <- patchy_fit()
  newer$format_version <- newer$format_version + 1L
  for (result in list(relative_risk, fit_criteria, moran_test, boundaries, area_risk)) {
    expect_refusal(result(patchy_data()), "fit_car")
    expect_refusal(result(newer), "later version")
  }
})
