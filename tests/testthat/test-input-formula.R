by_sex <- function(fit) exposure_response(fit, "x", 1, 0, by = "sex")$estimate

test_that("an ordered `by` gives every level a curve, unless they have a reference", {
  ordered <- transform(grid_data(), sex = as.ordered(sex))
  plain <- grid_fit(~ sex + s(x, by = sex))
  expect_equal(
    by_sex(grid_fit(~ sex + s(x, by = sex), data = ordered)), by_sex(plain),
    tolerance = 0.01
  )
  departures <- grid_fit(~ sex + s(x) + s(x, by = sex), data = ordered)
  expect_setequal(names(departures$terms), c("s(x)", "s(x):sexm"))
})

test_that("smooths that mgcv would misread get a warning with the fix", {
  expect_warning(grid_fit(~ s(x, by = sex)), "Add `sex`")
  expect_silent(grid_fit(~ s(x, by = council, k = 4) + (1 | council)))
  expect_warning(grid_fit(~ s(age, bs = "re")), "has no factor")
  expect_warning(grid_fit(~ s(age, bs = "cc", k = 5)), "knots")
})

test_that("knots set the ends of a cycle, and a refit keeps them", {
  data <- merge(ring_data()["id"], data.frame(month = 1:12))
  data$y <- round(500 * exp(0.4 * sin(2 * pi * (data$month - 0.5) / 12)))
  fit <- ring_fit(y ~ s(month, bs = "cc"), data, knots = list(month = c(0.5, 12.5)))
  ratio <- function(fit) exposure_response(fit, "month", 1, 12)$estimate
  expect_equal(ratio(fit), data$y[1] / data$y[480], tolerance = 0.01)
  expect_equal(ratio(update(fit, seed = 2)), ratio(fit), tolerance = 0.01)
  expect_null(update(fit, . ~ 1)$knots)
  expect_refusal(ring_fit(y ~ s(month), data, knots = list(day = 1:2)), "day")
  expect_refusal(ring_fit(y ~ month, data, knots = list(month = 1:2)), "has none")
  expect_refusal(ring_fit(y ~ s(month), data, knots = 1:2), "named list")
})

test_that("the smallest bases are fitted as gam() fits them", {
  for (right in c(~ . + t2(x, z, k = 3), ~ . + s(x, k = 3))) {
    formula <- update(y ~ offset(log(e)), right)
    reference <- mgcv::gam(formula, poisson, grid_data(), method = "REML")
    expect_equal(
      fitted(grid_fit(left = formula, ~1)), c(fitted(reference)), tolerance = 0.02,
      ignore_attr = TRUE
    )
  }
})

test_that("an intercept stays removed wherever the smooths stand", {
  formulas <- c(
    y ~ 0 + (s(x) + z), y ~ -1 + (s(x) + (z + e)), y ~ s(x) - 1, y ~ 0 + ((1 | g) + z)
  )
  for (formula in formulas) {
    expect_identical(attr(terms(split_formula(formula)$linear), "intercept"), 0L)
  }
  expect_identical(attr(terms(split_formula(y ~ s(x) - z)$linear), "intercept"), 1L)
})

test_that("lag() is refused wherever it stands, unless it is the user's own", {
  expect_refusal(grid_fit(~ lag(x, 1)), "would do nothing")
  expect_refusal(grid_fit(~ s(log(stats::lag(e)))), "would do nothing")
  expect_warning(grid_fit(~ data.table::shift(x, fill = 0)), "from one area to the next")
  lag <- function(x) 2 * x
  expect_silent(grid_fit(~ lag(x)))
})

test_that("update() removes a smooth of any settings, and says if it removes nothing", {
  prior <- list(`s(x)` = prior_pc(0.1, 0.01))
  fit <- grid_fit(~ s(x, k = 5) + z + (z || council), term_prior = prior)
  expect_named(update(fit, . ~ . - s(x))$terms, c("council", "council:z"))
  expect_named(update(fit, . ~ . - (z || council))$terms, "s(x)")
  wider <- update(fit, . ~ . - s(x) + s(x, k = 7))
  expect_equal(wider$terms$`s(x)`$size, 5)
  expect_identical(wider$term_prior, prior)
  expect_warning(update(fit, . ~ . - x), "does not have")
})

test_that("a pollutant's name means the exposure in every term and result", {
  data <- grid_data()
  known <- data[c("id", "year", "x")]
  other <- transform(data, x = cos(x))
  for (right in c(~ z + x:z, ~ sex * x)) {
    plain <- grid_fit(update(right, ~ . + x))
    expect_message(
      fit <- grid_fit(right, data = other, exposure = exposure_fixed(known)),
      "different column"
    )
    expect_equal(fitted(fit), fitted(plain), tolerance = 1e-6)
    avoided <- function(fit) attributable_cases(fit, cap = c(x = 0))$total$estimate
    expect_equal(avoided(fit), avoided(plain), tolerance = 0.01)
    expect_equal(by_sex(fit), by_sex(plain), tolerance = 0.01)
    expect_equal(fitted(update(fit, seed = 2)), fitted(fit))
  }
  expect_refusal(
    grid_fit(~ x:z, exposure = exposure_within(known, "x")), "more than one value"
  )
  excess <- zero_inflated(poisson(), ~x)
  expect_refusal(
    grid_fit(~z, exposure = exposure_fixed(known), family = excess, method = "mcmc"),
    "rename"
  )
})

test_that("an imputed exposure can be bent, and is so in each imputation", {
  data <- grid_data()
  draws <- lapply(
    1:2,
    \(k) transform(data[c("id", "year", "x")], x = x + (-1)^k * sin(1:150) / 4, draw = k)
  )
  imputed <- exposure_uncertain(do.call(rbind, draws), method = "impute")
  without <- data[names(data) != "x"]
  models <- list(
    list(~ s(x, k = 6), field_trend(2)), list(~ z + x:z, field_iid(by = "x"))
  )
  for (model in models) {
    fit <- grid_fit(model[[1]], model[[2]], data = without, exposure = imputed)
    each <- lapply(
      draws,
      \(one) grid_fit(
        model[[1]], model[[2]], data = without, exposure = exposure_fixed(one)
      )
    )
    pooled <- function(result) Reduce(`+`, lapply(each, result)) / 2
    expect_equal(predict(fit, without)$estimate, pooled(fitted), tolerance = 0.003)
    expect_equal(colMeans(log_risk_draws(fit)), fit$pointwise$log_risk, tolerance = 0.02)
    avoided <- function(fit) attributable_cases(fit, cap = c(x = 0))$total$estimate
    expect_equal(avoided(fit), pooled(avoided), tolerance = 0.03)
    curve <- function(fit) exposure_response(fit, "x", c(-1, 1), 0)$estimate
    expect_equal(curve(fit), pooled(curve), tolerance = 0.01)
    expect_identical(dim(update(fit)$draws), dim(fit$draws))
  }
})
