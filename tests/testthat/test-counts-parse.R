expect_ranges <- function(x, lower, upper) {
  testthat::expect_identical(as.matrix(x), cbind(lower, upper))
}

test_that("every published form is read", {
  text <- c("12", " 1,234 ", "1\u00a0234", "7.0", "<5", "<= 4", "\u22644", "1,000-1,999")
  expect_ranges(
    parse_counts(text),
    c(12, 1234, 1234, 7, 0, 0, 0, 1000), c(12, 1234, 1234, 7, 4, 4, 4, 1999)
  )
  text <- c(">100", ">=100", "\u2265100", "100+", "1-4", "1 \u2013 4", "1 to 4", NA)
  expect_ranges(
    parse_counts(factor(text)),
    c(101, 100, 100, 100, 1, 1, 1, NA), c(rep(Inf, 4), 4, 4, 4, NA)
  )
  expect_ranges(parse_counts(c(1e5, NA)), c(1e5, NA), c(1e5, NA))
  expect_ranges(parse_counts(c("<5", "0"), lowest = 1), c(1, 0), c(4, 0))
  expect_ranges(parse_counts("1.200", big_mark = "."), 1200, 1200)
  expect_length(parse_counts(character()), 0)
  expect_identical(parse_counts("<5", trials = 9), censored(0, 4, 9))
  expect_identical(parse_counts(censored(0, 4, 9)), censored(0, 4, 9))
})

test_that("a mark takes its range from the user alone", {
  expect_link_error(parse_counts(c("3", "*", "*")), "rows 2, 3", "suppressed = c(1, 4)")
  expect_ranges(parse_counts(c("3", "*"), c(1, 4)), c(3, 1), c(3, 4))
  expect_ranges(parse_counts(c(8, -1), c(1, 4), marks = "-1"), c(8, 1), c(8, 4))
  expect_ranges(
    parse_counts(c("", "*"), list(c(1, 4), c(0, 0)), c("*", "")), c(0, 1), c(0, 4)
  )
  for (bad in list(4, c(4, 1), c(NA, 4), c(0.5, 4), "1-4", list(x = c(1, 4)))) {
    expect_refusal(parse_counts("*", bad), "`suppressed`")
  }
})

test_that("blanks are missing, with a message unless the user said so", {
  expect_message(counts <- parse_counts(c("1", " ")), "blank in row 2")
  expect_identical(is.na(counts), c(FALSE, TRUE))
  expect_silent(parse_counts(c("", ".."), na = c("", "..")))
})

test_that("unreadable and ambiguous entries are named with their rows", {
  unreadable <- c("1.234", "1.000", "1,23", "0,123", "2.5", "-3", "01-Apr", "{x}", "-")
  for (text in c(unreadable, "5-1", "<0", "1-2-3", "5%")) {
    expect_link_error(parse_counts(c("1", text)), "row 2", text)
  }
  expect_link_error(parse_counts(c("1", "\xff")), "row 2")
  expect_link_error(parse_counts(c(1, 2.5, 3)), "row 2", "not rates")
  expect_refusal(parse_counts(data.frame(y = "1")), "one column")
})
