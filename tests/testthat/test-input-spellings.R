spelt_runs <- list(
  c("2007-08", "2008-09", "2009-10", "2010-11"),
  c("1998/99", "1999/00", "2000/01", "2001/02"),
  c("98/99", "99/00", "00/01", "01/02"), paste0("FY", 2007:2010, "-", 2008:2011),
  paste0(2007:2010, "\u2013", c("08", "09", "10", "11")),
  c("2001-03", "2002-04", "2003-05", "2004-06"),
  paste0(2000 + 3 * 0:3, " to ", 2002 + 3 * 0:3),
  c("2007-11", "2007-12", "2008-01", "2008-02"),
  c("2007M11", "2007M12", "2008M01", "2008M02"),
  c("11/2007", "12/2007", "01/2008", "02/2008"),
  c("Nov-07", "Dec-07", "Jan-08", "Feb-08"),
  paste(c("APRIL", "MAY", "JUNE", "JULY"), 2007),
  c("2007Q3", "2007Q4", "2008Q1", "2008Q2"),
  c("q3 2007", "q4 2007", "q1 2008", "q2 2008"),
  c("2007 H1", "2007 H2", "2008 H1", "2008 H2"),
  c("2007/08 Q3", "2007/08 Q4", "2008/09 Q1", "2008/09 Q2"),
  c("2015-W52", "2015-W53", "2016-W01", "2016-W02"),
  c("30/11/2007", "31/12/2007", "31/01/2008", "29/02/2008"),
  c("01/11/2007", "01/12/2007", "01/01/2008", "01/02/2008"),
  c("28 Feb 2008", "29 Feb 2008", "01 Mar 2008", "02 Mar 2008"),
  paste("wave", 8:11), paste0("Y", 2007:2010)
)

test_that("every spelling is ordered, has its gaps filled and is continued", {
  for (run in spelt_runs) {
    given <- run[c(4, 1, 2)]
    for (values in list(given, factor(given), factor(given, run[-3]))) {
      messages <- said(linked <- link_periods(values, "period", TRUE))
      periods <- as.character(linked$periods)
      if (periods[1] == run[4]) periods <- rev(periods)
      expect_identical(periods, run)
      expect_identical(as.character(linked$periods[linked$period]), given)
      expect_match(messages, run[3], fixed = TRUE)
    }
    expect_identical(step_positions(run[4:1], run[1:2], "period", "newdata"), 4:1)
    expect_identical(lag_periods(run[1:2], 2, "period"), run[3:4])
  }
})

test_that("month names have gaps, and other levels keep their order", {
  periods <- function(values) {
    as.character(suppressMessages(link_periods(values, "period", TRUE))$periods)
  }
  winter <- c("Nov", "Dec", "Feb")
  expect_identical(periods(factor(winter, winter)), c("Nov", "Dec", "Jan", "Feb"))
  expect_identical(periods(factor(month.name[-5])), month.name)
  bands <- c("0-4", "5-14", "15-44")
  for (levels in list(bands, paste("dose", c(1, 5, 50)), c("t3", "t1", "t2"))) {
    expect_identical(periods(factor(levels, levels)), levels)
  }
  seasons <- factor(c("2007 spring", "2007 summer", "2008 spring"))
  expect_match(said(link_periods(seasons, "period", TRUE)), "consecutive")
  expect_link_error(periods(c("01/02/2007", "03/04/2007", "05/06/2007")), "order")
  expect_link_error(periods(c("2014-W52", "2014-W53", "2015-W01")), "order")
})

test_that("tables are matched across spellings, but not across kinds of period", {
  expect_identical(
    match_times(c("2008/09", "2001/02"), c("2007-08", "2008-09")), c(2L, NA)
  )
  expect_identical(match_times("Feb 2008", c("2008-01", "2008-02")), 2L)
  expect_identical(match_times("2008-09", 2007:2009), NA_integer_)
})

test_that("periods under another name are never pooled unseen", {
  data <- rbind(ring_data(2007), ring_data(2008))
  cells <- transform(data[c("id", "year")], no2 = cos(1:80))
  draws <- merge(cells, data.frame(draw = 1:2))
  makers <- list(
    function(names) exposure_within(setNames(cells, names), "no2"),
    function(names) exposure_fixed(setNames(cells, names)),
    function(names) {
      exposure_uncertain(setNames(draws, c(names, "draw")), "no2", method = "impute")
    }
  )
  for (make in makers) {
    fit_of <- function(name, time = "year", rows = data) {
      ring_fit(data = rows, time = time, exposure = make(c("id", name, "no2")))
    }
    expect_match(said(fit <- fit_of("YEAR")), "YEAR.*matched to year")
    expect_identical(fit$design$x, fit_of("year")$design$x)
    for (name in c("yr", "jahr")) expect_link_error(fit_of(name), name, 'time = "year"')
    expect_link_error(fit_of("year", NULL), 'time = "year"')
  }
  expect_warning(ring_fit(exposure = exposure_within(cells, "no2")), "several periods")
})
