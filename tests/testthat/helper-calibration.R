# Simulation-based calibration (Talts et al. 2018; Modrak et al. 2023).
#
# When parameters are drawn from the prior and data from them, the true parameters are
# one more draw from the posterior. Each replicate compares the truth with a chain by
# statistics that then have mean zero, provided that draws half a chain apart are
# independent.

# `truth` is a vector, and `draws` a matrix with a column for each of its elements.
calibration_statistics <- function(truth, draws) {
  half <- seq_len(nrow(draws) / 2)
  from_truth <- draws - rep(truth, each = nrow(draws))
  from_self <- draws[half, , drop = FALSE] - draws[-half, , drop = FALSE]
  to_truth <- colMeans(abs(from_truth))
  to_self <- colMeans(abs(from_self))
  further <- sign(abs(from_truth) - abs(rbind(from_self, from_self)))
  c(
    rank = colMeans(sign(from_truth)), spread = to_truth - to_self,
    further = colMeans(further)
  )
}

# A column of statistics for each replicate. `replicate_once()` returns a `truth` and
# `draws`.
replicate_statistics <- function(replicate_once, replicates) {
  replicate(replicates, do.call(calibration_statistics, replicate_once()))
}

light_replicates <- 80

# z-scores of the statistics' means. `spread` has the most power against a wrong width,
# but for a variance it is too skewed to be normal in a few replicates. The light
# calibration uses `further`, its bounded form, and takes each SD about the mean of zero
# that a correct sampler gives.
calibration_scores <- function(statistics) {
  replicates <- ncol(statistics)
  is_light <- replicates <= light_replicates
  unused <- startsWith(rownames(statistics), if (is_light) "spread" else "further")
  used <- statistics[!unused, ]
  if (is_light) {
    return(rowMeans(used) / sqrt(rowMeans(used^2)) * sqrt(replicates))
  }
  apply(used, 1, skew_corrected_score)
}

# A t statistic under Hall's (1992) transformation. A sample that happens to lack the long
# tail has both a low mean and a low SD, so that the plain statistic is far from normal.
skew_corrected_score <- function(values) {
  size <- length(values)
  t <- mean(values) / stats::sd(values)
  skewness <- mean(scale(values)^3)
  sqrt(size) * (t + skewness * t^2 / 3 + skewness^2 * t^3 / 27 + skewness / (6 * size))
}

full_replicates <- 400
score_bound <- 4.5

# Whether more replicates are unlikely to take any score past the bound. An error's score
# grows as the root of their number, and none is within a tenth of that course.
is_settled <- function(statistics) {
  course <- score_bound * sqrt(ncol(statistics) / full_replicates)
  ncol(statistics) > light_replicates &&
    isTRUE(max(abs(calibration_scores(statistics))) < 0.9 * course)
}

# The full calibration goes on from a light one that passed. It looks at its scores after
# each batch, and stops once they are settled. LCAR_REPLICATES fixes the number instead.
calibration_run <- function(replicate_once) {
  if (nzchar(Sys.getenv("LCAR_REPLICATES"))) {
    count <- as.integer(Sys.getenv("LCAR_REPLICATES"))
    return(replicate_statistics(replicate_once, count))
  }
  testthat::skip_on_cran()
  statistics <- replicate_statistics(replicate_once, light_replicates)
  has_passed <- isTRUE(max(abs(calibration_scores(statistics))) < score_bound)
  most <- if (full_calibration() && has_passed) full_replicates else light_replicates
  while (ncol(statistics) < most && !is_settled(statistics)) {
    batch <- replicate_statistics(replicate_once, light_replicates)
    statistics <- cbind(statistics, batch)
  }
  statistics
}

# With about 1,000 scores in the whole suite, a correct sampler passes the bound on 99% of
# seeds. The light calibration is the start of the full one, so a full run makes both.
expect_calibrated <- function(replicate_once) {
  statistics <- calibration_run(replicate_once)
  for (used in unique(pmin(c(light_replicates, Inf), ncol(statistics)))) {
    scores <- calibration_scores(statistics[, seq_len(used)])
    worst <- which.max(abs(scores))
    label <- sprintf("|z| of %s, in %d replicates", names(worst), used)
    testthat::expect_false(anyNA(scores))
    testthat::expect_lt(abs(scores[[worst]]), score_bound, label = label)
  }
}

# What is compared: the parameters, the log-likelihood, and the log risks of a shared
# area, a missing count, the pair and the island. Their sizes are compared too, since a
# sampler that ignores a prior can still be calibrated in location.
case_quantities <- function(model, parameters, log_risk) {
  watched <- log_risk[, c(2, 6, 10, 12), drop = FALSE]
  colnames(watched) <- c("shared", "missing", "pair", "island")
  cbind(
    parameters, watched,
    size = rowMeans(abs(log_risk)),
    pair_level = abs(rowMeans(log_risk[, 10:11, drop = FALSE]) - log_risk[, 5]),
    log_lik = rowSums(case_log_lik(model, log_risk, parameters))
  )
}

fit_quantities <- function(fit) {
  parameters <- parameter_draws(fit)[fit$effects$draw, , drop = FALSE]
  if (!is.null(fit$exposure[["law"]])) {
    errors <- fit$effects$errors[[1]][, fit$design$unit]
    parameters <- cbind(parameters, error_summaries(errors))
  }
  case_quantities(fit, parameters, log_risk_draws(fit))
}

# No case's prior depends on its responses, so its model is prepared only once. In a
# shorter chain, some cases' draws half a chain apart would not be independent.
expect_case_calibrated <- function(case, expected) {
  blank <- case_model(case, expected, full = TRUE)
  prepared <- prepare_model(blank, 1, FALSE)
  settings <- sampling_settings(1, 60, 100, 1, 1, 1)
  settings[names(case$settings)] <- case$settings
  expect_calibrated(function() {
    truth <- draw_case(case, blank)
    model <- with_response(case, prepared$model, truth)
    spec <- prepared$spec
    spec$response <- model_response(model, spec$rows)
    settings$seed <- random_seed()
    fit <- run_model(list(model = model, spec = spec), settings, FALSE)
    truth <- case_quantities(model, truth$parameters, truth$log_risk)
    list(truth = truth[1, ], draws = fit_quantities(fit)[, colnames(truth)])
  })
}

# The posterior by importance sampling from the prior: `mean`, `sd` and the Monte Carlo
# `error` of each quantity's mean, and each row's `log_cpo`.
importance_posterior <- function(case, model, batches = case$batches %||% 3000) {
  draws <- replicate(batches, draw_case(case, model, 50), simplify = FALSE)
  stack <- function(name) do.call(rbind, lapply(draws, `[[`, name))
  quantities <- case_quantities(model, stack("parameters"), stack("log_risk"))
  log_lik <- case_log_lik(model, stack("log_risk"), stack("parameters"))
  weight <- exp(rowSums(log_lik))
  quantities[weight == 0, ] <- 0
  mean <- colSums(weight * quantities) / sum(weight)
  deviation <- quantities - rep(mean, each = nrow(quantities))
  by_batch <- rowsum(weight * deviation, rep(seq_len(batches), each = 50))
  list(
    mean = mean, sd = sqrt(colSums(weight * deviation^2) / sum(weight)),
    error = sqrt(colSums(by_batch^2)) / sum(weight),
    log_cpo = vapply(seq_len(ncol(log_lik)), function(row) {
      log(sum(weight) / sum(exp(rowSums(log_lik[, -row]))))
    }, 0)
  )
}

expect_matches_importance <- function(case, y) {
  model <- publish_response(case, case_model(case, 2), y)
  reference <- importance_posterior(case, model)
  run <- function() {
    settings <- sampling_settings(2, 200, 1000, 4, 2, NULL)
    fit_model(model, c(settings, list(policy = case$settings$policy)))
  }
  fit <- run()
  draws <- fit_quantities(fit)[, names(reference$mean)]
  ess <- pmin(apply(draws, 2, posterior::ess_mean), nrow(draws), na.rm = TRUE)
  error <- sqrt(reference$error^2 + reference$sd^2 / ess)
  testthat::expect_lt(max(abs(colMeans(draws) - reference$mean) / error), 4.5)
  # A harmonic mean has rare, large errors, so CPO is the median over three fits.
  log_cpo <- sapply(list(fit, run(), run()), \(fit) fit$pointwise$log_cpo[!is.na(y)])
  log_cpo <- apply(log_cpo, 1, stats::median)
  testthat::expect_lt(mean(abs(log_cpo - reference$log_cpo)), 0.05)
}

# Posterior means within 0.1 of the reference `sd`, and SDs within 10% of it.
expect_posterior <- function(fit, mean, sd) {
  draws <- parameter_draws(fit, names(mean))
  testthat::expect_lt(max(abs(colMeans(draws) - mean) / sd), 0.1)
  testthat::expect_lt(max(abs(apply(draws, 2, stats::sd) / sd - 1)), 0.1)
}

# The largest gap in means, in SDs, and the largest log ratio of SDs.
posterior_gaps <- function(draws, reference) {
  sd <- apply(reference, 2, stats::sd)
  c(
    mean = max(abs(colMeans(draws) - colMeans(reference)) / sd),
    sd = max(abs(log(apply(draws, 2, stats::sd) / sd)))
  )
}
