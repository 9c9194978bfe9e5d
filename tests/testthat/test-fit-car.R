patchy_formula <- y ~ offset(log(e)) + x

test_that("one seed gives the same fit on any cores and in any row order", {
  withr::local_seed(1)
  study <- glasgow_2011()
  history <- glasgow[glasgow$year %in% 2008:2010, ]
  fit <- function(study, history, cores) {
    fit_car(
      observed ~ offset(log(expected)) + pm10 + jsa, study, glasgow_neighbours,
      field_lcar(history, "year"),
      area = "zone", warmup = 200, cores = cores, seed = 7
    )
  }
  one <- fit(study, history, 1)
  rows <- sample(nrow(study))
  two <- fit(study[rows, ], history[sample(nrow(history)), ], 2)
  expect_identical(two$draws, one$draws)
  one$effects$predictive <- one$effects$predictive[, rows]
  expect_identical(two$effects, one$effects)
  expect_identical(unname(fitted(two)), unname(fitted(one))[rows])
})

test_that("a spare core changes no draw of the robust field", {
  withr::local_options(lcar.policy = list(helper_nodes = 0))
  study <- glasgow_2011()
  draws <- lapply(1:2, function(cores) {
    fit_car(
      observed ~ offset(log(expected)) + jsa, study, glasgow_neighbours,
      field_robust(study[c("zone", "pm10", "price")]), negative_binomial(),
      area = "zone", chains = 1, warmup = 30, draws = 30, cores = cores, seed = 7,
      check = FALSE
    )$draws
  })
  expect_identical(draws[[2]], draws[[1]])
})

test_that("rows that share an area can be shuffled too", {
  withr::local_seed(1)
  shuffled <- patchy_data()[sample(12), ]
  expect_identical(
    patchy_fit_of(patchy_formula, data = shuffled)$draws, patchy_fit()$draws
  )
})

test_that("seeds control the draws, and a given seed leaves R's stream alone", {
  withr::local_seed(1)
  draws <- function(seed) {
    data <- patchy_data()[1:7, ]
    fit_car(y ~ x, data, unname(patchy_weights()), draws = 5, seed = seed)$draws
  }
  before <- .Random.seed
  expect_false(identical(draws(1), draws(2)))
  expect_false(identical(draws(1)[, 1, ], draws(1)[, 2, ]))
  expect_identical(.Random.seed, before)
  expect_identical(withr::with_seed(3, draws(NULL)), withr::with_seed(3, draws(NULL)))
  expect_false(identical(draws(NULL), draws(NULL)))
})

test_that("by default sampling meets the rule, or warns at the cap", {
  expect_true(summary(glasgow_fit(field_bym()))$converged)
  withr::local_options(lcar.max_draws = 30)
  expect_warning(
    fit <- glasgow_fit(field_bym()), "cap of 30 draws", class = "lcar_warning"
  )
  expect_equal(dim(fit$draws), c(30, 4, 5))
})

test_that("thinning keeps every thin-th iteration", {
  every <- patchy_fit_of(patchy_formula, draws = 30)
  third <- patchy_fit_of(patchy_formula, draws = 10, thin = 3)
  expect_identical(third$draws, every$draws[3 * (1:10), , , drop = FALSE])
})

test_that("effects are centred, and a long run keeps an even subset of them", {
  short <- patchy_fit_of(patchy_formula, draws = 1000)
  long <- patchy_fit_of(patchy_formula, draws = 3000)
  expect_equal(long$effects$draw, seq(1, 6000, 4))
  expect_identical(effect_draws(long)[1:250, ], effect_draws(short)[seq(1, 1000, 4), ])
  expect_lt(max(abs(rowMeans(effect_draws(long)))), 1e-12)
})

test_that("the running summaries equal those of the draws", {
  fit <- patchy_fit()
  log_lik <- case_log_lik(fit, log_risk_draws(fit))
  observed <- fit$pointwise[!is.na(fit$design$y), ]
  expect_equal(observed$log_lik, colMeans(log_lik))
  expect_equal(observed$log_lik_var, apply(log_lik, 2, var))
  expect_equal(observed$lppd, log(colMeans(exp(log_lik))))
  expect_equal(fit$pointwise$fitted, colMeans(exp(log_risk_draws(fit))) * patchy_data()$e)
})

test_that("each field names its hyperparameters", {
  names_of <- function(field) hyperparameter_names(patchy_fit_of(patchy_formula, field))
  expect_equal(names_of(field_none()), character())
  expect_equal(names_of(field_iid()), "tau2")
  expect_equal(names_of(field_bym()), c("tau2", "sigma2"))
  expect_equal(names_of(field_bym2()), c("tau2", "rho"))
  expect_equal(names_of(field_leroux()), c("tau2", "rho"))
  expect_equal(names_of(field_leroux(rho = 0.5)), "tau2")
})

test_that("Leroux with rho fixed at 1 is the intrinsic field", {
  expect_identical(
    patchy_fit_of(patchy_formula, field_leroux(rho = 1))$draws,
    patchy_fit_of(patchy_formula, field_iar())$draws
  )
})

test_that("coefficient priors are in the user's units, by position or by name", {
  fit <- function(prior) patchy_fit_of(patchy_formula, coef_prior = prior)
  named <- fit(prior_normal(c(x = 2), c(x = 1e-3)))
  expect_equal(coef(named)[["x"]], 2, tolerance = 1e-3)
  expect_identical(named$draws, fit(prior_normal(c(0, 2), c(sqrt(1000), 1e-3)))$draws)
  expect_refusal(fit(prior_normal(1:3)), "3 values for 2 coefficients")
  expect_refusal(fit(prior_normal(c(z = 1))), '"z"')
})

test_that("random graphs and counts of any size give finite draws", {
  withr::local_seed(1)
  for (round in swept(1:15, 5)) {
    n <- sample(c(1:4, 30), 1)
    w <- unname(random_adjacency(seq_len(n), sample(c(0, 0.1, 1), 1)))
    e <- 10^runif(1, -2, 7)
    data <- data.frame(y = rpois(n, e * exp(rnorm(n, 0, 2))), e = e)
    history <- data.frame(y = rpois(2 * n, 500), e = 400, year = rep(1:2, each = n))
    fields <- list(field_iar(), field_bym2(), field_leroux(), field_lcar(history, "year"))
    for (field in fields) {
      # A few areas leave LCAR's variance at its prior's bound.
      fit <- suppressWarnings(
        short_fit(y ~ offset(log(e)), data, Matrix::Matrix(w), field, draws = 20),
        classes = "lcar_warning"
      )
      expect_true(all(is.finite(fit$draws)) && all(is.finite(fit_criteria(fit))))
    }
  }
})

test_that("a fit is plain data that leaves its caller's frame behind", {
  make <- function() {
    ballast <- seq_len(1e6) + 0.5
    power <- 2
    list(patchy_fit_of(y ~ I(x^power), draws = 10), length(ballast))[[1]]
  }
  fit <- make()
  expect_equal(ls(environment(fit$formula)), "power")
  expect_identical(coef(unserialize(serialize(fit, NULL))), coef(fit))
})

test_that("the progress bar is drawn only when asked for", {
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  run <- function(progress) {
    fit_car(
      y ~ x, patchy_data()[1:7, ], unname(patchy_weights()),
      draws = 200, thin = 100, seed = 1, progress = progress
    )
  }
  expect_match(paste(capture_messages(run(TRUE)), collapse = ""), "Sampling.*%")
  expect_silent(run(FALSE))
})

test_that("an interrupt stops an endless run and leaves R usable", {
  skip_on_cran()
  session <- callr::r_session$new()
  withr::defer(session$close())
  session$run(function() loadNamespace("lcar")$format_version)
  run <- function(warmup) {
    fit <- lcar::fit_car(
      observed ~ offset(log(expected)), lcar::glasgow, lcar::glasgow_neighbours,
      area = "zone", warmup = warmup, draws = 10
    )
    dim(fit$draws)
  }
  session$run(run, list(10))
  session$call(run, list(1e7))
  expect_equal(session$poll_process(1000), "timeout")
  session$interrupt()
  expect_equal(session$poll_process(60000), "ready")
  expect_s3_class(session$read()$error$parent, "interrupt")
  expect_equal(session$run(run, list(10)), c(10, 4, 3))
})
