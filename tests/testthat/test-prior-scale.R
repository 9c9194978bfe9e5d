# Default priors follow the units of a Gaussian response, and bounds are reported.

in_units <- function(factor, ...) {
  data <- grid_data()
  data$level <- factor * log(data$y / data$e)
  grid_fit(..., data = data, left = level ~ 1, family = "gaussian")
}

test_that("a Gaussian fit does not depend on the units of its response", {
  fields <- list(
    field_none(), field_leroux(), field_bym() + field_trend(),
    field_iid(by = "x") + field_iar()
  )
  for (field in fields) {
    plain <- in_units(1, ~ x + z, field)
    for (factor in c(1e-4, 1e5)) {
      scaled <- in_units(factor, ~ x + z, field)
      sd <- sqrt(diag(vcov(plain)))
      expect_lt(max(abs(coef(scaled) / factor - coef(plain)) / sd), 0.05)
      expect_equal(sqrt(diag(vcov(scaled))) / factor, sd, tolerance = 0.05)
      p_dic <- function(fit) fit_criteria(fit)[["p_dic"]]
      expect_equal(p_dic(scaled), p_dic(plain), tolerance = 0.02)
    }
  }
})

test_that("smooths, groups and clusters follow the units too, by MCMC", {
  for (field in list(field_none(), field_clustered(2))) {
    slope <- function(factor) {
      fit <- suppressMessages(
        in_units(factor, ~ s(x) + z + (1 | council), field, method = "mcmc", draws = 2000)
      )
      c(coef(fit)[["z"]], sqrt(vcov(fit)["z", "z"])) / factor
    }
    expect_equal(slope(1e-3), slope(1e3), tolerance = 0.05)
  }
})

test_that("a prior that is given is used as given", {
  prior <- prior_inv_gamma(1, 0.01)
  given <- in_units(1e-3, ~x, field_leroux(variance = prior), dispersion_prior = prior)
  # With n = 150 the residual variance cannot be far below scale / (shape + n / 2).
  expect_gt(mean(given$draws[, , "nu2"]), 0.01 / 76)
  expect_gt(mean(given$draws[, , "tau2"]), 0.01 / 16)
  expect_lt(mean(in_units(1e-3, ~x, field_leroux())$draws[, , "nu2"]), 1e-7)
  expect_equal(summary(given)$priors[["tau2"]], format(prior))
})

test_that("an update keeps a default prior a default", {
  fit <- in_units(1e-3, ~x, field_leroux())
  data <- transform(fit$data, level = 1e6 * level)
  expect_equal(coef(update(fit, data = data)) / 1e6, coef(fit), tolerance = 0.01)
})

test_that("one named coefficient prior leaves the others guarded", {
  data <- transform(ring_data(), tiny = 1e-5 * x)
  formula <- y ~ offset(log(e)) + tiny + band
  expect_warning(
    ring_fit(formula, data, coef_prior = prior_normal(sd = c(band1 = 1))), "tiny"
  )
  expect_no_warning(ring_fit(formula, data, coef_prior = prior_normal(sd = c(tiny = 1))))
})

test_that("a posterior that presses on a bound says so", {
  field <- function(upper) field_iid(prior_uniform(0, upper))
  formula <- wide ~ offset(log(e)) + x
  expect_warning(
    fit <- ring_fit(formula, field = field(0.05), method = "mcmc", draws = 500),
    "tau2 presses on its prior's upper bound of 0.05"
  )
  expect_match(summary(fit)$verdict, "presses on", all = FALSE)
  expect_no_warning(ring_fit(formula, field = field(5), method = "mcmc", draws = 500))
})

test_that("a clustered field with one class says that max_delta decides", {
  expect_message(
    ring_fit(field = field_clustered(3), method = "mcmc", draws = 500), "max_delta"
  )
})
