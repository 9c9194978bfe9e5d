fit <- quick_fusion()

# A fit with known parameters: two periods, whose variances differ fourfold.
known_fusion <- function(formulas, variance = c(0.04, 0.09), draws = 4000) {
  data <- data.frame(site = 1:3, year = rep(1:2, each = 3), x = 1:6, a = 1, b = 1)
  model <- fusion_frame(formulas, data, "site", "year")
  model$coef_prior <- prior_normal()
  model$variance_priors <- toy_priors(2)
  beta <- c(1, 0.5, 2, 1.5, 0.25, 3)
  fixed_fusion(model, c(beta, 0, 0, 0, variance, 4 * variance, 0.6, 1, 0.5, 1), draws)
}

cells <- data.frame(
  area = c("p", "p", "q"), year = rep(1:2, each = 3), x = c(0, 2, 1), people = c(3, 1, 2)
)

test_that("cells are transformed back, then aggregated", {
  exact <- known_fusion(list(log(a) ~ x, sqrt(b) ~ offset(x)), c(1e-20, 1e-20), 2)
  a <- exp(c(1, 2, 1.5, 1.5, 2, 1.75))
  b <- c(2, 4, 3, 3, 5, 4)^2
  unit <- c(1, 1, 2, 3, 3, 4)
  by_unit <- function(values, f) as.vector(tapply(values, unit, f))
  predicted <- function(...) predict_exposure(exact, cells, "area", draws = 1, ...)
  expect_equal(predicted()$a, by_unit(a, mean))
  expect_equal(predicted()$b, by_unit(b, mean))
  expect_equal(predicted(summary = "max")$b, by_unit(b, max))
  weighted <- by_unit(a * cells$people, sum) / by_unit(cells$people, sum)
  expect_equal(predicted(weight = "people")$a, weighted)
})

test_that("residuals are correlated between pollutants and independent between cells", {
  known <- known_fusion(list(a ~ x, b ~ 1))
  drawn <- predict_exposure(known, cells, "area", draws = 4000, seed = 1)
  sigma <- matrix(c(0.04, 0.036, 0.036, 0.09), 2)
  observed <- function(area, year) {
    unname(stats::cov(drawn[drawn$area == area & drawn$year == year, c("a", "b")]))
  }
  expect_lt(max(abs(observed("q", 1) / sigma - 1)), 0.12)
  expect_lt(max(abs(observed("q", 2) / (4 * sigma) - 1)), 0.12)
  expect_lt(max(abs(observed("p", 1) / (sigma / 2) - 1)), 0.12)
})

test_that("the result is long, and follows the zones' PM10 a year later", {
  drawn <- predict_exposure(fit, glasgow_grid, "zone", draws = 20, lag = 1, seed = 1)
  expect_s3_class(drawn, c("lcar_exposure_draws", "data.frame"), exact = TRUE)
  expect_identical(attr(drawn, "format_version"), 1L)
  expect_named(drawn, c("zone", "year", "draw", "no2", "pm10"))
  expect_identical(drawn$zone, rep(glasgow$zone, 20))
  expect_identical(drawn$year, rep(glasgow$year, 20))
  expect_gt(stats::cor(rowMeans(matrix(drawn$pm10, ncol = 20)), glasgow$pm10), 0.8)
})

test_that("the draws depend on the seed, not on cores or row order", {
  drawn <- function(grid, ...) {
    predict_exposure(fit, grid, "zone", weight = "population", draws = 3, ...)
  }
  first <- drawn(glasgow_grid, seed = 1, cores = 1)
  reversed <- glasgow_grid[rev(seq_len(nrow(glasgow_grid))), ]
  expect_identical(drawn(reversed, seed = 1), first)
  expect_false(identical(drawn(glasgow_grid, seed = 2), first))
  expect_identical(
    withr::with_seed(1, drawn(glasgow_grid)), withr::with_seed(1, drawn(glasgow_grid))
  )
})

test_that("periods of every type can be lagged", {
  expect_identical(lag_periods(c(2000, 2005), 2, "t"), c(2010, 2015))
  expect_identical(lag_periods(2010L, 1, "t"), 2011L)
  expect_identical(lag_periods(factor(1:2), 1, "t"), factor(2:3))
  expect_identical(lag_periods(c("2010-11", "2010-12"), 1, "t"), c("2010-12", "2011-01"))
  months <- as.Date(c("2010-01-31", "2010-02-28", "2010-03-31"))
  expect_equal(lag_periods(months[1:2], 1, "t"), months[2:3])
  expect_error(lag_periods(factor(c("a", "b")), 1, "t"), "follows", class = "lcar_error")
  expect_error(lag_periods(months[1], 1, "t"), "follows", class = "lcar_error")
})

test_that("a bad grid is refused with its rows", {
  refused <- function(pattern, ..., change = list()) {
    grid <- glasgow_grid[1:20, ]
    for (name in names(change)) grid[[name]][2] <- change[[name]]
    expect_error(predict_exposure(fit, grid, ...), pattern, class = "lcar_error")
  }
  refused("area.*missing")
  refused("no such column", "ward")
  refused("two columns", "year")
  refused("summary", "zone", summary = "median")
  refused("no meaning", "zone", summary = "max", weight = "population")
  refused("1 to 200", "zone", draws = 201)
  refused("lag", "zone", lag = -1)
  refused("identifier in row 2", "zone", change = list(zone = NA))
  refused("periods in row 2", "zone", change = list(year = 2011))
  refused("temperature.*row 2", "zone", change = list(temperature = NA))
  refused("was numeric", "zone", change = list(temperature = "warm"))
  refused("not finite in row 2", "zone", change = list(no2_modelled = 0))
  refused("infinite", "zone", change = list(temperature = 1e9))
  refused("negative", "zone", weight = "population", change = list(population = -1))
  empty <- transform(glasgow_grid, population = 0)
  expect_error(predict_exposure(fit, empty, "zone", weight = "population"), "all zero")
  expect_error(predict_exposure(fit, glasgow_grid[1:4], "zone"), "no column")
  suburb <- transform(glasgow_grid, site_type = "Suburb")
  expect_error(predict_exposure(fit, suburb, "zone"), "no reading of no2")
  expect_error(predict_exposure(list(), glasgow_grid, "zone"), "fit_fusion")
})

test_that("a period without readings has concentrations like its neighbours'", {
  monitors <- lcar::glasgow_monitors[lcar::glasgow_monitors$year >= 2008, ]
  whole <- quick_fusion(fusion_formulas[[1]], monitors, draws = 1000)
  monitors$no2[monitors$year == 2010] <- NA
  gap <- suppressMessages(quick_fusion(fusion_formulas[[1]], monitors, draws = 1000))
  grid <- lcar::glasgow_grid[lcar::glasgow_grid$year == 2010, ]
  predicted <- function(fit) predict_exposure(fit, grid, "zone", draws = 1000, seed = 1)
  expect_message(draws <- predicted(gap), "no readings in 2010")
  expect_equal(mean(draws$no2), mean(predicted(whole)$no2), tolerance = 0.25)
  expect_message(exposure_uncertain(draws), "suits better")
  expect_no_message(exposure_uncertain(draws, method = "replicates"))
})
