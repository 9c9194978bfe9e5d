cases <- all_cases()
cases <- cases[grepl(Sys.getenv("LCAR_CASES"), names(cases))]

for (name in names(cases)) {
  for (expected in c(2, 100)) {
    test_that(paste("field", name, "is calibrated with counts near", expected), {
      withr::local_seed(1)
      expect_case_calibrated(cases[[name]], expected)
    })
  }

  test_that(paste("field", name, "agrees with importance sampling"), {
    withr::local_seed(1)
    y <- cases[[name]][["y"]] %||% c(1, 3, 0, 2, 4, NA, 1, 2, 5, 3, 1, 0, 2)
    expect_matches_importance(cases[[name]], y)
  })
}

test_that("the calibration scores expose draws that are shifted or too narrow", {
  withr::local_seed(1)
  scores <- function(mean, sd) {
    calibration_scores(function() {
      list(truth = c(a = rnorm(1)), draws = cbind(a = rnorm(100, mean, sd)))
    }, 400)
  }
  expect_lt(max(abs(scores(0, 1))), 4.5)
  expect_gt(scores(0.4, 1)[["rank.a"]], 4.5)
  expect_gt(scores(0, 0.7)[["spread.a"]], 4.5)
})
