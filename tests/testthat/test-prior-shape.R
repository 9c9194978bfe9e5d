test_that("shapes can be fixed or given priors, in either engine", {
  data <- do.call(rbind, lapply(1:3, ring_data))
  for (method in c("mcmc", "laplace")) {
    fit_of <- function(field) {
      ring_fit(data = data, field = field, time = "year", method = method)
    }
    fit <- fit_of(field_st_ar1(rho = prior_uniform(0.6, 0.7), gamma = 1))
    expect_identical(hyperparameter_names(fit), c("tau2", "rho"))
    expect_true(all(abs(parameter_draws(fit, "rho") - 0.65) < 0.05))
    expect_match(summary(fit)$priors[["rho"]], "lower = 0.6")
    expect_match(summary(fit)$model[["Field"]], "gamma fixed at 1")
    expect_false(anyNA(predict(fit, transform(data[1:2, ], year = 5))))
    fit <- fit_of(field_leroux(prior_beta(200, 800)) + field_trend())
    expect_equal(mean(parameter_draws(fit, "rho_leroux")), 0.2, tolerance = 0.05)
    expect_match(summary(fit)$priors[["rho_leroux"]], "beta")
  }
  clustered <- field_clustered(rho = prior_beta(200, 800))
  fit <- without_note("max_delta", ring_fit(field = clustered, method = "mcmc"))
  expect_equal(mean(parameter_draws(fit, "rho")), 0.2, tolerance = 0.05)
})

test_that("bad shapes are refused", {
  expect_link_error(field_leroux(prior_inv_gamma()), "`rho`", "prior_beta")
  expect_link_error(field_leroux(prior_uniform(0, 2)), "`rho`", "within (0, 1)")
  expect_link_error(field_bym2(rho = 0.5), "`rho`", "a prior")
  expect_link_error(field_st_ar1(rho = 1), "`rho`")
  expect_link_error(field_st_ar2(gamma = c(0.9, 0.5)), "`gamma`")
  expect_link_error(field_iid(prior_beta()), "`variance`")
  expect_link_error(ring_fit(field = field_st_ar2(), time = "year"), "at least 3")
})

test_that("a Gaussian fit warns of a Leroux field that is independent", {
  expect_warning(
    ring_fit(level ~ x, field = field_leroux(rho = 0), family = "gaussian"), "residuals"
  )
})
