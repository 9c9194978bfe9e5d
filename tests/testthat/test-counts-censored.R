some_counts <- function() censored(c(12, 1, 100, NA), c(12, 4, Inf, NA))

expect_column_survives <- function(make) {
  text <- c("12", "1-4", "100+", "NA")
  expect_rows <- function(table, rows) {
    testthat::expect_s3_class(table$y, "lcar_censored")
    testthat::expect_identical(format(table$y), text[rows])
  }
  table <- make(id = 1:4, y = some_counts())
  expect_rows(table, 1:4)
  expect_rows(table[c(3, 1), ], c(3, 1))
  expect_rows(table[0, ], 0)
  expect_rows(subset(table, table$id > 2), 3:4)
  expect_rows(rbind(table, table[2, ]), c(1:4, 2))
  expect_rows(merge(table, make(id = c(5L, 3L, 2L), x = 1:3), all.y = TRUE), 2:4)
  expect_rows(as.data.frame(table), 1:4)
  testthat::expect_output(print(table), "100+", fixed = TRUE)
  testthat::expect_output(utils::str(table), "1-4")
}

test_that("censored columns survive in data frames, tibbles and data.tables", {
  expect_column_survives(data.frame)
  skip_if_not_installed("tibble")
  expect_column_survives(tibble::tibble)
  skip_if_not_installed("data.table")
  # data.table acts as a data frame inside a package that does not import it.
  outside <- expect_column_survives
  environment(outside) <- list2env(list(some_counts = some_counts), parent = globalenv())
  outside(data.table::data.table)
})

test_that("censored counts combine, sort and take assignments", {
  counts <- some_counts()
  expect_identical(order(counts), c(2L, 1L, 3L, 4L))
  expect_identical(c(counts[2], 1e5), censored(c(1, 1e5), c(4, 1e5)))
  expect_identical(unique(rep(counts[[2]], 3)), censored(1, 4))
  expect_identical(summary(counts), c(known = 1L, censored = 2L, missing = 1L))
  counts[1:2] <- c(NA, 3)
  counts[[4]] <- censored(5, 9)
  expect_identical(counts[, "upper"], c(NA, 3, Inf, 9))
  unseen <- censored(c(1, NA), c(4, NA), c(20, 30))
  expect_identical(is.na(unseen), c(FALSE, TRUE))
  expect_identical(unseen[, "trials"], c(20, 30))
})

test_that("ranges are never used as numbers", {
  counts <- some_counts()
  expect_refusal(counts < 5, "ranges")
  expect_refusal(max(counts), "ranges")
  expect_refusal(as.numeric(counts), "ranges")
  expect_identical(as.numeric(counts[1]), 12)
  data <- transform(patchy_data(), z = censored(urban, 4))
  expect_refusal(patchy_fit_of(y ~ z, data = data), "only the response")
})

test_that("impossible bounds are refused by row", {
  expect_link_error(censored(c(1, 5), 4), "above `upper` in row 2")
  expect_link_error(censored(c(1, NA), 4), "not both, in row 2")
  expect_link_error(censored(c(1, 3), 4, trials = 2), "below `lower` in row 2")
  expect_link_error(censored(1:3, 4:5), "length 1 or 3")
  expect_link_error(censored("<5"), "parse_counts")
})
