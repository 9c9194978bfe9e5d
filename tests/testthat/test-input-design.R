fit_changed <- function(column, row, value, formula = y ~ offset(log(e)) + x) {
  data <- patchy_data()
  data[[column]][row] <- value
  patchy_fit_of(formula, data = data)
}

test_that("bad counts are refused by row", {
  expect_refusal(fit_changed("y", c(2, 5), -1), "y in `data` is negative in rows 2, 5")
  expect_refusal(fit_changed("y", 3, 2.5), "not a whole number in row 3")
  expect_refusal(fit_changed("y", 3, Inf), "not finite in row 3")
  expect_refusal(fit_changed("y", 3, "many"), "one column of counts")
  expect_refusal(fit_changed("y", 1:12, NA), "missing in every row")
})

test_that("bad expected counts are refused by row", {
  expect_refusal(fit_changed("e", 5, 0), "expected count of zero in row 5")
  expect_refusal(fit_changed("e", 4, NA), "missing expected count in row 4")
  expect_no_warning(expect_refusal(fit_changed("e", 4, -2), "negative expected count"))
  expect_refusal(fit_changed("e", 4, 90, y ~ offset(e)), "logarithm")
})

test_that("bad covariates are refused by row", {
  expect_refusal(fit_changed("x", 7, NA), "x in `data` is missing.*row 7")
  expect_refusal(fit_changed("x", 7, NA, y ~ poly(x, 2)), "x in `data` is missing.*row 7")
  expect_refusal(fit_changed("x", 7, Inf), "infinite in row 7")
  expect_refusal(fit_changed("x", 7, "n/a"), "holds numbers.*row 7")
  expect_refusal(fit_changed("band", 1:12, "low", y ~ band), "only one level")
  expect_refusal(patchy_fit_of(y ~ ozone), "ozone")
})

test_that("collinear covariates are named", {
  expect_refusal(
    patchy_fit_of(y ~ x + urban + I(2 * x - urban + 1)), "combination of x, urban"
  )
  expect_refusal(fit_changed("x", 1:12, 0.1), "x is constant")
})

test_that("a covariate cannot take a hyperparameter's name", {
  data <- transform(patchy_data(), tau2 = x)
  expect_refusal(patchy_fit_of(y ~ tau2, data = data), "Rename")
})

test_that("each bad argument is named", {
  good <- list(formula = y ~ x, data = patchy_data()[1:7, ], neighbours = diag(0, 7))
  bad <- list(
    formula = ~x, formula = "y ~ x", data = 1, field = "bym", family = Gamma(),
    family = poisson("sqrt"), area = "zone", time = 2, exposure = 1, coef_prior = 1,
    coef_prior = prior_pc(), method = "vb", chains = 0, warmup = -1, draws = 1.5,
    thin = NA, cores = "2", seed = 1e12, progress = NA
  )
  for (i in seq_along(bad)) {
    arguments <- replace(good, names(bad)[i], bad[i])
    expect_refusal(do.call(fit_car, arguments), paste0("`", names(bad)[i], "`"))
  }
  expect_refusal(fit_car(y ~ x, patchy_data()), "`neighbours` is missing")
})

test_that("priors and fields check their arguments", {
  expect_refusal(prior_normal(sd = 0), "`sd`")
  expect_refusal(prior_inv_gamma(-1), "`shape`")
  expect_refusal(prior_uniform(2, 1), "`upper`")
  expect_refusal(prior_pc(alpha = 1), "`alpha`")
  expect_refusal(field_leroux(rho = 1.2), "`rho`")
  expect_refusal(field_bym(iid_variance = prior_normal()), "`iid_variance`")
  expect_output(print(field_bym()), "sigma2: inverse-gamma\\(shape = 1, scale = 0.01\\)")
})
