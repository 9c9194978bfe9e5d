# Over both zones, the rates are 7 / 4000 for the young and 42 / 800 for the old.
two_zones <- function() {
  data.frame(
    zone = c("b", "a", "b", "a"), age = c("young", "young", "old", "old"),
    y = c(5, 2, 12, 30), n = c(3000, 1000, 300, 500)
  )
}

standardise <- function(data = two_zones(), ...) {
  expected_counts(data, "y", "n", "age", "zone", ...)
}

national_rates <- function() data.frame(age = c("old", "young"), rate = c(0.05, 0.001))

test_that("internal rates give the worked counts and poisson.test()'s interval", {
  result <- standardise(level = 0.9)
  expect_equal(
    result[1:4],
    data.frame(
      zone = c("a", "b"), observed = c(32, 17), expected = c(28, 21),
      sir = c(32 / 28, 17 / 21)
    )
  )
  exact <- poisson.test(17, 21, conf.level = 0.9)$conf.int
  expect_equal(c(result$lower[2], result$upper[2]), c(exact))
  crude <- expected_counts(two_zones(), "y", "n", NULL, "zone")
  expect_equal(crude$expected, 49 * c(1500, 3300) / 4800)
})

test_that("age-sex strata by period agree with a saturated glm()", {
  data <- expand.grid(age = 1:3, sex = c("f", "m"), zone = c(9, 10), year = 2001:2002)
  data$n <- 100 + 7 * (1:24)
  data$y <- (1:24)^2 %% 11 + 1
  for (by_period in c(FALSE, TRUE)) {
    stratum <- interaction(data$age, data$sex, data$year * by_period)
    reference <- fitted(glm(y ~ stratum + offset(log(n)), poisson, data))
    result <- expected_counts(
      data[24:1, ], "y", "n", c("age", "sex"), "zone", "year",
      by_period = by_period
    )
    expect_equal(result$expected, colSums(matrix(reference, 6)), tolerance = 1e-6)
    expect_equal(result$zone, c(9, 10, 9, 10))
  }
})

test_that("reference rates take any unit, and may change by period", {
  rates <- national_rates()
  expect_equal(standardise(rates = rates)$expected, c(26, 18))
  scaled <- transform(rates, rate = rate * 1e5, age = factor(age))
  expect_equal(standardise(rates = scaled, per = 1e5)$expected, c(26, 18))
  expect_warning(standardise(rates = scaled), "more cases than people")
  expect_equal(
    expected_counts(two_zones(), NULL, "n", "age", "zone", rates = rates),
    data.frame(zone = c("a", "b"), expected = c(26, 18))
  )
  years <- data.frame(year = 1:2)
  yearly <- transform(merge(rates, years), rate = rate * year)
  result <- standardise(merge(two_zones(), years), time = "year", rates = yearly)
  expect_equal(result$expected, c(26, 18, 52, 36))
})

test_that("suppressed and empty strata carry through to the totals", {
  data <- transform(two_zones(), y = parse_counts(c(NA, "1-4", "12", "30")))
  result <- standardise(data, rates = national_rates())
  expect_identical(result$observed, censored(c(31, NA), c(34, NA)))
  expect_identical(result$sir, c(NA_real_, NA))
  expect_equal(result$lower[1], poisson.test(31, 26)$conf.int[1])
  expect_equal(result$upper[1], poisson.test(34, 26)$conf.int[2])
  expect_link_error(standardise(data), "missing or censored in rows 1, 2")
  empty <- data.frame(zone = c("c", "d"), age = c("infant", "old"), y = 0, n = c(0, 40))
  result <- standardise(rbind(two_zones(), empty))
  expect_equal(result$expected[3:4], c(0, 2))
  expect_equal(result$upper[3:4], c(NA, -log(0.025) / 2))
  expect_equal(result$lower[4], 0)
})

test_that("bad strata and rates are refused by row", {
  data <- two_zones()
  rates <- national_rates()
  expect_link_error(standardise(transform(data, n = c(1, NA, -1, 1))), "rows 2, 3")
  expect_link_error(standardise(transform(data, n = c(0, 0, 1, 1))), "no population")
  expect_link_error(standardise(transform(data, age = c(1, 1, 2, NA))), "row 4")
  expect_link_error(standardise(rates = rates[1, ]), 'age "young" (rows 1, 2')
  expect_link_error(standardise(rates = rates[c(1, 2, 1), ]), "stratum in row 3")
  expect_link_error(standardise(rates = rates["age"]), "no column rate")
  expect_link_error(standardise(by_period = TRUE), "needs `time`")
  expect_link_error(standardise(per = 1e5), "`per`")
  expect_link_error(standardise(time = "zone"), "different columns")
})
