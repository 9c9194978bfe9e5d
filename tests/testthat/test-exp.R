test_that("the vector exponential is accurate on both paths", {
  withr::local_seed(1)
  x <- c(0, runif(5000, -700, 700), rnorm(5000), 1e-300, -1e-20)
  portable <- callr::r(
    \(x) lcar:::cpp_exp(x), list(x), env = c(callr::rcmd_safe_env(), LCAR_PORTABLE = "1")
  )
  expect_false(portable$avx2)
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
  withr::local_seed(1)
  x <- c(exp(runif(5000, -700, 700)), runif(5000, 0.5, 2), 1 + 10^(-15:-1), sqrt(2))
  portable <- callr::r(
    \(x) lcar:::cpp_exp(x), list(x), env = c(callr::rcmd_safe_env(), LCAR_PORTABLE = "1")
  )
  for (value in list(portable$log, cpp_exp(x)$log)) {
    expect_lt(max(abs(value / log(x) - 1)), 3 * .Machine$double.eps)
  }
  expect_identical(cpp_exp(c(0, 1, Inf))$log, c(-Inf, 0, Inf))
  expect_true(all(is.nan(cpp_exp(c(-1, -Inf, NaN))$log)))
})
