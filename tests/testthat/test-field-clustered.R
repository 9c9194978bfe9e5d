test_that("chains from dispersed starts agree on Glasgow", {
  skip_unless_full()
  table <- diagnose_fit(without_note("max_delta", glasgow_fit(field_clustered(5))))
  expect_equal(
    table$variable, c("(Intercept)", "pm10", "jsa", "tau2", "rho", "delta", "occupied")
  )
  expect_lte(max(table$rhat), 1.01)
})

test_that("every chain finds steps that the smooth effects could have taken up", {
  withr::local_seed(1)
  cells <- expand.grid(1:12, 1:12)
  class <- (cells[[1]] > 8 & cells[[2]] > 4) - (cells[[1]] < 5 & cells[[2]] < 8)
  data <- data.frame(y = rpois(144, 200 * exp(1.5 * class)))
  w <- unname(as.matrix(dist(cells)) == 1) + 0
  fit <- fit_car(y ~ 1, data, w, field_clustered(3), draws = 200, seed = 1)
  expect_lt(max(colMeans(fit$draws[, , "tau2"])), 0.02)
  expect_equal(colMeans(fit$effects$classes), class + 2)
})

test_that("the clustered field gives the same draws on any number of cores", {
  fit <- function(cores) {
    without_note("max_delta", fit_car(
      y ~ x, patchy_data()[1:7, ], unname(patchy_weights()), field_clustered(),
      draws = 50, cores = cores, seed = 1
    ))
  }
  expect_identical(fit(1)$draws, fit(2)$draws)
})

test_that("the clustered field checks its arguments and refuses Laplace", {
  expect_refusal(field_clustered(1), "`groups`")
  expect_refusal(field_clustered(intercept_sd = 0), "`intercept_sd`")
  expect_refusal(patchy_fit_of(y ~ x, field_clustered(), method = "laplace"), "discrete")
})
