changing_fit_of <- function(data, formula = y ~ x, ..., shocks = TRUE, df = 4) {
  suppressMessages(classes = "lcar_message", trending_fit(
    data, field_st_robust(lattice_points(10), shocks = shocks, regional_df = df), formula,
    ..., warmup = 60, draws = 100, check = FALSE
  ))
}

# Unbalanced, with a gap in year 4, two rows in some cells, and some counts missing.
ragged_panel <- function() {
  data <- trending_panel(\(data) 0.05 * data$year * sin(data$Var1 / 3))
  data <- rbind(data[data$year != 4 & seq_len(600) %% 7 != 0, ], data[1:30, ])
  replace(data, "y", list(replace(data$y, c(3, 250), NA)))
}

changing_fit <- fit_once(function() changing_fit_of(ragged_panel()))

test_that("the predictor is the core's, and the changes sum to zero over the periods", {
  fit <- changing_fit()
  known <- !is.na(fit$design$y)
  expect_equal(colMeans(log_risk_draws(fit))[known], fit$pointwise$log_risk[known])
  changes <- terms_with(fit, "field_shape")
  expect_length(changes, 2)
  for (term in changes) {
    draws <- node_draws(fit, term)
    expect_lt(max(abs(rowSums(array(draws, c(100, 100, 6)), dims = 2))), 1e-10)
    expect_gt(sd(draws), 1e-3)
  }
})

test_that("a forecast's changes have the law of their autoregression", {
  withr::local_seed(1)
  fit <- changing_fit()
  fit$effects$draw <- rep(fit$effects$draw[1], 3000)
  h <- parameter_draws(fit)[fit$effects$draw[1], ]
  regional <- terms_with(fit, "each_period")[[1]]
  local <- setdiff(names(terms_with(fit, "field_shape")), regional$name)
  basis <- surface_patterns(as.matrix(lattice_points(10)[-1]))$basis
  weights <- fit$effects$weights[[regional$name]][1, ]
  fit$effects$weights[[regional$name]] <- matrix(weights, 3000, 50, byrow = TRUE)
  laws <- list(
    list(regional, h[["gamma_regional"]],
         h[["tau2_regional"]] * regional_covariance(basis, h[["smoothness"]], weights)),
    list(fit$terms[[local]], h[["gamma"]],
         h[["tau2_local"]] * solve(dense_leroux(lattice_weights(10), h[["rho"]])) +
           h[["sigma2_local"]] * diag(100))
  )
  unshocked <- fit$effects$structured[[local]]
  fit$effects$structured[[local]] <- unshocked[rep(1, 3000), ]
  for (law in laws) {
    term <- law[[1]]
    fit$effects$values[[term$name]] <- fit$effects$values[[term$name]][rep(1, 3000), ]
    last <- node_draws(fit, term)[1, 500 + 1:5]
    if (term$name == local) last <- unshocked[1, 1:5]
    future <- with_future_nodes(fit, term, 600 + 1:5)
    draws <- term_draws(future, term, future$design$z[[term$name]])
    expect_normal_draws(draws, law[[2]] * last, law[[3]][1:5, 1:5])
  }
})

test_that("what is kept for a forecast is the last period, less its shocks", {
  fit <- changing_fit()
  local <- Filter(\(term) !is.null(term[["nugget"]]), terms_with(fit, "field_shape"))[[1]]
  shocks <- node_draws(fit, local)[, 501:600] - fit$effects$structured[[local$name]]
  expected <- mean(parameter_draws(fit, "sigma2_local")) * 5 / 6
  expect_equal(mean(shocks^2) / expected, 1, tolerance = 0.15)
})

test_that("the results work on it", {
  fit <- changing_fit()
  later <- transform(fit$data[1:5, ], year = 9)
  expect_true(all(is.finite(unlist(Filter(is.numeric, predict(fit, later))))))
  expect_equal(nrow(area_effects(fit)), 600)
  expect_equal(nrow(boundaries(fit)), length(fit$graph$from))
  expect_equal(
    relative_risk(fit, c(x = 1))$estimate, mean(exp(parameter_draws(fit, "x"))),
    tolerance = 1e-3
  )
  expect_length(placebo_check(fit, "x", replicates = 5, seed = 1)$placebos$estimate, 5)
  expect_true(file.exists(report_fit(fit, withr::local_tempfile(fileext = ".html"))))
})

test_that("a pattern that varies more than the others gets a larger variance", {
  withr::local_seed(1)
  pattern <- surface_patterns(as.matrix(lattice_points(10)[-1]))$basis[, 4]
  data <- expand.grid(id = lattice_points(10)$id, year = 1:24)
  data$x <- rnorm(2400)
  data$y <- rpois(2400, 100 * exp(c(outer(pattern / sd(pattern), rnorm(24, 0, 0.1)))))
  weights <- changing_fit_of(data, shocks = FALSE, df = NULL)$effects$weights[[1]]
  expect_identical(which.min(colMeans(weights)), 4L)
  expect_null(changing_fit_of(ragged_panel(), df = NULL)$effects$weights)
  expect_refusal(field_st_robust(regional_df = 0), "regional_df")
})

test_that("a factor for the period takes the place of the shared course", {
  fit <- changing_fit_of(trending_panel(\(data) 0), y ~ x + factor(year), shocks = FALSE)
  expect_false(any(c("tau2_trend", "sigma2_local") %in% hyperparameter_names(fit)))
  expect_true("tau2_trend" %in% hyperparameter_names(changing_fit()))
})

test_that("it takes every family and exposure", {
  data <- transform(trending_panel(\(data) 0.1 * data$x), n = 1000)
  cells <- transform(data[rep(1:600, 3), c("id", "year", "x")], x = x + sin(1:1800) / 4)
  draws <- transform(cells, draw = rep(1:3, each = 600))
  uncertain <- exposure_uncertain(draws, "x", method = "prior")
  fits <- swept(quick = 2, list(
    \() changing_fit_of(data, log(y) ~ x, family = gaussian(), shocks = FALSE),
    \() changing_fit_of(data[-5], y ~ 1, exposure = exposure_within(cells, "x")),
    \() changing_fit_of(data, cbind(y, 100 * n - y) ~ x, family = binomial()),
    \() changing_fit_of(data, family = negative_binomial()),
    \() changing_fit_of(within(data, y[1:30 * 7] <- 0), family = zero_inflated()),
    \() changing_fit_of(data[-5], y ~ 1, exposure = uncertain)
  ))
  for (fit in fits) {
    effect <- parameter_draws(despite_errors(fit()), "x")
    expect_lt(abs(mean(effect) - 0.1), 4 * sd(effect))
  }
})

test_that("imputed exposures share its surfaces, and the pool can be checked", {
  data <- trending_panel(\(data) 0.1 * data$x)
  draws <- transform(
    data[rep(1:600, 2), c("id", "year", "x")], draw = rep(1:2, each = 600),
    x = x + sin(1:1200) / 20
  )
  imputed <- exposure_uncertain(draws, "x", method = "impute")
  fit <- changing_fit_of(data[-5], y ~ 1, exposure = imputed)
  expect_equal(colMeans(log_risk_draws(fit)), fit$pointwise$log_risk)
  expect_true("x" %in% fit_checks(fit)$term)
})

test_that("what it cannot fit is refused, with the reason", {
  data <- trending_panel(\(data) 0)
  field <- field_st_robust(lattice_points(10))
  expect_refusal(trending_fit(data, field, time = NULL), "time")
  expect_refusal(trending_fit(data[1:100, ], field), "at least 2 values of year")
  expect_refusal(trending_fit(data, field_st_robust()), "coordinates")
  expect_refusal(trending_fit(data, field, method = "laplace"), "heavy tails")
  expect_refusal(trending_fit(data, field + field_trend()), "same effect twice")
  expect_refusal(field_st_robust(shocks = NA), "shocks")
  expect_refusal(
    changing_fit_of(data, log(y) ~ x, family = gaussian()), "its own residuals"
  )
})

test_that("a series that cannot be stationary is refused", {
  expect_refusal(field_st_ar1(gamma = 1, stationary = TRUE), "cannot be")
  expect_refusal(field_st_ar2(gamma = c(2, -1), stationary = TRUE), "cannot be")
  expect_refusal(field_st_ar1(stationary = NA), "stationary")
  expect_identical(field_st_ar1(stationary = FALSE), field_st_ar1())
})

test_that("a range that piles up at an end is reported", {
  fit <- changing_fit()
  ranges <- terms_with(fit, "discrete")[[1]]$settings$values
  fit$draws[, , "range"] <- ranges[2]
  expect_silent(report_bounds(fit))
  fit$draws[, , "range"] <- ranges[1]
  expect_message(report_bounds(fit), "range piles up at its smallest")
  expect_match(summary(fit)$verdict, "piles up", all = FALSE)
})
