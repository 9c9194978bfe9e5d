empty_levels <- function(empty) {
  data <- grid_data()
  data$band <- factor(data$age)
  data$y[data$band %in% empty] <- 0
  data
}

test_that("a level with no cases is named, and the other coefficients converge", {
  for (empty in swept(list(c(10, 40), 30), 1)) {
    data <- empty_levels(empty)
    expect_message(
      fit <- grid_fit(
        ~ x + band, field_iid(), data = data, method = "mcmc", draws = NULL
      ),
      sprintf('no cases where band is "%d"', empty[1]), class = "lcar_separation"
    )
    expect_true(summary(fit)$converged)
    rest <- grid_fit(~ x + band, field_iid(), data = data[!data$band %in% empty, ])
    expect_lt(
      max(posterior_gaps(parameter_draws(fit, "x"), parameter_draws(rest, "x"))), 0.15
    )
    expect_lt(max(fitted(fit)[data$band %in% empty]), 0.1)
    expect_false(all(subset(fit_checks(fit), check == "prior")$passed))
  }
})

test_that("an empty reference level does not stick in its posterior's long tail", {
  fit <- without_note("no cases", grid_fit(
    ~ x + band, data = empty_levels(10), method = "mcmc", draws = 10000, check = FALSE
  ))
  expect_lt(max(rle(as.matrix(fit)[, "band20"])$lengths), 60)
})

test_that("an empty cell of an interaction, and a level with only cases, are named", {
  data <- transform(grid_data(), y = ifelse(sex == "m" & council == "B", 0, y), n = 400)
  fit <- function(...) suppressWarnings(grid_fit(...))
  expect_message(fit(~ sex * council, data = data), 'sex is "m" and council is "B"')
  expect_silent(fit(~ sex + council, data = data))
  full <- transform(data, y = ifelse(council == "C", n, y))
  expect_message(
    fit(~council, data = full, left = cbind(y, n - y) ~ 1, family = binomial()),
    'only cases where council is "C"'
  )
})

test_that("a numeric covariate that separates is named, unless it has its own prior", {
  fit <- \(...) suppressWarnings(ring_fit(I(1 * (x > 0)) ~ x, family = binomial(), ...))
  expect_message(separated <- fit(), "separate rows 1, 2")
  expect_lt(coef(separated)[["x"]], 15)
  expect_silent(fit(coef_prior = prior_normal(sd = c(x = 2))))
})

test_that("the rows found are those whose fitted probabilities glm() drives to 0 or 1", {
  withr::local_seed(1)
  found <- 0
  for (round in 1:60) {
    size <- sample(8:40, 1)
    x <- qr.Q(qr(cbind(1, rnorm(size), rbinom(size, 1, 0.2), rnorm(size)))) * sqrt(size)
    y <- rbinom(size, 1, plogis(2 * x[, 2]))
    steps <- function(most) {
      control <- list(maxit = most, epsilon = 1e-300)
      suppressWarnings(
        glm.fit(x, y, family = binomial(), control = control)
      )$linear.predictors
    }
    expected <- unname(abs(steps(21)) > abs(steps(20)) + 0.1)
    expect_identical(separated_rows(x, 2 * y - 1), expected)
    found <- found + any(expected)
  }
  expect_true(found > 10 && found < 55)
})
