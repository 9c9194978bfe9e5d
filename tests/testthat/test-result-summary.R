test_that("the tables agree with the posterior package", {
  fit <- patchy_fit()
  report <- summary(fit, level = 0.9)
  reference <- suppressWarnings(posterior::summarise_draws(as_draws(fit)))
  columns <- c("mean", "sd", "q5", "q95", "rhat", "ess_bulk", "ess_tail")
  expect_identical(rownames(report$coefficients), c("(Intercept)", "x"))
  expect_setequal(rownames(report$hyperparameters), c("tau2", "sigma2"))
  expect_equal(
    unlist(rbind(report$coefficients, report$hyperparameters), use.names = FALSE),
    unlist(lapply(reference[columns], as.numeric), use.names = FALSE)
  )
})

test_that("the reports describe the model, the data and the priors", {
  fit <- patchy_fit()
  expect_output(expect_invisible(print(fit)), "12 rows .2 without a response., 7 areas")
  text <- capture_output(print(summary(fit, level = 0.9)))
  parts <- c(
    "y ~ offset(log(e)) + x", "Poisson, log link", fit$field$label, "7 edges",
    "2 chains of 200 draws", format(fit$coef_prior), "sigma2", "95%", "DIC", "WAIC"
  )
  for (part in parts) expect_match(text, part, fixed = TRUE)
  expect_output(print(fit, digits = 6), as.character(signif(coef(fit)[["x"]], 6)))
  expect_refusal(print(fit, digits = 0), "digits")
})

test_that("a fit without hyperparameters prints no table for them", {
  expect_false(grepl("Hyperpar", capture_output(print(summary(glasgow_plain_fit())))))
})

test_that("a converged fit says so", {
  expect_true(summary(glasgow_lcar_fit())$converged)
  expect_output(print(glasgow_lcar_fit()), "Converged: ")
})

test_that("a short run says what to do", {
  for (draws in c(4, 20)) {
    fit <- patchy_fit_of(y ~ offset(log(e)) + x, chains = 1, draws = draws)
    expect_false(summary(fit)$converged)
    expect_output(print(fit), "NOT converged")
    expect_match(summary(fit)$verdict, "draws = 1000", all = FALSE)
  }
})

test_that("the verdict names the parameter whose chains disagree", {
  fit <- glasgow_lcar_fit()
  fit$draws[, 1, "jsa"] <- fit$draws[, 1, "jsa"] + 1
  verdict <- summary(fit)$verdict
  expect_match(verdict, "not mixed for jsa (", fixed = TRUE, all = FALSE)
  expect_match(verdict, "raise `warmup`", all = FALSE)
})
