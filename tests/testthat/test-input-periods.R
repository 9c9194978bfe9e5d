# `given` must be the elements `period` of the periods `all`.
expect_periods <- function(all, period, given = all[period]) {
  linked <- suppressMessages(link_periods(given, "when", regular = TRUE))
  expect_equal(linked$periods, all)
  expect_identical(class(linked$periods), class(all))
  expect_identical(linked$period, as.integer(period))
}

date_steps <- function(from, by) {
  seq(as.Date(from), by = by, length.out = 5)
}

gappy <- c(5, 1, 3, 4, 1)

test_that("numbers keep their step and their gaps", {
  expect_periods(2001:2005, gappy)
  expect_periods(seq(1990, 2010, 5), gappy)
  expect_periods(2007 + 0:4 / 12, gappy)
  expect_periods(1:5 / 10, c(3, 3, 1, 2, 5), c(0.3, 0.1 + 0.2, 0.1, 0.2, 0.5))
  expect_periods(1:6, c(1, 3, 6))
  expect_periods(2011, c(1, 1))
})

test_that("dates are counted in days or in months", {
  for (by in c("day", "week", "month", "quarter", "year")) {
    expect_periods(date_steps("2020-01-15", by), gappy)
  }
  expect_periods(date_steps("2020-02-01", "month") - 1, gappy)
  expect_periods(date_steps("2021-06-01", "month")[1:4] - 1, c(1, 3, 4))
  expect_periods(date_steps("2021-06-01", "month") - 1, gappy)
  thirtieths <- as.Date(c("2021-01-30", "2021-02-28", "2021-03-30", "2021-04-30"))
  expect_periods(thirtieths, c(1, 3, 4))
})

test_that("date-times are regular across a change of the clocks", {
  london <- function(text) as.POSIXct(text, tz = "Europe/London")
  expect_periods(london(paste(date_steps("2021-03-26", "day"), "12:00")), gappy)
  months <- london(format(date_steps("2021-01-01", "month")))
  expect_periods(months, gappy)
  expect_periods(months, gappy, as.POSIXlt(months[gappy]))
  expect_periods(london("2021-03-27 23:00") + 3600 * 0:4, gappy)
})

test_that("a factor's unused inner levels are gaps, and its outer ones are dropped", {
  given <- factor(c("May", "Feb", "Mar"), month.abb)
  expect_periods(factor(month.abb[2:5], month.abb[2:5]), c(4, 1, 2), given)
  expect_periods(ordered(month.abb, month.abb), c(12, 1))
  expect_periods(factor(2001:2005), c(1, 3, 5))
  expect_periods(factor(2001:2005), gappy, factor(2000 + gappy))
})

test_that("text is read as numbers or ISO dates, and stays text", {
  expect_periods(as.character(8:12), gappy)
  expect_periods(c("0.5", "1", "1.5", "2", "2.5"), gappy)
  expect_periods(format(date_steps("2020-11-01", "week")), gappy)
  expect_periods(format(date_steps("2020-11-01", "month"), "%Y-%m"), gappy)
})

test_that("gaps are reported, and unusable times refused", {
  link <- function(values) link_periods(values, "when", regular = TRUE)
  expect_message(link(c(2001, 2002, 2004)), "2003", class = "lcar_message")
  expect_silent(link(c(2000, 2005, 2010)))
  expect_refusal(link(c(1, 2, pi)), "not evenly spaced")
  expect_refusal(link(as.Date(c("2020-01-01", "2020-02-03", "2020-07-19"))), "evenly")
  expect_refusal(link(c("spring", "summer")), "is text")
  expect_refusal(link(c(1, NA, Inf)), "rows 2, 3")
  expect_refusal(link(list(1, 2)), "numbers, dates or a factor")
})

test_that("a field that is constant in time takes any times, in order", {
  link <- function(values) link_periods(values, "when", regular = FALSE)
  expect_identical(link(c(pi, 1, 2)), list(periods = c(1, 2, pi), period = c(3L, 1:2)))
  expect_identical(link(c("10", "9"))$periods, c("9", "10"))
})

test_that("row order, the type of time and rows without a count change no draw", {
  data <- panel_data()
  variants <- list(
    data[order(data$x), ],
    transform(data, year = as.Date(paste0(year, "-06-30"))),
    rbind(data, data.frame(id = "c", year = 2001L, x = 2, e = 100, y = NA))
  )
  for (variant in variants) {
    fit <- panel_fit_of(field_st_adaptive(), data = variant)
    expect_identical(fit$draws, panel_fit()$draws)
    kept <- c("draw", "values", "levels")
    expect_identical(fit$effects[kept], panel_fit()$effects[kept])
  }
})
