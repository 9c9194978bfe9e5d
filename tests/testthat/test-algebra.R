test_that("products of tall matrices are R's own, whatever their shapes", {
  withr::local_seed(1)
  random <- function(rows, columns) matrix(rnorm(rows * columns), rows, columns)
  for (rows in c(1, 15, 16, 530, 2048, 4500)) {
    for (columns in list(c(0, 2), c(3, 0), c(1, 1), c(3, 5), c(9, 4), c(17, 11))) {
      x <- random(rows, columns[1])
      other <- random(rows, columns[2])
      right <- random(columns[1], columns[2])
      weight <- runif(rows)
      centre <- rnorm(columns[1])
      centred <- sweep(x, 2, centre)
      expect_equal(cpp_crossprod(x, other, weight), crossprod(x, weight * other))
      expect_equal(cpp_crossprod(x, x, 1), crossprod(x))
      expect_equal(cpp_product(x, right, centre), centred %*% right)
      expect_equal(crossprod(cpp_fewer_rows(x, centre)), crossprod(centred))
    }
  }
})

test_that("fewer rows keep a column that others nearly repeat", {
  withr::local_seed(1)
  x <- matrix(rnorm(15000), ncol = 3)
  x[, 3] <- x[, 1] + 1e-9 * x[, 3]
  last <- function(x) abs(qr.R(qr(x, tol = 0))[3, 3]) * 1e9
  expect_equal(last(cpp_fewer_rows(x, 0)), last(x), tolerance = 1e-5)
})

test_that("a sparse product is the dense one", {
  withr::local_seed(1)
  sparse <- matrix(rnorm(42) * (runif(42) < 0.3), 6)
  x <- matrix(rnorm(35), 5)
  at <- which(sparse != 0, arr.ind = TRUE)
  expect_equal(
    cpp_sparse_tcrossprod(x, 6, at[, 1], at[, 2], sparse[at]), tcrossprod(x, sparse)
  )
})

test_that("keys are matched as match() does, with few gaps or many", {
  withr::local_seed(1)
  for (spread in c(30, 1e9)) {
    for (missing in list(NULL, NA)) {
      known <- c(sample(spread, 40, replace = TRUE) - 5, missing)
      keys <- c(sample(known, 20), -20:50, NA, 1e12)
      expect_identical(
        cpp_match_keys(keys, known, c(0, 2)),
        cbind(match(keys, known, incomparables = NA), match(keys - 2, known, incomparables = NA))
      )
    }
  }
})
