mixed_data <- function() {
  withr::local_seed(1)
  shared <- rnorm(100)
  data <- data.frame(
    id = 1:100, a = shared + 0.2 * rnorm(100), b = 10 * shared + 2 * rnorm(100),
    c = exp(rnorm(100) / 2)
  )
  transform(data, y = rpois(100, 200 * exp(0.05 * a + 0.005 * b + 0.03 * c)))
}

mixed_fit <- function(formula, data = mixed_data(), method = "laplace", ...) {
  fit_car(
    formula, data, data.frame(from = 1:99, to = 2:100), field_none(), ...,
    area = "id", method = method, seed = 1, check = FALSE
  )
}

mixed_risks <- function(fit, ...) {
  log(relative_risk(fit, ..., together = TRUE, estimate = "log_mean")$estimate)
}

test_that("at a known variance, the effects are those of a penalised regression", {
  data <- mixed_data()
  ranges <- vapply(data[2:4], IQR, 0)
  x <- sweep(as.matrix(data[2:4]), 2, ranges, `/`)
  reference <- mgcv::gam(
    data$y ~ x, poisson, paraPen = list(x = list((diag(3) - 1 / 3) / 1e-4, sp = 1))
  )
  expected <- unname(c(coef(reference)[-1], sum(coef(reference)[-1])))
  known <- prior_inv_gamma(1e4, 1)
  for (method in c("laplace", "mcmc")) {
    fit <- mixed_fit(y ~ mixture(a, b, c), data, method, term_prior = known)
    expect_lt(max(abs(mixed_risks(fit) - expected)), 1e-3)
  }
  risks <- relative_risk(fit, together = TRUE)
  expect_identical(risks$term, c("a", "b", "c", "a + b + c"))
  expect_equal(risks$increment, c(unname(ranges), NA))
  expect_equal(mixed_risks(fit, c(b = 1))[2], mixed_risks(fit)[2] / ranges[["b"]])
})

test_that("without shrinkage, quantiles give quantile g-computation's joint effect", {
  data <- mixed_data()
  scores <- sapply(data[2:4], function(x) {
    cut(x, quantile(x, 0:4 / 4), labels = FALSE, include.lowest = TRUE) - 1
  })
  vast <- prior_inv_gamma(100, 100)
  fit <- mixed_fit(y ~ mixture(a, b, c, quantiles = 4), term_prior = vast)
  expected <- coef(glm(data$y ~ scores, poisson))[-1]
  expect_lt(max(abs(mixed_risks(fit) - c(expected, sum(expected)))), 1e-3)
  expect_equal(
    predict(fit, data[9:1, ], summary = FALSE), predict(fit, summary = FALSE)[, 9:1]
  )
})

test_that("a scenario changes a pollutant of a mixture", {
  fit <- mixed_fit(y ~ mixture(a, log(c)))
  expect_identical(relative_risk(fit)$term, c("a", "log(c)"))
  avoided <- attributable_cases(fit, reduction = c(a = 0.1))$total$fraction
  expect_equal(avoided, 1 - relative_risk(fit, c(a = -0.1))$estimate[1], tolerance = 0.01)
  expect_true(file.exists(report_fit(fit, withr::local_tempfile(fileext = ".html"))))
})

test_that("nearly collinear covariates are pointed to a mixture", {
  expect_message(mixed_fit(y ~ a + b + c), "mixture\\(a, b\\)")
  expect_silent(mixed_fit(y ~ a + c))
})

test_that("a mixture that makes no sense is refused", {
  expect_refusal(mixed_fit(y ~ mixture(a)), "two or more")
  expect_refusal(mixed_fit(y ~ mixture(a, a)), "two or more")
  expect_refusal(mixed_fit(y ~ mixture(a, b, q = 4)), "without argument names")
  expect_refusal(mixed_fit(y ~ mixture(a, b, quantiles = 1)), "quantiles")
  expect_refusal(mixed_fit(y ~ mixture(a, factor(id))), "column of numbers")
  expect_refusal(mixed_fit(y ~ mixture(a, pmax(c, 2))), "interquartile range of zero")
  expect_refusal(mixed_fit(y ~ c:mixture(a, b)), "by itself")
})
