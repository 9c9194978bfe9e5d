within_fit <- function(cells = case_cells(), field = field_iid(), data = case_data(50),
                       ..., model = "aggregate", weight = "people") {
  data$y <- round(data$y * data$e * exp(0.3 * cos(seq_len(nrow(data)))))
  fit_car(
    case_formula, data, case_map(), field,
    area = "id", exposure = exposure_within(cells, "no2", weight, model), draws = 200,
    seed = 1, ...
  )
}

test_that("the log-sum-exp is accurate to 1e-8 and never overflows", {
  withr::local_seed(1)
  sizes <- c(1, 2, 2, 50, 400)
  unit <- rep(seq_along(sizes), sizes)
  deviation <- c(0, -40, 40, 0, 80, rnorm(50, 0, 10), rexp(400, 0.1))
  weight <- c(1, 0.5, 0.5, 1, 1e-12, runif(450))
  log_weight <- log(weight / ave(weight, unit, FUN = sum))
  cells <- list(
    start = c(0, cumsum(sizes)), deviation = cbind(deviation), log_weight = log_weight
  )
  alpha <- c(0, runif(300, -0.6, 0.6), -500, 30, 1000)
  exact <- t(vapply(alpha, function(a) {
    tapply(a * deviation + log_weight, unit, \(x) max(x) + log(sum(exp(x - max(x)))))
  }, sizes))
  expect_lt(max(abs(cpp_cumulant(cells, cbind(alpha)) - exact)), 1e-8)
})

test_that("risks follow equation 6", {
  fit <- within_fit()
  beta <- kept_coefficients(fit, coefficient_names(fit))
  expected <- tcrossprod(beta[, 1:2], fit$design$x[, 1:2]) +
    (effect_draws(fit) + dense_aggregate(case_cells(), beta[, "no2"]))[, fit$design$area]
  expect_equal(log_risk_draws(fit), expected, ignore_attr = TRUE)
  expect_equal(fitted(fit), colMeans(exp(expected)) * case_data(50)$e, ignore_attr = TRUE)
  expect_equal(relative_risk(fit, c(no2 = 2))$estimate[2], mean(exp(2 * beta[, "no2"])))
})

test_that("the ecological model is the weighted mean as a covariate", {
  cells <- case_cells()
  means <- vapply(split(cells, cells$id), \(own) weighted.mean(own$no2, own$people), 0)
  fit <- within_fit(model = "ecological", method = "laplace")
  data <- transform(fit$data, no2 = means[id])
  plain <- fit_car(
    update(case_formula, ~ . + no2), data, case_map(), field_iid(),
    area = "id", method = "laplace"
  )
  expect_equal(coef(fit), coef(plain))
})

test_that("with no variation within areas the two models agree", {
  cells <- transform(case_cells(), no2 = ave(no2, id))
  expect_equal(within_fit(cells)$draws, within_fit(cells, model = "ecological")$draws)
})

test_that("as the variation within areas vanishes the aggregate model tends to that", {
  cells <- transform(case_cells(), no2 = ave(no2, id) + 1e-6 * no2)
  fit <- \(model) within_fit(cells, model = model, method = "laplace")
  aggregate <- fit("aggregate")
  expect_true(varies_within(aggregate$exposure$cells))
  expect_equal(coef(aggregate), coef(fit("ecological")), tolerance = 1e-4)
})

test_that("the order of the cells and the scale of their weights do not matter", {
  withr::local_seed(1)
  cells <- case_cells()
  expect_identical(within_fit(cells[sample(60), ])$draws, within_fit()$draws)
  expect_equal(
    within_fit(transform(cells, people = 3))$draws, within_fit(weight = NULL)$draws
  )
})

test_that("cells may differ by period, and combine with every field", {
  periods <- merge(case_cells(), data.frame(t = c(1, 2, 4)))
  periods$no2 <- periods$no2 + periods$t
  fit <- \(...) suppressMessages(within_fit(periods, time = "t", ...))
  pooled <- within_fit(time = "t")
  expect_equal(fit()$design$x[, "no2"], pooled$design$x[, "no2"] + case_data(1)$t)
  history <- data.frame(id = letters[1:12], y = 20 + (1:12 * 7) %% 11, e = 25)
  fields <- list(
    field_none(), field_lcar(history), field_adaptive(), field_orthogonal(2),
    field_st_adaptive(), field_clustered()
  )
  # Twelve areas are too few for the Laplace approximation, which some fields then say.
  for (field in fields) {
    expect_true(is.finite(coef(suppressWarnings(fit(field = field)))[["no2"]]))
  }
})

test_that("a large effect biases the ecological model, but not the aggregate one", {
  skip_unless_full()
  withr::local_seed(1)
  alpha <- log(1.5) / 2
  estimates <- replicate(20, {
    mean <- runif(100, 14, 26)
    cells <- data.frame(id = 1:100, no2 = rnorm(5000, mean, sqrt(mean - 13)), people = 1)
    data <- data.frame(id = 1:100, e = 100 * exp(-20 * alpha))
    data$y <- rpois(
      100, data$e * exp(dense_aggregate(cells, alpha) + rnorm(100, 0, 0.05))
    )
    vapply(c("aggregate", "ecological"), function(model) {
      coef(without_note("only by row number", fit_car(
        y ~ offset(log(e)), data, chain_adjacency(1:100), field_iid(),
        area = "id", exposure = exposure_within(cells, "no2", model = model),
        method = "laplace", seed = 1
      )))[["no2"]]
    }, 0)
  })
  bias <- rowMeans(estimates) / alpha - 1
  expect_lt(abs(bias[["aggregate"]]), 0.015)
  expect_gt(bias[["ecological"]], 0.07)
})

test_that("bad cells are refused by row or by area", {
  with <- function(column, rows, value) {
    cells <- case_cells()
    cells[[column]][rows] <- value
    within_fit(cells)
  }
  expect_refusal(with("people", 9, -1), "people in `cells` is negative in row 9")
  expect_refusal(with("people", 3 + 12 * 0:4, 0), 'all zero for area "c"')
  expect_refusal(with("no2", c(4, 7), NA), "no2 in `cells` is missing in rows 4, 7")
  expect_refusal(with("no2", 4, "low"), "must be numbers")
  expect_refusal(with("id", 5, "zz"), '`cells` has area "zz" \\(row 5\\)')
  expect_refusal(with("id", 3 + 12 * 0:4, "a"), '`cells` has no rows for area "c"')
  expect_refusal(within_fit(case_cells()[-1]), "`cells` has no such column")
  expect_refusal(exposure_within(case_cells(), "pm10"), "`pollutant`")
  exposure <- exposure_within(transform(case_cells(), x = no2), "x")
  expect_refusal(
    fit_car(y ~ x, case_data(1), case_map(), area = "id", exposure = exposure), "both"
  )
  expect_refusal(
    fit_car(y ~ 1, case_data(1)[1:12, ], case_map(), exposure = exposure), "`area`"
  )
})

test_that("no clustered chain starts or stays astray when eta bends sharply", {
  skip_unless_full()
  design <- design_within(lattice_map(15), 1.5, 10, "linear", cells = 100)
  set <- simulate(design[[1]], seed = 1)[[1]]
  worst_error <- function(...) {
    fit <- without_note("max_delta", fit_car(
      set$formula, set$data, set$neighbours, field_clustered(), ...,
      area = "area", exposure = exposure_within(set$cells, "pollution"), seed = 1
    ))
    max(abs(colMeans(fit$draws[, , "pollution"]) / set$truth - 1))
  }
  expect_lt(worst_error(chains = 60, warmup = 0, draws = 2), 0.25)
  expect_lt(worst_error(chains = 16, warmup = 200, draws = 50), 0.03)
})
