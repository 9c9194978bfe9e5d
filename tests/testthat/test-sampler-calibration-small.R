cases <- all_cases()

for (name in names(cases)) {
  test_that(paste("field", name, "is calibrated with counts near 2"), {
    withr::local_seed(1)
    expect_case_calibrated(cases[[name]], 2)
  })
}

test_that("the calibration scores expose draws that are shifted or too narrow", {
  withr::local_seed(1)
  scores <- function(mean, sd, replicates = 400) {
    calibration_scores(replicate_statistics(function() {
      list(truth = c(a = rnorm(1)), draws = cbind(a = rnorm(100, mean, sd)))
    }, replicates))
  }
  expect_lt(max(abs(scores(0, 1))), 4.5)
  expect_gt(scores(0.4, 1)[["rank.a"]], 4.5)
  expect_gt(scores(0, 0.7)[["spread.a"]], 4.5)
  expect_lt(max(abs(scores(0, 1, light_replicates))), 4.5)
  expect_gt(scores(1, 1, light_replicates)[["rank.a"]], 4.5)
  expect_gt(scores(0, 0.4, light_replicates)[["further.a"]], 4.5)
})

test_that("the score of a skewed statistic is about normal in both tails", {
  withr::local_seed(1)
  scores <- replicate(4000, skew_corrected_score(rlnorm(400) - exp(0.5)))
  expect_equal(unname(quantile(scores, c(0.01, 0.99))), c(-2.33, 2.33), tolerance = 0.1)
})

test_that("the full calibration stops early on right draws, and not on wrong ones", {
  withr::local_seed(1)
  withr::local_envvar(LCAR_FULL = "calibration", LCAR_REPLICATES = NA, NOT_CRAN = "true")
  replicates <- function(mean) {
    replicate(20, ncol(calibration_run(function() {
      list(truth = c(a = rnorm(1)), draws = cbind(a = rnorm(20, mean)))
    })))
  }
  expect_lt(mean(replicates(0)), 200)
  expect_gt(mean(replicates(0.4) == full_replicates), 0.9)
})
