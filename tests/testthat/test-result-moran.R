test_that("the statistic equals spdep's", {
  skip_if_not_installed("spdep")
  fit <- glasgow_plain_fit()
  rows <- match(attr(glasgow_neighbours, "region.id"), glasgow_2011()$zone)
  weights <- spdep::nb2listw(glasgow_neighbours, style = "B")
  reference <- spdep::moran(residuals(fit)[rows], weights, 271, spdep::Szero(weights))
  test <- moran_test(fit, permutations = 999)
  expect_named(test, c("statistic", "p_value"))
  expect_equal(test$statistic, reference$I)
  expect_lt(test$p_value, 0.01)
  expect_gte(test$p_value, 1 / 1000)
})

test_that("a patchy map gives the statistic and p-values of full enumeration", {
  fit <- patchy_fit()
  data <- na.omit(cbind(patchy_data(), mu = fitted(fit)))
  mu <- tapply(data$mu, data$id, sum)
  z <- as.vector(scale((tapply(data$y, data$id, sum) - mu) / sqrt(mu)))
  weights <- patchy_weights()[names(mu), names(mu)]
  moran <- function(z) 5 / sum(weights) * sum(weights * outer(z, z)) / sum(z^2)
  orders <- as.matrix(expand.grid(rep(list(1:5), 5)))
  orders <- orders[apply(orders, 1, anyDuplicated) == 0, ]
  excess <- round(apply(orders, 1, function(order) moran(z[order])) - moran(z), 10)
  exact <- c(greater = mean(excess >= 0), less = mean(excess <= 0))
  exact[["two.sided"]] <- min(1, 2 * exact)
  for (alternative in names(exact)) {
    test <- moran_test(fit, 20000, alternative, seed = 1)
    expect_equal(test$statistic, moran(z))
    expect_lt(abs(test$p_value - exact[[alternative]]), 0.03)
  }
})

test_that("a seed repeats the test and leaves the random stream alone", {
  fit <- patchy_fit()
  withr::local_seed(10)
  before <- .Random.seed
  test <- moran_test(fit, 999, seed = 3)
  expect_identical(.Random.seed, before)
  expect_identical(withr::with_seed(3, moran_test(fit, 999)), test)
  rm(".Random.seed", envir = globalenv())
  expect_identical(moran_test(fit, 999, seed = 3), test)
  expect_false(exists(".Random.seed", globalenv()))
})

test_that("an undefined test and bad arguments are refused", {
  apart <- subset(patchy_data(), id %in% c("a", "e", "g"))
  fit <- patchy_fit_of(y ~ offset(log(e)), field_none(), data = apart)
  expect_refusal(moran_test(fit), "no two neighbours")
  expect_refusal(moran_test(patchy_fit(), permutations = 0), "permutations")
  expect_refusal(moran_test(patchy_fit(), alternative = "both"), "alternative")
  expect_refusal(moran_test(patchy_fit(), seed = "a"), "seed")
})
