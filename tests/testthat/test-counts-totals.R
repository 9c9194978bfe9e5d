strata_table <- function() {
  table <- expand.grid(
    age = c("0-14", "15-64", "65+"), sex = c("Female", "Male"), zone = c("a", "b", "c"),
    year = c("2001", "2002"), stringsAsFactors = FALSE
  )
  transform(table, people = sample(500:5000, 36), cases = rpois(36, 20))
}

# The sums of `table` over the columns named in `labels`, which take those labels.
margin <- function(table, labels) {
  table[names(labels)] <- labels
  aggregate(cbind(people, cases) ~ ., table, sum)
}

expected_of <- function(table, strata = c("age", "sex"), ...) {
  expected_counts(table, "cases", "people", strata, "zone", "year", ...)
}

test_that("any set of labelled margins is left out, in any order of rows", {
  withr::local_seed(1)
  for (round in swept(1:30, 10)) {
    table <- strata_table()
    labels <- list(
      age = sample(c("All ages", "ALL", "Total", ""), 1),
      sex = sample(c("Persons", "Both sexes", "all"), 1), zone = "Total",
      year = "All years"
    )
    margins <- lapply(1:3, function(k) margin(table, sample(labels, sample(3, 1))))
    full <- unique(do.call(rbind, c(list(table), margins)))
    strata <- sample(list(c("age", "sex"), "age"), 1)[[1]]
    messages <- said(found <- expected_of(full[sample(nrow(full)), ], strata))
    expect_match(messages, paste(nrow(full) - 36, "subtotal"))
    expect_equal(found, expected_of(table, strata))
  }
})

test_that("an export's total rows and closing notes are left out", {
  lines <- c(
    "Notes\tState\tYear\tDeaths\tPopulation", "\tA\t2001\t5\t100", "\tA\t2002\t7\t300",
    "Total\tA\t\t12\t400", "\tB\t2001\t8\t600", "Total\tB\t\t8\t600",
    "Total\t\t\t20\t1000", "---", "Dataset: simulated"
  )
  table <- read.delim(text = lines)
  expected <- function(time) {
    suppressMessages(expected_counts(table, "Deaths", "Population", NULL, "State", time))
  }
  expect_equal(expected(NULL)$expected, c(8, 12))
  expect_equal(expected("Year")$expected, c(2, 12, 6))
  table$Population[4] <- -1
  table$Population[5:6] <- c(-1, 399)
  expect_link_error(expected("Year"), "row 4")
})

test_that("other signs of double counting are refused, unless the user keeps them", {
  withr::local_seed(1)
  table <- strata_table()
  with_margin <- function(rows, ...) rbind(table, margin(table[rows, ], list(...)))
  unlabelled <- with_margin(TRUE, sex = "3")
  expect_link_error(expected_of(unlabelled), 'sex is "3"', "sum of", "keep")
  expect_equal(
    sum(expected_of(unlabelled, subtotals = "keep")$observed), 2 * sum(table$cases)
  )
  expect_link_error(expected_of(with_margin(table$age != "65+", age = "0-64")), '"0-64"')
  expect_link_error(expected_of(with_margin(TRUE, age = "0 and over")), "subtotals")
  expect_link_error(expected_of(with_margin(TRUE, sex = "All")[-1, ]), "not the sum")
  expect_warning(expected_of(with_margin(TRUE, zone = "Scotland")), "Scotland")
})

test_that("labels that are not totals are left alone", {
  withr::local_seed(1)
  table <- transform(strata_table(), cause = "All causes")
  table$zone[table$zone == "a"] <- "All Saints"
  table$sex[table$age == "0-14"] <- "Persons"
  expect_equal(sum(expect_silent(expected_of(table))$observed), sum(table$cases))
})

test_that("a regression warns of rows that total the others", {
  data <- transform(rbind(ring_data(1), ring_data(2)), sex = rep(c("F", "M"), each = 40))
  totals <- transform(data[1:40, ], y = y + data$y[41:80], e = 2 * e, sex = "All")
  expect_warning(ring_fit(data = rbind(data, totals)), "counted twice")
})
