test_that("summaries inside a term keep their fitted values", {
  data <- grid_data()
  plain <- grid_fit(~ x + z)
  avoided <- \(fit) far_out(attributable_cases(fit, reduction = c(x = 1)))$total$estimate
  new <- transform(data[1:3, ], x = c(5, 0, 0))
  terms <- c(
    "I(x - mean(x))", "I(x / sd(x))", "I(2 * scale(x))", "I((x - x[1]) / diff(range(x)))",
    "I(x - weighted.mean(x, e))", "I(x / length(x) * 100)"
  )
  for (term in terms) {
    fit <- grid_fit(reformulate(c(term, "z")))
    expect_equal(avoided(fit), avoided(plain), tolerance = 1e-3, label = term)
    expect_equal(
      far_out(predict(fit, new))$estimate, far_out(predict(plain, new))$estimate,
      tolerance = 1e-3
    )
  }
})

test_that("a subset of the rows is predicted as it was fitted", {
  data <- grid_data()
  terms <- c(
    "I(x > median(x))", "cut(x, 3)", "as.integer(factor(council))", "ecdf(x)(x)",
    "cut(x, quantile(x), include.lowest = TRUE)", "s(I(x - mean(x)))",
    "x + (0 + I(x - mean(x)) | council)", "x + offset(z - mean(z))"
  )
  for (term in terms) {
    fit <- grid_fit(reformulate(term))
    rows <- c(20, 3, 77)
    expect_equal(
      predict(fit, data[rows, ])$estimate, predict(fit)$estimate[rows], label = term
    )
  }
})

test_that("a term that cannot be worked out row by row is refused by name", {
  data <- grid_data()
  centre <- function(values) values - mean(values)
  terms <- c("rank(x)", "data$x", "centre(x)", "cumsum(x)", "I(x - ave(x, council))")
  for (term in terms) {
    fit <- grid_fit(reformulate(c(term, "z")))
    named <- \(code) expect_error(far_out(code), term, fixed = TRUE, class = "lcar_error")
    named(attributable_cases(fit, reduction = c(x = 1)))
    named(predict(fit, transform(data[1:3, ], x = x + 10)))
    named(exposure_response(fit, "x"))
    # It stands in the way of nothing else.
    expect_equal(predict(fit, data), predict(fit))
    avoided <- predict(fit, summary = FALSE) * c(1 - exp(-kept_coefficients(fit, "z")))
    expect_equal(
      far_out(attributable_cases(fit, reduction = c(z = 1)))$total$estimate,
      mean(rowSums(avoided))
    )
    expect_identical(relative_risk(fit)$term, names(coef(fit))[-1])
  }
  hidden <- grid_fit(~ x + I(data[["x"]]^2))
  expect_refusal(attributable_cases(hidden, cap = c(x = 0)), "outside the data")
  outside <- data$z
  expect_refusal(predict(grid_fit(~outside), data[150:1, ]), "`outside`")
})

test_that("a constant that has changed since the fit keeps its fitted value", {
  formula <- stats::as.formula("~ I(x / lcar_test_unit)", globalenv())
  assign("lcar_test_unit", 2, globalenv())
  withr::defer(rm("lcar_test_unit", envir = globalenv()))
  fit <- grid_fit(formula)
  expect_equal(predict(fit, grid_data()[1:2, ]), predict(fit)[1:2, ])
  assign("lcar_test_unit", 3, globalenv())
  expect_equal(predict(fit, grid_data()[1:2, ]), predict(fit)[1:2, ])
})

test_that("the fusion model keeps the monitors' summaries on a grid", {
  fusion <- function(formula) quick_fusion(formula, chains = 1, draws = 50)
  cells <- glasgow_grid[1:5, ]
  centre <- mean(glasgow_monitors$no2_modelled[!is.na(glasgow_monitors$no2)])
  centred <- fusion(log(no2) ~ I(no2_modelled - mean(no2_modelled)))
  fixed <- fusion(log(no2) ~ I(no2_modelled - centre))
  expect_equal(predict(centred, cells), predict(fixed, cells), tolerance = 1e-6)
  exposure <- \(fit) predict_exposure(fit, cells, "zone", draws = 3, seed = 1)$no2
  expect_equal(exposure(centred), exposure(fixed), tolerance = 1e-6)
  expect_refusal(
    exposure(fusion(log(no2) ~ rank(no2_modelled))), "rank\\(no2_modelled\\)"
  )
})
