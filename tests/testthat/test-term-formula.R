reference_gam <- function(formula, data = grid_data(), family = poisson()) {
  data[c("council", "sex")] <- lapply(data[c("council", "sex")], factor)
  mgcv::gam(formula, family, data, method = "REML")
}

# mgcv fixes each variance at its best value, so its SDs are a little smaller.
expect_like_gam <- function(fit, reference, data = grid_data()) {
  theirs <- predict(reference, data, se.fit = TRUE)
  ours <- predict(fit, data, "link")
  expect_lt(
    max(abs(ours$estimate - theirs$fit) / theirs$se.fit), 0.5,
    label = deparse1(fit$formula)
  )
  expect_equal(
    mean(ours$sd / theirs$se.fit), 1, tolerance = 0.1, label = deparse1(fit$formula)
  )
}

# Every penalty has something to find. Where one has not, mgcv's variance is zero, and its
# curve is straighter than the posterior mean.
test_that("smooths agree with mgcv, in the data and on new rows", {
  withr::local_seed(1)
  truths <- alist(
    "s(x) + z" = z / 5,
    "s(x, bs = 'cr', k = 8) + s(z, k = 5)" = z^2,
    "sex + s(x, by = sex)" = (sex == "m") * cos(2 * x) / 2,
    "t2(x, z, k = c(6, 4))" = z^2 * (1 + sin(1.5 * x)) / 2,
    "s(x) + s(age, by = z, k = 4)" = z * ((age - 40) / 40)^2,
    "s(exp(x / 4), bs = 'ps')" = 0
  )
  data <- grid_data()
  new <- transform(data[1:40, ], x = seq(-2, 2, length.out = 40))
  for (smooth in names(truths)) {
    eta <- sin(1.5 * data$x) / 2 + eval(truths[[smooth]], data)
    data$y <- rpois(150, data$e * exp(eta))
    reference <- reference_gam(reformulate(c("offset(log(e))", smooth), "y"), data)
    for (method in c("laplace", "mcmc")) {
      fit <- grid_fit(reformulate(smooth), data = data, method = method, draws = 1000)
      expect_like_gam(fit, reference)
      expect_like_gam(fit, reference, new)
    }
  }
})

test_that("at a fixed variance a smooth is mgcv's penalised fit", {
  data <- grid_data()
  fixed <- \(variance) prior_uniform(0.9999 * variance, 1.0001 * variance)
  for (basis in c("tp", "cr", "cc", "ts")) {
    formula <- eta ~ s(x, bs = basis, k = 7) + z
    knots <- if (basis == "cc") list(x = range(data$x))
    fit <- fit_car(
      formula, data, grid_weights(), field_none(), gaussian(), "id", knots = knots,
      method = "laplace", dispersion_prior = fixed(0.04), term_prior = fixed(0.002),
      seed = 1
    )
    penalty <- mgcv::gam(formula, data = data, fit = FALSE)$S[[1]]
    own <- fit$terms[[1]]$transform[, 1]
    reference <- mgcv::gam(
      formula, data = data, sp = 0.04 / 0.002 / sum(own * penalty %*% own), scale = 0.04
    )
    theirs <- predict(reference, se.fit = TRUE)
    expect_equal(fitted(fit), c(unname(theirs$fit)), tolerance = 1e-4)
    expect_equal(
      sqrt(fit$pointwise$log_risk_var), c(unname(theirs$se.fit)), tolerance = 1e-3
    )
  }
})

test_that("a smooth follows the units of a Gaussian response", {
  data <- transform(grid_data(), level = 500 * eta)
  fit <- grid_fit(
    ~ s(x), data = data, left = level ~ 1, family = gaussian(),
    coef_prior = prior_normal(0, 1e4)
  )
  expect_like_gam(fit, reference_gam(level ~ s(x), data, gaussian()))
})

test_that("a smooth's `by` may also be in the formula", {
  expect_equal(
    fitted(grid_fit(~ z + s(x, by = z))), fitted(grid_fit(~ s(x, by = z))),
    tolerance = 1e-3
  )
})

test_that("group effects agree with mgcv", {
  data <- transform(grid_data(), id = factor(id))
  data$y <- round(data$y * exp(0.15 * sin(as.integer(data$id)^2) * data$z))
  reference <- reference_gam(
    y ~ offset(log(e)) + z + s(id, bs = "re") + s(id, z, bs = "re"), data
  )
  for (method in c("laplace", "mcmc")) {
    fit <- grid_fit(~ z + (z || id), data = data, method = method, draws = 1000)
    expect_like_gam(fit, reference, data)
    se <- sqrt(diag(vcov(reference)))[1:2]
    expect_lt(max(abs(coef(fit) - coef(reference)[1:2]) / se), 0.15)
    expect_equal(sqrt(diag(vcov(fit))), se, tolerance = 0.1)
    slopes <- area_effects(fit, term = "id:z")
    expect_identical(slopes$id, levels(data$id))
    expect_equal(slopes$estimate, unname(coef(reference)[33:62]), tolerance = 0.08)
  }
})

test_that("the ways of writing group effects agree", {
  draws <- function(right) unname(grid_fit(right, draws = 20)$draws)
  expect_identical(
    draws(~ x + (x || council)), draws(~ (1 | council) + x + (x - 1 | council))
  )
  expect_identical(
    draws(~ (1 | council / sex)), draws(~ (1 | council) + (1 | council:sex))
  )
  expect_named(coef(grid_fit(~ (1 | council) + x - 1)), "x")
})

test_that("unsupported syntax gets the supported form", {
  refused <- function(right, pattern) expect_refusal(grid_fit(right), pattern)
  refused(~ (x | council), "x \\|\\| council")
  refused(~ (x > 0 | z > 0), "I\\(a \\| b\\)")
  refused(~ x:(1 | council), "by itself")
  refused(~ (0 | council), "by itself")
  refused(~ (0 + sex | council), "1 \\| council:sex")
  refused(~ (1 | rep(1, 150)), "only one group")
  refused(~ (1 | replace(council, 3, NA)), "missing in row 3")
  refused(~ f(id, model = "iid"), "INLA")
  refused(~ te(x, z), "t2\\(x, z\\)")
  refused(~ s(x):sex, "s\\(x, by = g\\)")
  refused(~ s(x, fx = TRUE), "splines::ns")
  refused(~ s(x, bs = "ad"), "overlap")
  refused(~ s(year), "lower `k`")
  refused(~ s(ozone), "ozone")
  expect_refusal(
    fit_car(y ~ x | council, grid_data(), grid_weights(), area = "id"), "in brackets"
  )
})

test_that("a user's own functions, and an OR inside a call, keep their meaning", {
  s <- f <- function(values) values^2
  expect_named(
    coef(grid_fit(~ s(x) + f(z) + I(x > 1 | z > 0))),
    c("(Intercept)", "s(x)", "f(z)", "I(x > 1 | z > 0)TRUE")
  )
})

test_that("a dot leaves out the areas' identifiers", {
  data <- grid_data()[c("id", "y", "e", "x", "council")]
  fit <- fit_car(
    y ~ . - e - council + offset(log(e)) + (1 | council), data, grid_weights(),
    field_none(),
    area = "id", method = "laplace", seed = 1
  )
  expect_named(coef(fit), c("(Intercept)", "x"))
  expect_equal(predict(fit, data)$estimate, predict(fit)$estimate)
  expect_equal(update(fit)$draws, fit$draws)
})

test_that("`term_prior` sets priors by name, and outlives an update", {
  tight <- prior_uniform(0.001, 0.0011)
  fit <- grid_fit(~ s(x) + (1 | council), term_prior = list(council = tight))
  expect_equal(mean(fit$draws[, , "tau2_council"]), 0.00105, tolerance = 0.05)
  expect_match(summary(fit)$priors[["tau2_s(x)"]], "penalised")
  expect_identical(update(fit, . ~ . - s(x))$terms$council$variance, tight)
  expect_named(update(fit, . ~ . - (1 | council))$terms, "s(x)")
  expect_refusal(grid_fit(~ s(x), term_prior = list(x = tight)), "Choose from: s\\(x\\)")
  expect_refusal(grid_fit(~x, term_prior = tight), "has none")
  expect_refusal(grid_fit(~ s(x), term_prior = 1), "`term_prior`")
})
