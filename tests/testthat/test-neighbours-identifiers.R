test_that("numbers are written in full, however they are stored", {
  numbers <- c(1e5, 1.2e10, 7, 360610001001000)
  text <- c("100000", "12000000000", "7", "360610001001000")
  expect_identical(area_ids(numbers), text)
  expect_identical(area_ids(factor(numbers[1:3])), text[1:3])
  expect_identical(area_ids(c(100000L, NA)), c("100000", NA))
  expect_identical(area_ids(c(-0, 1.5, NaN)), c("0", "1.5", NA))
  expect_identical(area_ids(c("007", "1E5", "")), c("007", "1E5", NA))
})

test_that("identifiers sort as numbers only when all of them are", {
  expect_identical(order_ids(c("10", "9", "09")), 3:1)
  expect_identical(order_ids(c("b", "C", "9", "10")), 4:1)
})

test_that("values of any type are matched", {
  ids <- c("5", "100000")
  expect_identical(match_areas(c(1e5, 5, 5), ids, "map"), c(2L, 1L, 1L))
  expect_identical(match_areas(factor(5, levels = 4:5), ids, "map"), 1L)
  latin1 <- iconv("caf\u00e9", "UTF-8", "latin1")
  expect_identical(match_areas(latin1, "caf\u00e9", "map"), 1L)
  expect_link_error(match_areas(list(5), ids, "map"), "`map` must be text")
})

test_that("an unknown identifier is named with its rows and argument", {
  expect_link_error(
    match_areas(c("a", "{x}", "{x}"), c("a", "b"), "history"),
    '`history` has area "{x}" (rows 2, 3)', "correct the identifiers"
  )
})

test_that("a near match is suggested and never used", {
  ids <- c("01001", "Leith", "caf\u00e9")
  expect_link_error(match_areas(1001, ids, "data"), '"01001" for "1001"')
  expect_link_error(match_areas("Leith ", ids, "data"), '"Leith" for "Leith "')
  expect_link_error(match_areas("LEITH", ids, "data"), '"Leith" for "LEITH"')
  expect_link_error(match_areas("cafe\u0301", ids, "data"), "Did you mean")
  expect_link_error(match_areas("01", c("1", "2"), "data"), '"1" for "01"')
  expect_identical(near_matches(c("1002", "Perth"), ids), rep(NA_character_, 2))
})
