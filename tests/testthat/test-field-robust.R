# A 10 x 10 lattice of simulated counts, whose left half has twice the risk.
halves_fit <- function(field, ..., family = "poisson", formula = y ~ x, draws = 300) {
  data <- data.frame(id = sprintf("a%03d", 1:100), expand.grid(east = 1:10, north = 1:10))
  w <- (as.matrix(stats::dist(data[-1])) == 1) + 0
  dimnames(w) <- list(data$id, data$id)
  if (is.function(field)) field <- field(data)
  data$x <- sin(data$east / 3) + cos(data$north / 2)
  mean <- 200 * exp(0.1 * data$x) * (1 + (data$east <= 5))
  data$y <- withr::with_seed(1, stats::rpois(100, mean))
  fit_car(
    formula, data, w, field, family, ...,
    area = "id", chains = 2, warmup = 200, draws = draws, seed = 1
  )
}

test_that("steps are found where they are, and leave the effect alone", {
  for (field in list(field_steps(), field_robust)) {
    fit <- halves_fit(field)
    edges <- boundaries(fit)
    east <- function(id) (as.integer(substring(id, 2)) - 1) %% 10 + 1
    across <- (east(edges$from) <= 5) != (east(edges$to) <= 5)
    expect_gt(min(edges$probability[across]), 0.95)
    expect_lt(max(edges$probability[!across]), 0.3)
    expect_lt(abs(coef(fit)[["x"]] - 0.1), 2 * sqrt(vcov(fit)["x", "x"]))
  }
  expect_lt(vcov(fit)["x", "x"], vcov(halves_fit(field_bym2()))["x", "x"])
  names <- c("tau2", "sigma2", "tau2_surface", "range")
  expect_equal(hyperparameter_names(fit), names)
  link <- predict(fit, type = "link")$estimate
  fixed <- drop(fit$design$x %*% coef(fit))
  expect_equal(area_effects(fit)$estimate, link - fixed, ignore_attr = TRUE)
})

test_that("the surface has the Matern covariance at each range", {
  withr::local_seed(1)
  for (size in c(12, 150, 700)) {
    points <- matrix(stats::runif(2 * size), size)
    patterns <- surface_patterns(points)
    dense <- surface_covariance(points)
    precisions <- array(patterns$precisions, c(dim(crossprod(patterns$basis)), 5))
    for (k in swept(1:5, if (size > 600) 1 else 5)) {
      own <- patterns$basis %*% solve(precisions[, , k], t(patterns$basis))
      expect_equal(mean(diag(own)), 1, tolerance = 1e-4)
      whole <- dense(patterns$values[k])$covariance
      span <- qr.Q(qr(patterns$basis))
      projected <- span %*% crossprod(span, whole %*% span) %*% t(span)
      best <- sum(eigen(whole, TRUE, TRUE)$values[seq_len(ncol(span))])
      expect_gt(sum(diag(projected)), 0.98 * best)
      # Only beyond 600 areas are there knots.
      gap <- mean(abs(own - projected / mean(diag(projected))))
      expect_lt(gap, if (size > 600) 0.002 else 1e-6)
    }
    scaled <- stats::median(stats::dist(points)) / patterns$values[4]
    expect_equal((1 + scaled + scaled^2 / 3) * exp(-scaled), 0.5)
  }
})

test_that("a Gaussian response needs no independent effects, and has any units", {
  skip_unless_full()
  fit_in <- function(formula) {
    halves_fit(field_robust, family = "gaussian", formula = formula, draws = 1500)
  }
  fit <- fit_in(log(y) ~ x)
  expect_equal(hyperparameter_names(fit), c("tau2", "tau2_surface", "range", "nu2"))
  scaled <- fit_in(I(1000 * log(y)) ~ x)
  expect_lt(abs(coef(scaled)[["x"]] / 1000 - coef(fit)[["x"]]), 0.005)
  probability <- boundaries(scaled)$probability
  expect_lt(max(abs(probability - boundaries(fit)$probability)), 0.1)
  expect_gt(sum(probability < 0.9), 150)
})

test_that("the robust field adds to others, and its positions outlast a refit", {
  skip_if_not_installed("sf")
  map <- patchy_map()[7:1, ]
  fit <- suppressMessages(short_fit(
    y ~ offset(log(e)) + x, panel_data(), map,
    field_robust() + field_trend() + field_interaction(),
    area = "id", time = "year"
  ))
  expect_true(all(c("range_robust", "tau2_trend") %in% hyperparameter_names(fit)))
  expect_equal(nrow(area_effects(fit, term = "robust")), 7)
  expect_equal(suppressMessages(update(fit))$draws, fit$draws)
  expect_s3_class(placebo_check(fit, "x", replicates = 2), "lcar_placebo")
})

test_that("missing positions, a bad df and a repeated part are refused", {
  expect_refusal(halves_fit(field_robust()), "smooth in real distance")
  expect_refusal(halves_fit(\(data) field_surface(data[-(3:4), ])), "a003.*a004")
  expect_refusal(field_surface("map.shp"), "coordinates")
  expect_refusal(field_steps(df = 0), "df")
  expect_refusal(halves_fit(\(data) field_robust(data) + field_iid()), "twice")
  expect_refusal(halves_fit(\(data) field_robust(data) + field_surface(data)), "twice")
  expect_refusal(halves_fit(\(data) field_surface(data, by = "east")), "formula")
  expect_refusal(
    ring_fit(field = field_steps(), method = "laplace"), "not a Gaussian field"
  )
})

test_that("a range that never moves counts as converged, and a variance does not", {
  fit <- halves_fit(field_robust, draws = 20)
  fit$draws[, , c("range", "tau2")] <- 0.37
  table <- judge_fit(fit)$diagnostics
  expect_equal(table$rhat[table$variable == "range"], 1)
  expect_false(table$converged[table$variable == "tau2"])
})

test_that("on a large map, a Gaussian model's effect has its exact posterior", {
  skip_unless_full()
  withr::local_seed(1)
  data <- expand.grid(east = 1:28, north = 1:28)
  w <- Matrix::Matrix((as.matrix(stats::dist(data)) == 1) + 0, sparse = TRUE)
  data$x <- sin(data$east / 5) + cos(data$north / 4)
  data$y <- stats::rnorm(784, 0.3 * data$x + sin(data$north / 7), 0.3)
  # With many degrees of freedom, steps are near an intrinsic field with these weights.
  weights <- 0 * w
  edges <- dense_edges(as.matrix(w))
  weights[rbind(edges, edges[, 2:1])] <- 50.5 * dense_resistance(as.matrix(w))
  fixed <- function(value) prior_inv_gamma(1e6, 1e6 * value)
  fit <- fit_car(
    y ~ x, data, w, field_steps(100, fixed(0.5)), "gaussian",
    dispersion_prior = fixed(0.09), chains = 2, warmup = 100, draws = 1500, seed = 1
  )
  precision <- as.matrix(Matrix::Diagonal(x = Matrix::rowSums(weights)) - weights) / 0.5
  pulled <- (data$x - solve(0.09 * precision + diag(784), data$x)) / 0.09
  information <- sum(pulled * data$x)
  expect_posterior(fit, c(x = sum(pulled * data$y) / information), information^-0.5)
})
