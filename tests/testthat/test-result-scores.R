# Leave-one-out and held-out scores, against quadrature and refits.

# The log of a Poisson likelihood's mean over a normal log risk.
lognormal_score <- function(y, e, mean, sd) {
  risk <- seq(-12, 12, length.out = 40001) * sd + mean
  log(sum(stats::dpois(y, e * exp(risk)) * stats::dnorm(risk, mean, sd)) * diff(risk)[1])
}

test_that("loo() integrates out each row's own effect", {
  skip_if_not_installed("loo")
  data <- ring_data()
  tight <- prior_normal(c("(Intercept)" = 0, x = 0.3), 1e-4)
  field <- field_iid(prior_inv_gamma(1e6, 1e5))
  exact <- mapply(lognormal_score, data$wide, data$e, 0.3 * data$x, sqrt(0.1))
  for (method in c("mcmc", "laplace")) {
    fit <- ring_fit(
      wide ~ offset(log(e)) + x,
      field = field, coef_prior = tight, method = method, draws = 500
    )
    score <- suppressWarnings(loo(fit))
    expect_lt(max(abs(score$pointwise[, "elpd_loo"] - exact)), 0.02)
    expect_gt(score$estimates["p_loo", 1], 15)
  }
})

test_that("loo() agrees with LPML on Glasgow, without a warning", {
  skip_if_not_installed("loo")
  fit <- glasgow_fit(field_leroux())
  for (one in list(fit, update(fit, method = "laplace"))) {
    expect_no_warning(score <- loo(one))
    expect_s3_class(score, "psis_loo")
    expect_lt(abs(score$estimates["elpd_loo", 1] - fit_criteria(fit)[["lpml"]]), 1)
  }
})

test_that("loo() pairs rows rightly, takes loo's options and warns once", {
  skip_if_not_installed("loo")
  data <- ring_data()[c(21:40, 1:20), ]
  data$wide[c(3, 17)] <- NA
  fit <- ring_fit(
    wide ~ offset(log(e)) + x, data,
    field = field_leroux(), method = "mcmc", draws = 1000
  )
  score <- suppressWarnings(loo(fit, save_psis = TRUE, r_eff = rep(1, 38), cores = 1))
  expect_s3_class(score$psis_object, "psis")
  cpo <- stats::na.omit(fit$pointwise$log_cpo)
  expect_lt(max(abs(score$pointwise[, "elpd_loo"] - cpo)), 0.15)
  expect_refusal(loo(fit, folds = 3), "folds")
  fit$effects$predictive <- NULL
  said <- capture_warnings(loo(fit))
  expect_length(said, 1)
  expect_match(said, "too\\s+good")
})

test_that("importance sampling gives what the loo package does", {
  skip_if_not_installed("loo")
  withr::local_seed(1)
  for (draws in c(24, 400, 2000)) {
    # Light and heavy tails, from chains that are sticky, independent and antithetic.
    log_lik <- mapply(function(spread, memory) {
      -spread * stats::filter(rnorm(draws), memory, "recursive")^2
    }, c(0.02, 0.2, 0.6), rep(c(0.9, 0, -0.5), each = 3))
    # Versions of loo differ in whether they split the chains for this.
    efficiency <- suppressWarnings(apply(exp(log_lik), 2, function(values) {
      posterior::ess_basic(matrix(values, ncol = 2), split = FALSE) / draws
    }))
    ours <- as_loo(as.data.frame(cpp_leave_out(log_lik, 2, TRUE)), draws, TRUE)
    expect_equal(ours$diagnostics$r_eff, efficiency, tolerance = 0.02)
    theirs <- suppressWarnings(loo::loo(log_lik, r_eff = ours$diagnostics$r_eff))
    expect_equal(ours$estimates, theirs$estimates)
    expect_equal(ours$pointwise[, -2], theirs$pointwise[, -2])
    expect_equal(ours$diagnostics[1:2], theirs$diagnostics[1:2])
    expect_identical(attributes(ours), attributes(theirs))
    # Versions of loo approximate the Monte Carlo error alike only where it is small.
    tame <- theirs$diagnostics$pareto_k < 0.5 & theirs$pointwise[, 2] < 0.1
    expect_equal(ours$pointwise[tame, 2], theirs$pointwise[tame, 2], tolerance = 0.05)
  }
  expect_identical(cpp_leave_out(matrix(-1, 100), 2, TRUE)[1, c(1, 4, 6)], c(
    log_density = -1, pareto_k = Inf, efficiency = 1
  ), tolerance = 1e-12)
})

test_that("a comparison leads with LPML and the standard error of its differences", {
  formula <- wide ~ offset(log(e)) + x
  plain <- ring_fit(formula)
  mixed <- ring_fit(formula, field = field_iid())
  table <- compare_fits(plain, mixed)
  gaps <- plain$pointwise$log_cpo - mixed$pointwise$log_cpo
  expect_equal(table$lpml_diff, c(sum(gaps), 0))
  expect_equal(table$se_diff, c(sqrt(40) * stats::sd(gaps), 0))
  expect_match(capture_output_lines(print(table))[2], "^ +LPML")
  reversed <- ring_fit(formula, ring_data()[40:1, ])
  expect_equal(compare_fits(reversed, mixed)$se_diff, table$se_diff, tolerance = 1e-6)
})

test_that("an adaptive field's criteria are flagged wherever they are shown", {
  fit <- ring_fit(field = field_adaptive())
  expect_message(fit_criteria(fit), "cross_validate")
  expect_output(print(summary(fit)), "too\\s+good")
  table <- compare_fits(adaptive = fit, plain = ring_fit())
  expect_output(print(table), "adaptive\\*.*too\\s+good")
  expect_equal(table$lpml_diff[2], 0)
  skip_if_not_installed("loo")
  expect_message(suppressWarnings(loo(fit)), "cross_validate")
  expect_message(suppressWarnings(waic(fit)), "cross_validate")
})

test_that("a held-out log score holds when counts are large", {
  data <- transform(ring_data(), y = 1e4 * wide, e = 1e4 * e)
  fit <- ring_fit(
    data = data, field = field_iid(prior_inv_gamma(1e6, 1e5)), draws = 1000,
    coef_prior = prior_normal(c("(Intercept)" = 0, x = 0.3), 1e-4)
  )
  exact <- mapply(lognormal_score, data$y, data$e, 0.3 * data$x, sqrt(0.1))
  scores <- cross_validate(fit, folds = 2, seed = 1)
  expect_lt(abs(scores$log_score - mean(exact)), 0.05)
})

test_that("refits give the same results on any future plan", {
  skip_if_not_installed("future")
  fit <- ring_fit(field = field_iid())
  points <- data.frame(id = fit$graph$ids, cos(1:40 * pi / 20), sin(1:40 * pi / 20))
  both <- function() {
    list(
      cross_validate(fit, folds = 3, seed = 1),
      placebo_check(fit, "x", points, replicates = 3, seed = 1)
    )
  }
  here <- both()
  withr::defer(future::plan(future::sequential))
  future::plan(future::cluster, workers = 2)
  expect_equal(both(), here)
})
