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
