test_that("update() equals a fresh fit, without the objects of the call", {
  fit <- patchy_fit()
  quietly <- function(...) suppressMessages(update(fit, ...))
  expect_equal(quietly()$draws, fit$draws)
  squared <- y ~ offset(log(e)) + x + I(x^2)
  expect_equal(quietly(. ~ . + I(x^2))$draws, patchy_fit_of(squared)$draws)
  expect_equal(
    quietly(field = field_iid())$draws, patchy_fit_of(fit$formula, field_iid())$draws
  )
  expect_refusal(quietly(. ~ . + urban), "Pass `data`")
  expect_refusal(quietly(feild = 1), "feild")
  expect_equal(suppressMessages(update(panel_fit()))$draws, panel_fit()$draws)
  expect_equal(update(positional_fit())$draws, positional_fit()$draws)
  rows <- patchy_data()
  fit$call$data <- quote(rows)
  expect_named(coef(quietly(. ~ . + urban)), c("(Intercept)", "x", "urban"))
})

test_that("held-out scores are those of a fit that lacks the responses", {
  scores <- cross_validate(panel_fit(), "period", summary = FALSE, seed = 1, cores = 1)
  data <- panel_data()
  held <- data$year == 2002
  blanked <- transform(data, y = ifelse(held, NA, y))
  refit <- panel_fit_of(field_st_adaptive(), data = blanked)
  mu <- predict(refit, summary = FALSE)[, held]
  expect_equal(scores$estimate[held], colMeans(mu))
  longer <- suppressMessages(update(refit, draws = 400))
  refit$design$y <- longer$design$y <- data$y
  expect_equal(scores$log_score[held], log_scores(refit, which(held)))
  # With enough draws near the response, the score is the plain mean of the likelihood.
  row <- which(held)[3]
  mu <- predict(longer, summary = FALSE)[, row]
  expect_equal(log_scores(longer, row), log(mean(dpois(data$y[row], mu))))

  rows <- cross_validate(patchy_fit(), folds = 2, summary = FALSE, seed = 1, cores = 1)
  expect_true(all(tapply(rows$fold, rows$area, function(x) all(x == x[1]))))
  total <- cross_validate(patchy_fit(), folds = 2, seed = 1, cores = 1)
  expect_equal(total$rmse, sqrt(mean((patchy_data()$y[rows$row] - rows$estimate)^2)))
  expect_refusal(cross_validate(patchy_fit(), "period"), "only one period")
  expect_refusal(cross_validate(patchy_fit(), folds = 9), "folds")
})
