test_that("the selected inverse equals the dense inverse on random graphs", {
  withr::local_seed(1)
  for (round in 1:30) {
    n <- sample(c(1:5, 20:80), 1)
    edges <- dense_edges(random_adjacency(seq_len(n), runif(1, 0, 0.3)))
    values <- rnorm(nrow(edges))
    q <- matrix(0, n, n)
    q[rbind(edges, edges[, 2:1])] <- values
    diag(q) <- rowSums(abs(q)) + runif(n)
    graph <- list(size = n, from = edges[, 1], to = edges[, 2])
    expected <- c(diag(solve(q)), solve(q)[edges])
    expect_equal(
      cpp_selected_inverse(graph, diag(q), values), expected, tolerance = 1e-10
    )
  }
})

cases <- Filter(function(case) {
  is.null(c(case$needs_mcmc, case$field$needs_mcmc, case$exposure$needs_mcmc))
}, all_cases())

# These lags mix slowly, so the chain must be longer to serve as a reference.
cases$stationary_ar2$settings$thin <- 10

# Open-ended counts are too skewed for the approximation, which says so: see below.
open_ended <- cases$family_censored
cases$family_censored$family$censor <- \(y, model) censor_in_bands(y, model, Inf)

test_that("many open-ended counts get a warning", {
  model <- case_model(open_ended, 30)
  counts <- c(28, 70, 65, 37, 90, NA, 61, 80, 75, 49, 19, 43, 46)
  model <- replace(publish_response(open_ended, model, counts), "method", "laplace")
  expect_warning(fit_model(model, sampling_settings(1, 0, 50, 1, 1, 1)), "may be poor")
})

# This case has 12 areas whose cells vary greatly. Its pollutant has a long tail, and the
# approximation puts that SD 12% too low, which it must say. Glasgow is compared instead.
wide_cells <- cases$within_bym
cases$within_bym <- NULL

test_that("Laplace agrees with MCMC for the aggregate model on Glasgow", {
  skip_unless_full()
  cells <- subset(glasgow_grid, year == 2010)
  sampled <- fit_car(
    observed ~ offset(log(expected)) + jsa, subset(glasgow, year == 2011),
    glasgow_neighbours, field_bym(), area = "zone", draws = 5000, seed = 1,
    exposure = exposure_within(
      cells[names(cells) != "year"], "no2_modelled", "population"
    )
  )
  fit <- update(sampled, method = "laplace")
  expect_lt(max(posterior_gaps(parameter_draws(fit), parameter_draws(sampled))), 0.1)
  expect_lt(max(posterior_gaps(log_risk_draws(fit), log_risk_draws(sampled))), 0.2)
})

test_that("an aggregate model that is far from linear gets a warning", {
  withr::local_seed(1)
  model <- case_model(wide_cells, 30, full = TRUE)
  model <- with_response(wide_cells, model, draw_case(wide_cells, model))
  model$method <- "laplace"
  expect_warning(fit_model(model, sampling_settings(1, 0, 50, 1, 1, 1)), "is skewed")
})

# The hyperparameters, on a log scale but for the lags' weights, which can be negative.
ranks <- function(fit) {
  draws <- parameter_draws(fit, hyperparameter_names(fit))
  positive <- !grepl("^gamma[12]$", colnames(draws))
  draws[, positive] <- log1p(1000 * draws[, positive])
  draws
}

# A quick run compares one case of each family and of most structures.
quick_cases <- c(
  "none", "bym", "leroux", "lcar", "st_adaptive", "st_ar1", "orthogonal",
  "family_binomial", "family_gaussian", "family_negative_binomial", "family_censored",
  "sum_interaction_3", "sum_smooth", "weighted_iar"
)

for (name in if (full_run()) names(cases) else quick_cases) {
  test_that(paste("Laplace agrees with MCMC for field", name), {
    withr::local_seed(1)
    model <- case_model(cases[[name]], 30, full = TRUE)
    model <- with_response(cases[[name]], model, draw_case(cases[[name]], model))
    draws <- 10000 * (cases[[name]]$settings$thin %||% 1)
    thin <- cases[[name]][["reference_thin"]] %||% 1
    sampled <- fit_model(model, sampling_settings(2, 500, draws, thin, 2, NULL))
    model$method <- "laplace"
    fit <- suppressWarnings(fit_model(model, sampling_settings(2, 0, draws, 1, 1, NULL)))
    beta <- \(fit) parameter_draws(fit, coefficient_names(fit))
    expect_lt(max(posterior_gaps(beta(fit), beta(sampled))), 0.1)
    expect_lt(max(posterior_gaps(log_risk_draws(fit), log_risk_draws(sampled))), 0.2)
    if (name != "none") expect_lt(max(posterior_gaps(ranks(fit), ranks(sampled))), 0.15)
    expect_equal(fitted(fit), fitted(sampled), tolerance = 0.02)
    expect_lt(
      mean(abs(fit$pointwise$log_cpo - sampled$pointwise$log_cpo), na.rm = TRUE), 0.1
    )
  })
}

laplace_glasgow <- function(field, data = glasgow_2011(), seed = 1, ...) {
  fit_car(
    observed ~ offset(log(expected)) + pm10 + jsa, data, glasgow_neighbours, field,
    area = "zone", method = "laplace", seed = seed, ...
  )
}

test_that("Laplace gives the reference posteriors on Glasgow", {
  expect_posterior(
    laplace_glasgow(field_leroux()),
    c(pm10 = 0.0227, jsa = 0.0957, tau2 = 0.0637, rho = 0.363),
    c(0.0108, 0.0052, 0.0138, 0.145)
  )
  expect_posterior(
    laplace_glasgow(glasgow_lcar_fit()$field$edges |> field_lcar()),
    c(pm10 = 0.0290, jsa = 0.0889, tau2 = 0.0872, edges_removed = 225),
    c(0.0106, 0.0051, 0.0121, 36)
  )
})

test_that("coefficients and criteria do not depend on the seed or the rows' order", {
  one <- laplace_glasgow(field_iar())
  other <- laplace_glasgow(field_iar(), glasgow_2011()[271:1, ], seed = 2)
  expect_equal(coef(other), coef(one), tolerance = 1e-8)
  expect_equal(vcov(other), vcov(one), tolerance = 1e-8)
  expect_equal(fit_criteria(other), fit_criteria(one), tolerance = 1e-8)
})

test_that("the mean is corrected for skew", {
  data <- data.frame(y = c(5, 6, 4), e = 1)
  fit <- fit_car(y ~ 1, data, chain_adjacency(1:3), field_none(), method = "laplace")
  expect_equal(coef(fit)[[1]], digamma(15) - log(3), tolerance = 1e-3)
})

test_that("a poor approximation gets a warning, and tuning arguments a message", {
  data <- data.frame(y = c(0, 1, 0), e = 1)
  fit <- function(...) {
    fit_car(y ~ 1, data, chain_adjacency(1:3), field_none(), method = "laplace", ...)
  }
  expect_warning(fit(), "skewed", class = "lcar_warning")
  data$y <- 50
  expect_message(fit(warmup = 10), "no use for `warmup`")
})

test_that("a large component without data keeps its prior", {
  w <- as.matrix(Matrix::bdiag(dense_chain(20), dense_chain(20)))
  data <- data.frame(y = c(40 + 1:20 %% 7, rep(NA, 20)))
  tau2 <- prior_uniform(0.0999, 0.1001)
  fit <- fit_car(
    y ~ 0 + offset(rep(log(40), 40)), data, w, field_iar(tau2), method = "laplace",
    seed = 1
  )
  sd <- apply(effect_draws(fit, 21:40), 2, sd)
  expect_equal(sd, sqrt(0.1 * diag(dense_intrinsic(dense_chain(20)))), tolerance = 0.1)
})

test_that("a second mode of the variances is found", {
  withr::local_seed(3)
  data <- lattice_points(10)
  data$y <- rpois(100, 200 * exp(0.3 * sin(data$Var1 / 2) + rnorm(100, 0, 0.6)))
  share <- function(...) {
    fit <- fit_car(
      y ~ 1, data, lattice_weights(10), field_leroux() + field_iid(), area = "id",
      seed = 1, ...
    )
    mean(parameter_draws(fit, "tau2_iid") > 0.15)
  }
  sampled <- share(draws = 10000)
  expect_true(sampled > 0.2 && sampled < 0.8)
  expect_lt(abs(share(method = "laplace") - sampled), 0.06)
})

test_that("a large map's two workers agree with MCMC, on any number of cores", {
  withr::local_seed(1)
  cell <- matrix(1:1089, 33)
  edges <- cbind(c(cell[-1, ], cell[, -1]), c(cell[-33, ], cell[, -33]))
  data <- data.frame(x = rnorm(1089))
  risk <- 0.1 * data$x + 0.3 * sin(row(cell) / 4) + rnorm(1089, 0, 0.15)
  data$y <- rpois(1089, 50 * exp(risk))
  fit <- function(...) {
    fit_car(y ~ x, data, edges, field_bym(), ..., seed = 1, check = FALSE)
  }
  results <- c("draws", "effects", "pointwise")
  shared <- fit(method = "laplace", cores = 2)
  expect_identical(fit(method = "laplace", cores = 1)[results], shared[results])
  sampled <- fit(warmup = 200, draws = 500)
  expect_lt(max(posterior_gaps(parameter_draws(shared), parameter_draws(sampled))), 0.15)
  sd <- sqrt(sampled$pointwise$log_risk_var)
  gaps <- (shared$pointwise$log_risk - sampled$pointwise$log_risk) / sd
  expect_lt(sqrt(mean(gaps^2)), 0.05)
  lpml <- function(fit) fit_criteria(fit)[["lpml"]]
  expect_equal(lpml(shared), lpml(sampled), tolerance = 0.002)
})
