test_that("every format holds the draws, chain by chain", {
  fit <- patchy_fit()
  formats <- list(
    draws_array = as_draws_array, draws_df = as_draws_df, draws_list = as_draws_list,
    draws_matrix = as_draws_matrix, draws_rvars = as_draws_rvars
  )
  for (format in names(formats)) {
    draws <- formats[[format]](fit)
    expect_s3_class(draws, format)
    expect_equal(unclass(as_draws_array(draws)), fit$draws, ignore_attr = TRUE)
    expect_identical(posterior::variables(draws), dimnames(fit$draws)[[3]])
    expect_identical(posterior::nchains(formats[[format]](fit, effects = TRUE)), 2L)
  }
  expect_identical(as_draws(fit), as_draws_array(fit))
})

test_that("effects are named by area and stay with their own iteration", {
  fit <- glasgow_lcar_fit()
  draws <- as_draws_df(fit, effects = TRUE)
  chain <- (fit$effects$draw - 1) %/% nrow(fit$draws) + 1
  expect_equal(draws$.chain, chain)
  expect_equal(draws$pm10, as.vector(fit$draws[, , "pm10"])[fit$effects$draw])
  row <- glasgow_2011()[40, ]
  eta <- draws[["(Intercept)"]] + row$pm10 * draws$pm10 + row$jsa * draws$jsa +
    draws[[paste0("phi[", row$zone, "]")]]
  expect_equal(mean(row$expected * exp(eta)), fitted(fit)[[40]], tolerance = 0.03)
})

test_that("every format gives an area the same effect", {
  fit <- patchy_fit()
  total <- Reduce(`+`, fit$effects$values)[, match("e", fit$graph$ids)]
  expect_equal(as_draws_df(fit, effects = TRUE)[["phi[e]"]], total)
  phi <- as_draws_rvars(fit, effects = TRUE)$phi
  expect_equal(as.vector(posterior::draws_of(phi["e"])), total)
})

test_that("rvars keep numeric identifiers and bracketed terms as names", {
  data <- patchy_data()
  data$id <- 36000 + match(data$id, letters)
  weights <- patchy_weights()
  dimnames(weights) <- list(36001:36007, 36001:36007)
  fit <- short_fit(y ~ offset(log(e)) + cut(x, c(-2, 0, 2)), data, weights, area = "id")
  draws <- as_draws_rvars(fit, effects = TRUE)
  expect_named(draws$phi, as.character(36001:36007))
  expect_identical(names(draws)[1:2], names(coef(fit)))
})

test_that("effects are refused where there are none", {
  expect_refusal(as_draws(glasgow_plain_fit(), effects = TRUE), "no random effects")
  expect_refusal(as_draws(patchy_fit(), effects = "yes"), "effects.*TRUE or FALSE")
})

test_that("rounding a large fit's effects shrinks its file, and shows in no result", {
  exact <- glasgow_lcar_fit()
  fit <- unserialize(serialize(exact, NULL))
  round_effects(fit, least = 0)
  size <- function(fit) length(memCompress(serialize(fit$effects, NULL)))
  expect_lt(size(fit) / size(exact), 0.3)
  draws <- log_risk_draws(exact)
  errors <- abs(log_risk_draws(fit) - draws) / rep(column_sds(draws), each = nrow(draws))
  expect_lt(max(errors), 1 / 30)
  expect_lt(max(abs(area_risk(fit)$exceedance - area_risk(exact)$exceedance)), 0.01)
})
