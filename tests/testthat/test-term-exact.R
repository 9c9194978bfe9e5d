# With a Gaussian response the posterior of two variances can be computed on a grid. These
# maps and series are large enough to reach code that the calibration cases do not: the
# levels of large components, nested terms under constraints, and windows of periods.

# A chain of `long` areas, a pair and an island.
exact_map <- function(long) {
  w <- as.matrix(Matrix::bdiag(dense_chain(long), dense_chain(2), matrix(0)))
  dimnames(w) <- rep(list(seq_len(long + 3)), 2)
  w
}

# The means and SDs of the log variances and of the rows' linear predictors.
exact_posterior <- function(y, covariances) {
  grid <- expand.grid(a = seq(-5.5, 0.5, 0.15), b = seq(-5.5, 0.5, 0.15))
  points <- Map(function(a, b) {
    prior <- 1 + exp(a) * covariances[[1]] + exp(b) * covariances[[2]]
    root <- chol(prior + diag(0.05, length(y)))
    inverse <- chol2inv(root)
    mean <- c(a, b, y - 0.05 * inverse %*% y)
    list(
      log_weight = -sum(log(diag(root))) - sum(y * inverse %*% y) / 2 -
        sum(4 * c(a, b) + 0.3 / exp(c(a, b))),
      moments = cbind(mean, mean^2 + c(0, 0, 0.05 - 0.05^2 * diag(inverse)))
    )
  }, grid$a, grid$b)
  log_weight <- vapply(points, `[[`, 0, "log_weight")
  weight <- exp(log_weight - max(log_weight))
  moments <- Reduce(`+`, Map(\(point, w) w * point$moments, points, weight / sum(weight)))
  list(mean = moments[, 1], sd = sqrt(moments[, 2] - moments[, 1]^2))
}

expect_exact <- function(type, long, periods) {
  w <- exact_map(long)
  data <- expand.grid(id = seq_len(nrow(w)), t = seq_len(periods))
  covariances <- list(
    dense_intrinsic(w)[data$id, data$id], dense_interaction(w, periods, type)
  )
  total <- 0.1 * (covariances[[1]] + covariances[[2]]) + diag(0.05, nrow(data))
  data$y <- drop(stats::rnorm(nrow(data)) %*% chol(total))
  exact <- exact_posterior(data$y, covariances)
  for (method in c("mcmc", "laplace")) {
    fit <- without_note("only by row number", fit_car(
      y ~ 1, data, w,
      field_iar(case_variance()) + field_interaction(type, case_variance()),
      gaussian(), "id", "t",
      coef_prior = prior_normal(0, 1), method = method, chains = 2, draws = 8000,
      seed = 1,
      dispersion_prior = prior_uniform(0.04999, 0.05001)
    ))
    variances <- log(parameter_draws(fit, c("tau2_iar", "tau2_interaction")))
    mean <- c(colMeans(variances), fit$pointwise$log_risk)
    sd <- c(apply(variances, 2, stats::sd), sqrt(fit$pointwise$log_risk_var))
    expect_lt(max(abs(mean - exact$mean) / exact$sd), 0.12, label = method)
    expect_lt(max(abs(log(sd / exact$sd))), 0.1, label = method)

    phi <- effect_arrays(fit)$phi_interaction
    if (type %in% c(2, 4)) expect_lt(max(abs(apply(phi, 1:2, sum))), 1e-12)
    if (type > 2) expect_lt(max(abs(apply(phi, c(1, 3), sum))), 1e-12)
  }
}

for (type in 2:4) {
  test_that(paste("an interaction of type", type, "has the exact posterior"), {
    withr::local_seed(1)
    expect_exact(type, long = 18, periods = 3)
  })
}

test_that("an interaction over many periods has the exact posterior", {
  skip_unless_full()
  withr::local_seed(1)
  expect_exact(4, long = 1, periods = 35)
})
