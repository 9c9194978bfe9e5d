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
        matrix(match(c(keys, keys - 2), known, incomparables = NA), ncol = 2)
      )
    }
  }
})

test_that("the quick exponential is exp(), at its extremes too", {
  withr::local_seed(1)
  x <- matrix(rnorm(6000, 0, 30), 3, dimnames = list(letters[1:3], NULL))
  expect_equal(cpp_quick_exp(x) / exp(x), x^0, tolerance = 1e-15)
  extremes <- c(a = -Inf, -800, -720, 0, 709.5, 800, Inf, NaN, NA)
  expect_identical(cpp_quick_exp(extremes), exp(extremes))
})

test_that("a long panel's factor grows in step with its periods, and is still right", {
  withr::local_seed(1)
  panel <- function(periods) {
    path <- function(size) abs(outer(1:size, 1:size, `-`)) <= 1
    map <- kronecker(path(7), diag(7)) + kronecker(diag(7), path(7)) > 0
    links <- which(kronecker(path(periods), map) > 0, arr.ind = TRUE)
    links <- links[links[, 1] < links[, 2], ]
    list(size = 49 * periods, from = links[, 1], to = links[, 2])
  }
  entries <- function(periods) cpp_factor_cost(panel(periods), 1e9)[[1]]
  expect_lt(entries(48) / entries(24), 2.1)

  graph <- panel(20)
  links <- cbind(graph$from, graph$to)
  q <- diag(runif(graph$size, 15, 16))
  q[links] <- q[links[, 2:1]] <- runif(nrow(links), -1, 1)
  inverse <- chol2inv(chol(q))
  expect_equal(
    cpp_selected_inverse(graph, diag(q), q[links]), c(diag(inverse), inverse[links]),
    tolerance = 1e-10
  )
})
