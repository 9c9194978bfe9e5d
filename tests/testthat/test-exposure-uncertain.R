exposed_fit <- function(exposure, field = field_iid(), ..., draws = 100) {
  data <- case_data(50)
  data$y <- round(data$y * data$e * exp(0.3 * cos(1:13)))
  suppressMessages(fit_car(
    case_formula, data, case_map(), field,
    area = "id", exposure = exposure, draws = draws, chains = 2, seed = 1, ...
  ))
}

panel_draws <- function() {
  draws <- expand.grid(id = letters[1:12], t = c(1, 2, 4), draw = 1:3)
  row <- seq_len(nrow(draws))
  cbind(draws, no2 = 5 + cos(row^2), pm10 = 9 + sin(row^2), so2 = 2 + sin(row^3))
}

test_that("AR(1) on Glasgow gives the reference posterior by both engines", {
  for (method in swept(c("laplace", "mcmc"), 1)) {
    fit <- fit_car(
      observed ~ offset(log(expected)) + pm10 + jsa + price, glasgow, glasgow_neighbours,
      field_st_ar1(),
      area = "zone", time = "year", method = method, draws = 2500, seed = 1
    )
    expect_posterior(
      fit, c(pm10 = 0.0315, jsa = 0.0682, price = -0.193), c(0.0062, 0.0052, 0.021)
    )
    hyper <- parameter_draws(fit, c("tau2", "rho", "gamma"))
    expect_lt(
      max(abs(colMeans(hyper) - c(0.0590, 0.581, 0.761)) / apply(hyper, 2, sd)), 0.1
    )
  }
})

test_that("further pollutants are residuals by period and by draw", {
  data <- merge(data.frame(id = letters[1:12], y = 20:31), data.frame(t = c(1, 2, 4)))
  draws <- panel_draws()
  fit <- function(exposure) {
    short_fit(y ~ 1, data, case_map(), area = "id", time = "t", exposure = exposure)
  }
  residual <- function(formula, table, by) {
    unsplit(
      lapply(split(table, table[by]), \(own) residuals(lm(formula, own))), table[by]
    )
  }
  in_rows <- \(values, table) {
    tapply(values, paste(table$id, table$t), mean)[paste(data$id, data$t)]
  }
  uncertain <- fit(exposure_uncertain(draws))
  expect_equal(
    uncertain$design$x[, "so2_residual"],
    in_rows(residual(so2 ~ no2 + pm10, draws, c("t", "draw")), draws),
    ignore_attr = TRUE
  )
  expect_equal(
    hyperparameter_names(uncertain),
    c("tau2", "rho", "sigma2_p", "sigma2_r[pm10]", "sigma2_r[so2]")
  )
  expect_output(print(summary(uncertain)), "pm10 as its residual on no2.*sigma2_p")
  means <- aggregate(cbind(no2, pm10) ~ id + t, draws, mean)
  fixed <- fit(exposure_fixed(draws, c("pm10", "no2")))
  expect_equal(
    fixed$design$x[, "no2_residual"], in_rows(residual(no2 ~ pm10, means, "t"), means),
    ignore_attr = TRUE
  )
  expect_equal(relative_risk(fixed)$term, c("pm10", "no2_residual"))
})

test_that("the draws' order and column roles do not matter", {
  withr::local_seed(1)
  draws <- case_draws()
  shuffled <- stats::setNames(draws[sample(48), ], c("area", "draw", "no2", "pm10"))
  expect_identical(
    exposed_fit(exposure_uncertain(shuffled))$draws,
    exposed_fit(exposure_uncertain(draws))$draws
  )
})

test_that("uncertain exposure combines with every field, and risks include its errors", {
  history <- data.frame(id = letters[1:12], y = 20 + (1:12 * 7) %% 11, e = 25)
  fields <- list(
    field_none(), field_bym2(), field_lcar(history), field_adaptive(),
    field_orthogonal(2),
    field_clustered(), field_st_ar1(), field_st_bym(TRUE)
  )
  for (field in fields) {
    for (method in c("replicates", "impute")) {
      exposure <- exposure_uncertain(case_draws(), "no2", method)
      fit <- despite_errors(
        exposed_fit(exposure, field, time = "t", method = "mcmc", warmup = 100)
      )
      expect_equal(
        fitted(fit), colMeans(exp(log_risk_draws(fit))) * case_data(50)$e,
        ignore_attr = TRUE
      )
    }
  }
})

test_that("imputation pools the fits to each draw", {
  draws <- case_draws()
  fit <- \(exposure) exposed_fit(exposure, method = "laplace", draws = 500)
  separate <- lapply(split(draws, draws$draw), \(own) fit(exposure_fixed(own)))
  pooled <- despite_errors(fit(exposure_uncertain(draws, method = "impute")))
  means <- vapply(separate, coef, numeric(4))
  expect_equal(coef(pooled), rowMeans(means))
  within <- Reduce(`+`, lapply(separate, vcov)) / 4
  expect_equal(vcov(pooled), within + cov(t(means)) * 3 / 4, tolerance = 0.01)
})

test_that("ignoring exposure error attenuates the risk, and modelling it does not", {
  skip_unless_full()
  withr::local_seed(1)
  estimates <- replicate(12, {
    truth <- runif(200, 8, 16)
    data <- data.frame(id = 1:200, y = rpois(200, 100 * exp(0.05 * (truth - 12))))
    draws <- expand.grid(id = 1:200, draw = 1:100)
    draws$no2 <- rnorm(20000, truth, sqrt(0.05) * truth)
    fit <- function(exposure) {
      short_fit(
        y ~ 1, data, chain_adjacency(1:200), field_iid(), area = "id", exposure = exposure
      )
    }
    modelled <- fit(exposure_uncertain(draws))
    ignored <- fit(exposure_fixed(draws[draws$draw == 1, ]))
    c(coef(ignored)[["no2"]], colMeans(parameter_draws(modelled, c("no2", "sigma2_p"))))
  })
  expect_lt(mean(estimates[1, ]), 0.03)
  expect_equal(unname(rowMeans(estimates)[2:3]) / 0.05, c(1, 1), tolerance = 0.05)
})

test_that("bad draws are refused by row or by area", {
  draws <- case_draws()
  with <- \(draws, ...) exposed_fit(exposure_uncertain(draws, ...))
  expect_refusal(with(draws[-14, ]), 'lacks some of the draws for area "b"')
  expect_refusal(with(draws[c(1:48, 3), ]), 'repeats a draw for area "c"')
  expect_refusal(with(draws[draws$id != "d", ]), 'no rows for area "d"')
  expect_refusal(with(draws[1:12, ]), "only one draw")
  expect_refusal(with(draws[-2]), "`draws`")
  expect_refusal(with(draws, "so2"), '"so2"')
  expect_refusal(with(transform(draws, no2 = replace(no2, 5, NA))), "missing in row 5")
  expect_refusal(with(transform(draws, no2 = no2 - 1.5)), "not positive for areas")
  expect_refusal(with(transform(draws, no2 = ave(no2, id)), "no2"), "do not vary")
  expect_refusal(
    with(transform(draws, pm10 = 2 * no2)), "pm10 is constant or a linear function"
  )
  expect_refusal(with(draws, method = "prior", variance = prior_pc()), "replicates")
  expect_refusal(
    exposed_fit(exposure_uncertain(draws), method = "laplace"), "not Gaussian"
  )
})
