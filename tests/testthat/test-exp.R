inputs <- list(
  exp = withr::with_seed(1, c(0, runif(5000, -700, 700), rnorm(5000), 1e-300, -1e-20)),
  log = withr::with_seed(
    1, c(exp(runif(5000, -700, 700)), runif(5000, 0.5, 2), 1 + 10^(-15:-1), sqrt(2))
  ),
  draws = numeric(1000)
)

# The results for all the inputs, from one process without wide vector instructions.
on_portable_path <- fit_once(function() {
  callr::r(
    \(inputs) lapply(inputs, lcar:::cpp_exp), list(inputs),
    env = c(callr::rcmd_safe_env(), LCAR_PORTABLE = "1")
  )
})

test_that("the vector exponential is accurate on both paths", {
  x <- inputs$exp
  portable <- on_portable_path()$exp
  expect_equal(portable$lanes, 2)
  for (value in list(portable$value, cpp_exp(x)$value)) {
    expect_lt(max(abs(value / exp(x) - 1)), 3 * .Machine$double.eps)
  }
})

test_that("the vector exponential clamps its extremes and keeps NaN", {
  expect_equal(
    cpp_exp(c(-Inf, -1e9, 1e9, Inf, NaN))$value, exp(c(-708, -708, 709, 709, NaN))
  )
})

test_that("the vector logarithm is accurate on both paths, and at its extremes", {
  x <- inputs$log
  portable <- on_portable_path()$log
  for (value in list(portable$log, cpp_exp(x)$log)) {
    expect_lt(max(abs(value / log(x) - 1)), 3 * .Machine$double.eps)
  }
  expect_identical(cpp_exp(c(0, 1, Inf))$log, c(-Inf, 0, Inf))
  expect_true(all(is.nan(cpp_exp(c(-1, -Inf, NaN))$log)))
})

test_that("the vector log-gamma is accurate, whatever is left over from a whole vector", {
  withr::local_seed(1)
  for (size in c(1:9, 2000)) {
    x <- exp(runif(size, -12, 20))
    expect_lt(max(abs(cpp_exp(x)$log_gamma - lgamma(x)) / (1 + abs(lgamma(x)))), 1e-13)
  }
})

test_that("vector draws have their distributions, and are the same on both paths", {
  draws <- cpp_exp(numeric(1e6))
  z <- draws$normal
  expect_gt(ks.test(z, "pnorm")$p.value, 0.001)
  expect_gt(ks.test(draws$uniform, "punif")$p.value, 0.001)
  expect_gt(binom.test(sum(abs(z) > 3.5), 1e6, 2 * pnorm(-3.5))$p.value, 0.001)
  # Lags of 1, 8 and 256 pair two generators, one generator, and a sine with its cosine.
  for (lag in c(1, 8, 256)) {
    for (power in 1:2) {
      expect_lt(abs(cor(head(z, -lag)^power, tail(z, -lag)^power)), 4.5 / sqrt(1e6))
    }
  }
  portable <- on_portable_path()$draws
  expect_identical(portable$uniform, draws$uniform)
  expect_equal(portable$normal, z[1:1000], tolerance = 1e-13)
})
