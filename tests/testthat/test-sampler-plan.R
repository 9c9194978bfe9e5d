case_fit <- function(case, policy = case$settings$policy, expected = 100) {
  model <- case_model(case, expected, full = TRUE)
  model <- with_response(case, model, draw_case(case, model))
  fit_model(model, c(sampling_settings(2, 100, 120, 1, 1, 1), list(policy = policy)))
}

glasgow_short_fit <- function(...) {
  short_fit(
    observed ~ offset(log(expected)) + pm10, glasgow_2011(), glasgow_neighbours, ...,
    area = "zone", draws = 240
  )
}

test_that("the summary shows the plan, with counts that follow from it", {
  updates <- summary(glasgow_short_fit(field_iar()))$updates
  expect_named(
    updates,
    c("update", "term", "every", "reason", "accepted", "failed", "refused", "timing")
  )
  expect_equal(updates$update, c("coefficients", "sites", "hyperparameters", "scale"))
  expect_equal(updates$term, c("", "iar", "iar", "iar"))
  expect_equal(updates$every, c(1, 1, 1, 24))
  # Each of two chains has 240 iterations of two sweeps, and ten rounds of random walks.
  runs <- 2 * c(240 + 10, 271 * (2 * 240 + 10), 2 * 240 + 10, 10)
  expect_equal(updates$accepted + updates$refused, runs)
  expect_equal(updates$failed, rep(0, 4))
  expect_gt(updates$refused[2], 0)
})

test_that("a Laplace fit has no plan, and pooled fits add up their counts", {
  expect_null(summary(glasgow_short_fit(method = "laplace"))$updates)
  draws <- data.frame(zone = glasgow$zone, draw = glasgow$year, price = glasgow$price)
  exposure <- exposure_uncertain(draws, method = "impute")
  updates <- summary(glasgow_short_fit(field_iar(), exposure = exposure))$updates
  expect_equal(updates$accepted[updates$update == "hyperparameters"], 5 * 2 * 490)
})

test_that("every update of every case runs, and none fails", {
  withr::local_seed(1)
  updates <- do.call(rbind, lapply(all_cases(), \(case) case_fit(case)$updates))
  tried <- rowsum(updates$accepted + updates$refused, updates$update)
  expect_true(all(tried > 0))
  expect_equal(sum(updates$failed), 0)
  expect_true(all(nzchar(updates$reason) & updates$every >= 1))
})

test_that("lowered thresholds give twelve areas the plan of a large map", {
  withr::local_seed(1)
  side <- 45
  cell <- matrix(seq_len(side^2), side)
  edges <- data.frame(
    from = c(cell[-1, ], cell[, -1]), to = c(cell[-side, ], cell[, -side])
  )
  data <- data.frame(id = c(cell), y = rpois(side^2, 30))
  large <- fit_car(y ~ 1, data, edges, field_bym2(), area = "id", warmup = 0, draws = 2)
  cases <- all_cases()
  planned <- function(fit) fit$updates[c("update", "timing", "reason")]
  expect_equal(planned(case_fit(cases$national_bym2)), planned(large))

  for (case in cases[c("national_gaussian", "national_robust", "national_sum_groups")]) {
    forced <- case_fit(case)$updates[c("update", "timing", "every")]
    expect_false(identical(forced, case_fit(case, NULL)$updates[names(forced)]))
  }
})

test_that("a policy can leave an update out, and must name real thresholds", {
  withr::local_seed(1)
  case <- all_cases()$bym2
  expect_equal(
    case_fit(case, list(off = "collapsed"))$updates$update,
    setdiff(case_fit(case)$updates$update, "collapsed")
  )
  expect_error(case_fit(case, list(colapsed_nodes = 1)), "no threshold called colapsed")
})

test_that("failed factorisations are counted, and frequent ones draw a warning", {
  model <- case_model(all_cases()$none, 2)
  spec <- add_terms(regression_spec(model, model$coef_prior), model)
  spec$prior_precision <- -1e6 * spec$prior_precision
  settings <- sampling_settings(1, 20, 40, 1, 1, 1)
  expect_warning(
    result <- run_mcmc(spec, settings, FALSE), "failed in .* updates of coefficients"
  )
  expect_equal(c(result$updates$accepted, result$updates$failed), c(0, 45))
  verdict <- judge_fit(new_fit(model, spec, settings, result))
  expect_false(verdict$converged)
  expect_match(verdict$verdict, "FAILED in the updates of coefficients", all = FALSE)
})

test_that("only a discrete parameter may be constant and count as converged", {
  draws <- array(rep(c(0, 3), each = 2000), c(1000, 2, 2), list(NULL, NULL, c("a", "b")))
  expect_equal(diagnose(draws)$converged, c(FALSE, FALSE))
  expect_equal(diagnose(draws, "b")$converged, c(FALSE, TRUE))

  fit <- glasgow_lcar_fit()
  fit$draws[, , "edges_removed"] <- 0
  expect_true(summary(fit)$converged)
  for (stuck in c("pm10", "tau2")) {
    broken <- fit
    broken$draws[, , stuck] <- 0
    expect_match(summary(broken)$verdict, paste("stuck, to judge", stuck), all = FALSE)
  }
})
