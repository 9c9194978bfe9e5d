# Twenty areas over ten years, shuffled. One area lacks year 5, and one count is missing.
lag_panel <- function() {
  withr::local_seed(1)
  data <- expand.grid(id = 1:20, year = 2001:2010)
  data$x <- 10 + rnorm(20)[data$id] + rnorm(200)
  data$z <- rnorm(200)
  data$y <- rpois(200, 100 * exp(0.05 * data$x + 0.03 * data$x[c(1:20, 1:180)]))
  data$y[150] <- NA
  data[setdiff(sample(200), 83), ]
}

panel_fit <- function(formula, data = lag_panel(), field = field_none(), time = "year",
                      method = "laplace", check = FALSE, ...) {
  suppressMessages(classes = "lcar_message", fit_car(
    formula, data, data.frame(from = 1:19, to = 2:20), field, ...,
    area = "id", time = time, method = method, seed = 1, check = check
  ))
}

# The columns that a user would make by hand.
by_hand <- function(data) {
  back <- \(lag) data$x[match(paste(data$id, data$year - lag), paste(data$id, data$year))]
  area_mean <- ave(data$x, data$id)
  data.frame(
    data, x1 = back(1), x2 = back(2), ahead = back(-1), area_mean,
    departure = data$x - area_mean
  )
}

log_risks <- function(...) {
  log(suppressMessages(relative_risk(..., estimate = "log_mean"))$estimate)
}

test_that("the terms have the coefficients of glm() on columns made by hand", {
  pairs <- list(
    c(y ~ lagged(x, 0:2) + z, y ~ x + x1 + x2 + z),
    c(y ~ lagged(x, 0:2, "mean"), y ~ I((x + x1 + x2) / 3)),
    c(y ~ lagged(log(x), c(1, -1)), y ~ log(ahead) + log(x1)),
    c(y ~ within_area(x) + between_areas(x), y ~ departure + area_mean),
    c(y ~ lagged(x, 1) * z, y ~ x1 * z),
    c(y ~ sqrt(lagged(x, 1)), y ~ sqrt(x1))
  )
  for (pair in pairs) {
    fit <- panel_fit(pair[[1]])
    reference <- glm(pair[[2]], poisson, by_hand(lag_panel()))
    expect_equal(nobs(fit), nobs(reference))
    expect_lt(max(abs(coef(fit) - coef(reference)) / sqrt(diag(vcov(reference)))), 0.1)
  }
})

test_that("lags are counted in time, across a year that no area has", {
  data <- subset(lag_panel(), year != 2007)
  expect_message(
    fit <- fit_car(
      y ~ lagged(x, 1), data, data.frame(from = 1:19, to = 2:20), field_none(),
      area = "id", time = "year", method = "laplace", check = FALSE
    ),
    "no row for some lag"
  )
  expect_identical(is.na(fit$design$y), is.na(data$y + by_hand(data)$x1))
  dated <- transform(data, year = as.Date(paste0(year, "-01-01")))
  expect_equal(panel_fit(y ~ lagged(x, 1), dated)$design$x, fit$design$x)
})

test_that("a rise is lasting, and can be split by lag", {
  fit <- panel_fit(y ~ lagged(x, 0:2) + z)
  slopes <- unname(coef(fit)[2:4])
  expect_identical(expect_silent(relative_risk(fit))$term, c("x", "z"))
  expect_equal(log_risks(fit, c(x = 2))[1], 2 * sum(slopes))
  expect_equal(log_risks(fit, c(x = 2), by = "lag"), 2 * slopes)
  expect_identical(relative_risk(fit, by = "lag")$lag, 0:2)
  running <- plot(fit, "lags", increment = c(x = 2), cumulative = TRUE)$data
  expect_equal(running$estimate[3], relative_risk(fit, c(x = 2))$estimate[1])
  expect_equal(
    exposure_response(fit, "x", 12, 10)$estimate, relative_risk(fit, c(x = 2))$estimate[1]
  )
  averaged <- panel_fit(y ~ lagged(log(x), 0:1, "mean"))
  expect_true(is_straight_in(fit, "x"))
  expect_false(is_straight_in(averaged, "x"))
  expect_false(is_straight_in(panel_fit(y ~ x:lagged(x, 1)), "x"))
  rise <- c(`lagged(log(x), 0:1, "mean")` = 1)
  expect_equal(log_risks(averaged, rise, by = "lag"), rep(coef(averaged)[[2]] / 2, 2))
  expect_message(relative_risk(panel_fit(y ~ lagged(x, -1:0))), "negative lags")
})

test_that("a scenario changes every lag, and counts only the rows that have them all", {
  fit <- panel_fit(y ~ lagged(x, 0:2))
  means <- function(data) {
    x <- stats::na.omit(cbind(1, as.matrix(by_hand(data)[c("x", "x1", "x2")])))
    rowSums(exp(tcrossprod(kept_coefficients(fit, coefficient_names(fit)), x)))
  }
  capped <- transform(lag_panel(), x = pmin(x, 10))
  expect_message(found <- attributable_cases(fit, cap = c(x = 10)), "not counted")
  expect_equal(found$total$estimate, mean(means(lag_panel()) - means(capped)))
  expect_equal(suppressMessages(attributable_cases(fit, capped))$total, found$total)
})

test_that("an increment serves both the within and the between effect", {
  fit <- panel_fit(y ~ within_area(x) + between_areas(x))
  expect_identical(relative_risk(fit, c(x = 2))$term, names(coef(fit))[-1])
  expect_equal(log_risks(fit, c(x = 2)), 2 * unname(coef(fit)[-1]))
  expect_message(attributable_cases(fit, reduction = c(x = 1)), "area's mean")
})

test_that("new rows take their history from themselves, and then from the fit", {
  fit <- panel_fit(y ~ lagged(x, 1) + within_area(x) + sqrt(lagged(x, 2)))
  own <- subset(lag_panel(), id == 7)
  was <- own$x[match(2009:2010, own$year)]
  new <- data.frame(id = 7, year = 2012:2011, x = c(11, 9))
  x <- cbind(1, c(9, was[2]), new$x - mean(own$x), sqrt(rev(was)))
  expect_equal(
    predict(fit, new, "link", summary = FALSE),
    unname(tcrossprod(kept_coefficients(fit, coefficient_names(fit)), x))
  )
  some <- which(lag_panel()$year == 2009)
  expect_equal(
    predict(fit, lag_panel()[some, ], summary = FALSE),
    predict(fit, summary = FALSE)[, some]
  )
  expect_refusal(predict(fit, new[1, ]), "lag that neither")
  expect_refusal(predict(fit, transform(new, year = 2011)), "differs from another row")
  expect_refusal(predict(fit, new[-2]), "no column year")
  expect_message(predict(fit, transform(new[1, ], year = 2002)), "stands in")
})

test_that("a smooth shape lies between a line and free lags, in both engines", {
  free <- log_risks(panel_fit(y ~ lagged(x, 0:3)), c(x = 1), by = "lag")
  shaped <- function(prior, ...) {
    fit <- panel_fit(y ~ lagged(x, 0:3, "smooth"), term_prior = prior, ...)
    expect_equal(log_risks(fit, c(x = 1)), sum(log_risks(fit, c(x = 1), by = "lag")))
    log_risks(fit, c(x = 1), by = "lag")
  }
  expect_lt(max(abs(shaped(prior_inv_gamma(100, 100)) - free)), 5e-4)
  expect_lt(max(abs(diff(shaped(prior_inv_gamma(100, 1e-8)), differences = 2))), 1e-4)
  expect_lt(max(abs(shaped(NULL) - shaped(NULL, method = "mcmc"))), 5e-4)
})

test_that("the other results, and refits, work with them", {
  formula <- y ~ within_area(x) + s(between_areas(x), k = 4) + lagged(z, 0:2, "smooth")
  fit <- panel_fit(formula, field = field_leroux() + field_trend(), method = "mcmc")
  known <- !is.na(fit$design$y)
  expect_equal(colMeans(log_risk_draws(fit))[known], fit$pointwise$log_risk[known])
  expect_identical(suppressMessages(update(fit, seed = 1))$draws, fit$draws)
  points <- data.frame(id = 1:20, east = 1:20, north = sin(1:20))
  check <- placebo_check(fit, "x", points, 20, seed = 1)
  expect_equal(check$real$estimate, coef(fit)[["within_area(x)"]])
  placebo <- model_reader(fit, "x")(cbind(fit$data$z))
  expect_equal(drop(placebo), fit$data$z - ave(fit$data$z, fit$data$id))
  expect_true("convergence" %in% fit_checks(fit)$check)
  expect_true(file.exists(report_fit(fit, withr::local_tempfile(fileext = ".html"))))
})

test_that("a function of the user's own keeps its meaning", {
  lagged <- function(x, by) x - by
  expect_equal(panel_fit(y ~ lagged(x, 2))$design$x[, 2], lag_panel()$x - 2)
})

test_that("what cannot be followed over time is refused", {
  expect_refusal(panel_fit(y ~ lagged(x, 1), time = NULL), "needs `area` and `time`")
  expect_refusal(panel_fit(y ~ lagged(x)), "whole numbers")
  expect_refusal(panel_fit(y ~ lagged(x, 0.5)), "whole numbers")
  expect_refusal(panel_fit(y ~ lagged(x, 1, form = 2)), "unused argument")
  expect_refusal(panel_fit(y ~ lagged(x, 0:1, "smooth")), "three or more")
  expect_refusal(panel_fit(y ~ z:lagged(x, 0:2, "smooth")), "by itself")
  expect_refusal(panel_fit(y ~ lagged(x, 10)), "No row")
  expect_refusal(panel_fit(y ~ lagged(y, 1)), "from the response")
  expect_refusal(panel_fit(y ~ lagged(factor(x > 10), 1)), "column of numbers")
  expect_refusal(panel_fit(y ~ within_area(lagged(x, 1))), "another such term")
  twice <- rbind(lag_panel(), transform(lag_panel()[1, ], x = 0))
  expect_refusal(panel_fit(y ~ within_area(x), twice), "differs from another row")
  exposure <- exposure_within(lag_panel(), "x")
  expect_refusal(panel_fit(y ~ lagged(x, 1), exposure = exposure), "cannot read x")
  expect_refusal(plot(panel_fit(y ~ x), "lags"), "no lags")
  skip_if_not_installed("emmeans")
  expect_error(emmeans::emmeans(panel_fit(y ~ lagged(x, 1)), "x"), "cannot hold lags")
})
