# Models whose parameters trade off. Effective sample sizes are counted, never timed.

smallest_ess <- function(fit) min(diagnose_fit(fit)$ess_bulk)

glasgow_2009 <- function(...) {
  fit_car(
    observed ~ offset(log(expected)) + jsa, glasgow[glasgow$year == 2009, ],
    glasgow_neighbours, ..., area = "zone", seed = 1
  )
}

test_that("a Gaussian response with one value a cell converges by default", {
  withr::local_seed(1)
  grid <- 1 * (as.matrix(dist(expand.grid(1:10, 1:10))) == 1)
  for (noise in c(0.05, 0.5, 2)) {
    data <- data.frame(x = rnorm(100))
    data$y <- data$x + backsolve(chol(dense_leroux(grid, 0.9)), rnorm(100)) +
      rnorm(100, 0, noise)
    expect_true(summary(fit_car(y ~ x, data, grid, family = "gaussian"))$converged)
  }
})

test_that("two variances that trade off are worth a draw in twelve", {
  skip_unless_full()
  expect_gt(smallest_ess(glasgow_2009(field_bym2(), draws = 3000)), 1000)
  expect_gt(smallest_ess(glasgow_2009(family = negative_binomial(), draws = 3000)), 1000)
})

test_that("pollutants whose errors dwarf their differences converge by default", {
  skip_unless_full()
  withr::local_seed(1)
  draws <- merge(subset(glasgow, year == 2009, c(zone, pm10)), data.frame(draw = 1:20))
  draws$pm10 <- draws$pm10 + rnorm(nrow(draws), 0, 4)
  draws$no2 <- draws$pm10 + rnorm(nrow(draws), 0, 4)
  fit <- glasgow_2009(exposure = exposure_uncertain(draws, method = "prior"))
  expect_true(summary(fit)$converged)
  expect_lt(nrow(fit$draws), 10000)
})

test_that("no chain is trapped at a vast theta if the counts are Poisson", {
  withr::local_seed(1)
  data <- data.frame(id = rep(lattice_points(8)$id, 6), y = rpois(384, 50))
  fit <- fit_car(
    y ~ 1, data, lattice_weights(8), field_iid(), negative_binomial(), "id",
    chains = 60, warmup = 300, draws = 20, check = FALSE
  )
  expect_lt(max(apply(fit$draws[, , "theta"], 2, min)), 1e10)
})

test_that("warm-up frees the effects of outlying counts, which a start can strand", {
  withr::local_seed(1)
  data <- expand.grid(id = lattice_points(20)$id, t = 1:10, e = 500)
  data$y <- rpois(4000, 500 * exp(0.2 * sin(as.integer(data$id) / 20)))
  data$y[c(1210, 2105, 3333)] <- 3
  lowest_risks <- function(policy) {
    withr::local_options(lcar.policy = policy)
    vapply(1:6, function(seed) {
      fit <- fit_car(
        y ~ offset(log(e)), data, lattice_weights(20), field_st_ar1(), area = "id",
        time = "t", chains = 1, draws = 50, seed = seed, check = FALSE
      )
      min(fit$pointwise$log_risk)
    }, 0)
  }
  expect_lt(sd(lowest_risks(list())), 0.03)
  expect_gt(sd(lowest_risks(list(climb_period = 1e6))), 0.1)
})
