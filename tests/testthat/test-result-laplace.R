printed <- function(x) {
  paste(utils::capture.output(print(x)), collapse = " ")
}

test_that("a Laplace fit reports its approximation, and no chain diagnostics", {
  fit <- panel_fit()
  for (text in c(printed(fit), printed(summary(fit)))) {
    expect_match(text, "integration points?, 400 independent draws")
    expect_false(grepl("R-hat|ESS|chain|warm-up", text))
  }
  expect_true(all(is.na(summary(fit)$coefficients$rhat)))
  expect_true(summary(fit)$converged)
  fit$approximation$skewness <- 1
  expect_false(summary(fit)$converged)
  expect_match(printed(fit), "POOR.*skewed.*mcmc")
})

test_that("an adaptive fit reports its steps and how they ended", {
  fit <- panel_fit()
  steps <- adaptive_steps(fit)
  expect_identical(steps$edges + steps$removed, rep(49L, nrow(steps)))
  expect_identical(unique(steps$end), "fixed point")
  removed <- sum(boundaries(fit)$probability)
  expect_equal(steps$removed[steps$chosen], removed)
  expect_match(printed(summary(fit)), paste(removed, "of 49 edges removed"))
  for (end in c("fixed point", "cycle", "cap")) {
    fit$field$adaptation$end <- end
    expect_match(summary(fit)$verdict, paste0(end, ".*ignore uncertainty"), all = FALSE)
  }
  expect_refusal(adaptive_steps(patchy_fit()), "not adaptive")
})
