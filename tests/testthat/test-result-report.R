test_that("loo and coda get the fit's draws", {
  skip_if_not_installed("loo")
  skip_if_not_installed("coda")
  fit <- patchy_fit()
  fit$effects$predictive <- NULL
  log_lik <- t(dpois(patchy_data()$y, t(predict(fit, summary = FALSE)), log = TRUE))
  log_lik <- log_lik[, -c(6, 10)]
  efficiency <- apply(exp(log_lik), 2, function(values) {
    posterior::ess_basic(matrix(values, ncol = 2), split = FALSE) / 400
  })
  suppressWarnings({
    expect_equal(waic(fit)$estimates, loo::waic(log_lik)$estimates)
    expect_equal(loo(fit)$estimates, loo(log_lik, r_eff = efficiency)$estimates)
    expect_s3_class(lapply(list(fit), loo)[[1]], "psis_loo")
  })
  expect_equal(c(as.mcmc.list(fit)[[2]][, "x"]), unname(fit$draws[, 2, "x"]))
})

test_that("the tidiers agree with the other methods", {
  fit <- patchy_fit()
  expect_equal(tidy(fit)$conf.low, unname(confint(fit)[, 1]))
  expect_equal(tidy(fit, exponentiate = TRUE)$estimate[2], mean(exp(fit$draws[, , "x"])))
  expect_equal(glance(fit)$nobs, 10)
  expect_equal(augment(fit, patchy_data())$.resid, patchy_data()$y - fitted(fit))
  expect_refusal(augment(fit, patchy_data()[12:1, ]), "same order")
})

test_that("a comparison takes a glm, and flags other responses", {
  fit <- patchy_fit()
  plain <- glm(fit$formula, quasipoisson(), patchy_data())
  table <- compare_fits(plain, BYM = fit, increment = c(x = 2))
  expect_equal(table$model, c("plain", "BYM"))
  expect_equal(table$lower[1], exp(2 * confint.default(plain)["x", 1]))
  expect_equal(table$estimate[2], mean(exp(2 * fit$draws[, , "x"])))
  totals <- rowsum(cbind(plain$y, fitted(plain)), patchy_data()$id[-c(6, 10)])
  z <- scale((totals[, 1] - totals[, 2]) / sqrt(totals[, 2]))
  w <- patchy_weights()[rownames(totals), rownames(totals)]
  expect_equal(table$moran[1], 5 / sum(w) * sum(z * w %*% z) / sum(z^2))
  expect_output(print(table), "x \\(per 2\\) +DIC")
  expect_s3_class(plot(table), "ggplot")
  expect_warning(other <- compare_fits(fit, positional_fit()), "differ")
  expect_output(print(other), "NOT comparable")
  expect_refusal(compare_fits(fit, 3), "Model 2")
  expect_equal(compare_fits(glm(y ~ 1, poisson(), patchy_data()))$term, NA_character_)
})
