# Small counts in the patchy map's areas on 24 days, in three blocks. Two strata have no
# cases.
strata_data <- function() {
  withr::local_seed(1)
  data <- expand.grid(id = letters[1:7], day = 1:24, stringsAsFactors = FALSE)
  data$block <- (data$day - 1) %/% 8
  data$x <- rnorm(168) + match(data$id, letters)
  level <- rnorm(21)[interaction(data$id, data$block)] - 0.3 * match(data$id, letters)
  data$y <- rpois(168, 3 * exp(level + 0.3 * data$x)) * (data$id != "c" | data$block == 0)
  data[sample(168), ]
}

strata_fit <- function(formula = y ~ x, field = field_strata(c("id", "block")), ...,
                       data = strata_data()) {
  suppressMessages(fit_car(
    formula, data, patchy_weights(), field, area = "id", time = "day", ..., seed = 1
  ))
}

test_that("both engines give the posterior of the conditional Poisson likelihood", {
  data <- strata_data()
  stratum <- paste(data$id, data$block)
  grid <- seq(0, 0.6, 0.002)
  log_lik <- vapply(grid, function(slope) {
    sum(data$y * (slope * data$x - log(ave(exp(slope * data$x), stratum, FUN = sum))))
  }, 0)
  moments <- cov.wt(cbind(x = grid), exp(log_lik - max(log_lik)), method = "ML")
  expect_identical(strata_fit()$method, "laplace")
  for (method in c("laplace", "mcmc")) {
    fit <- strata_fit(method = method, draws = 1000)
    expect_posterior(fit, moments$center, sqrt(moments$cov[1]))
    expect_length(hyperparameter_names(fit), 0)
    expect_equal(
      c(rowsum(fitted(fit), stratum)), c(rowsum(data$y, stratum)), tolerance = 0.02
    )
  }
})

test_that("lags and other families match a regression with a coefficient a stratum", {
  data <- strata_data()
  data$stratum <- paste(data$id, data$block)
  data$before <- data$x[match(paste(data$id, data$day - 1), paste(data$id, data$day))]
  expect_as_model <- function(fit, model, terms) {
    se <- sqrt(diag(vcov(model)))[terms]
    expect_lt(max(abs(coef(fit)[-1] - coef(model)[terms]) / se), 0.1)
    expect_equal(unname(sqrt(diag(vcov(fit)))[-1]), unname(se), tolerance = 0.05)
  }
  expect_as_model(
    strata_fit(y ~ lagged(x, 0:1)), glm(y ~ x + before + stratum, poisson, data), 2:3
  )
  expect_as_model(strata_fit(family = gaussian()), lm(y ~ x + stratum, data), 2)
})

test_that("a smooth matches mgcv's, with a coefficient a stratum", {
  data <- transform(strata_data(), stratum = paste(id, block))
  data <- data[ave(data$y, data$stratum, FUN = sum) > 0, ]
  model <- mgcv::gam(y ~ s(x, k = 5) + stratum, poisson, data, method = "REML")
  design <- predict(model, data.frame(x = c(3, 1, 5), stratum = "a 0"), type = "lpmatrix")
  rises <- sweep(design[-1, ], 2, design[1, ])
  curve <- exposure_response(strata_fit(y ~ s(x, k = 5)), "x", c(1, 5), reference = 3)
  se <- sqrt(rowSums(rises %*% vcov(model) * rises))
  expect_lt(max(abs(log(curve$estimate) - rises %*% coef(model)) / se), 0.5)
})

test_that("extra variation widens the interval, by either route", {
  withr::local_seed(2)
  data <- transform(strata_data(), y = rpois(168, 4 * y * rgamma(168, 2, 2)))
  width <- function(...) diff(confint(strata_fit(..., data = data))["x", ])
  expect_gt(width(family = negative_binomial()), 2 * width())
  sum <- field_strata(c("id", "block")) + field_interaction()
  expect_gt(width(field = sum), 2 * width())
})

test_that("a stratum with no cases drops out, and has no risk in any result", {
  data <- strata_data()
  strata <- field_strata(c("id", "block"))
  expect_message(
    fit <- fit_car(y ~ x, data, patchy_weights(), strata, area = "id", seed = 1),
    "2 of the 21 strata have no cases"
  )
  empty <- data$id == "c" & data$block > 0
  expect_identical(nobs(fit), sum(!empty))
  expect_lt(max(fitted(fit)[empty], predict(fit, data[empty, ])$upper), 1e-10)
  kept <- strata_fit(data = data[!empty, ])
  expect_equal(coef(kept), coef(fit), tolerance = 1e-6)
  cases <- function(fit) attributable_cases(fit, reduction = c(x = 1))$total$estimate
  expect_equal(cases(fit), cases(kept), tolerance = 0.02)
  expect_equal(cases(fit), sum(data$y) * (1 - exp(-coef(fit)[["x"]])), tolerance = 0.03)
  expect_identical(nrow(area_effects(fit)), 19L)
})

test_that("a fit with strata prints, is checked, is reported and is refitted", {
  fit <- strata_fit(y ~ s(x, k = 4), family = negative_binomial())
  expect_output(print(summary(fit)), "a free intercept for each id by block")
  expect_true(all(fit_checks(strata_fit())$passed))
  expect_true(file.exists(
    suppressMessages(report_fit(strata_fit(), withr::local_tempfile(fileext = ".html")))
  ))
  expect_equal(suppressMessages(update(fit))$draws, fit$draws)
})

test_that("strata refuse what they would absorb, and what they cannot predict", {
  strata <- field_strata(c("id", "block"))
  expect_refusal(strata_fit(y ~ x + block), "data say of block")
  expect_refusal(strata_fit(y ~ x + I(x + block)), "repeats the other")
  expect_refusal(strata_fit(field = strata + field_leroux()), "data say of leroux")
  expect_refusal(strata_fit(cbind(y, 99) ~ x, family = binomial()), "cannot take this")
  expect_refusal(strata_fit(field = field_strata("week")), "week")
  expect_refusal(strata_fit(data = transform(strata_data(), y = 0)), "No stratum")
  expect_refusal(strata_fit(data = within(strata_data(), block[4] <- NA)), "block")
  expect_refusal(field_strata(c("id", "id")), "different columns")
  expect_refusal(field_strata(), "columns")
  expect_refusal(strata_fit(field = strata + field_strata("day")), "only one")
  expect_refusal(cross_validate(strata_fit(), cores = 1), "could then be anything")
  new <- data.frame(id = "a", day = 3, block = 7, x = 0)
  expect_refusal(predict(strata_fit(), new), "had no response")
})

test_that("a factor for the period loses the level that has no lags", {
  data <- transform(strata_data(), period = paste("day", 10 + day))
  data$before <- data$x[match(paste(data$id, data$day - 1), paste(data$id, data$day))]
  data$y <- data$y + 20
  model <- glm(y ~ x + before + factor(day), poisson, data)
  for (right in c("factor(day)", "period")) {
    formula <- reformulate(c("lagged(x, 0:1)", right), "y")
    fit <- strata_fit(formula, field_none(), method = "laplace", data = data)
    expect_lt(max(abs(coef(fit) - coef(model)) / sqrt(diag(vcov(model)))), 0.1)
    expect_identical(nrow(relative_risk(fit)), 23L)
    expect_true(all(is.finite(suppressMessages(predict(fit, data))$estimate)))
  }
})

test_that("lags are counted within summers that lie years apart", {
  data <- transform(strata_data(), day = as.Date("2006-06-01") + day + 2000 * block)
  fit <- strata_fit(y ~ lagged(x, 0:1), data = data)
  first <- data$day == ave(data$day, data$block, FUN = min)
  expect_identical(fit$design$panel$incomplete, which(first))
})
