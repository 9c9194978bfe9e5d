# nolint start: object_usage_linter. The quoted calls are evaluated with an `x`.
# The fixtures come from data-raw/fixtures.R.

# Runs in a new process. For each file: its `values`, and the `errors` of its methods.
# The methods that all fits have are dealt out in `turns`, so that each is called on one
# fit in so many.
reopen <- function(files, turns) {
  library(lcar)
  options(mc.cores = 1)
  posterior <- alist(
    print(x), print(summary(x)), plot(x), predict(x), as_draws(x), as_draws_array(x),
    as_draws_df(x), as_draws_list(x), as_draws_matrix(x), as_draws_rvars(x)
  )
  any_fit <- alist(
    vcov(x), confint(x), residuals(x), logLik(x), nobs(x), tidy(x), glance(x), augment(x),
    predict(x, x$data), simulate(x), update(x, . ~ . - x), as.mcmc.list(x), loo(x),
    waic(x), area_effects(x), moran_test(x, 19),
    predictive_check(x, replicates = 20), print(compare_fits(a = x, b = x)),
    cross_validate(x, folds = 2), exposure_response(x, "x", 0), terms(x),
    as_draws_rvars(x, effects = TRUE)
  )
  by_class <- list(
    lcar_fit = c(posterior, any_fit),
    lcar_fusion = c(posterior, alist(
      cross_validate(x, draws = 20), plot(x, "trace"),
      predict_exposure(x, x$data, "site", draws = 2)
    )),
    lcar_study = alist(print(x), plot(x), as.data.frame(x)),
    lcar_edges = alist(print(x), print(field_lcar(x))),
    lcar_exposure_draws = alist(print(x), print(exposure_uncertain(x)), exposure_fixed(x))
  )
  by_kind <- list(
    mcmc = alist(
      print(attributable_cases(x, cap = c(x = 0))), plot(x, "response", variable = "x"),
      plot(x, "predictive", replicates = 20)
    ),
    terms = alist(exposure_response(x, "w", 0), area_effects(x, term = "half")),
    robust = alist(
      boundaries(x), placebo_check(x, "x", replicates = 2), effect_by_scale(x, "x")
    ),
    lcar = alist(boundaries(x), plot(x, "edges")),
    st_adaptive = alist(boundaries(x), adaptive_steps(x), plot(x, "edges")),
    clustered_within = alist(boundaries(x), class_probabilities(x), occupied_classes(x))
  )
  values <- alist(
    coef = coef(x), fitted = fitted(x), criteria = fit_criteria(x),
    upper = area_risk(x)$upper, edges = as.data.frame(x),
    means = tapply(x$no2, x$id, mean),
    scores = summary(x)[c("bias", "rmse", "coverage", "width")]
  )
  Map(function(file, kind, turn) {
    saved <- readRDS(file)
    run <- function(call) suppressWarnings(eval(call, list(x = saved$object)))
    calls <- by_class[[class(saved$object)[1]]]
    if (inherits(saved$object, "lcar_fit")) {
      calls <- calls[seq_along(calls) %% turns == turn %% turns]
    }
    calls <- c(calls, by_kind[[kind]])
    if (inherits(saved$object, "lcar_fit")) calls <- c(calls, alist(fit_checks(x)))
    if (isTRUE(saved$object$family$link != "identity")) {
      calls <- c(calls, alist(relative_risk(x), plot(x, "relative_risk")))
    }
    errors <- lapply(calls, function(call) {
      result <- tryCatch(run(call), error = identity)
      if (inherits(result, "error")) paste(deparse1(call), conditionMessage(result))
    })
    list(values = lapply(values[names(saved$expected)], run), errors = unlist(errors))
  }, files, sub("\\.rds$", "", basename(files)), seq_along(files))
}

test_that("saved objects reopen in a new process, with their values and methods", {
  for (package in c("callr", "coda", "loo")) skip_if_not_installed(package)
  files <- normalizePath(dir(test_path("fixtures", c("v1", "v2")), full.names = TRUE))
  expect_length(files, 14 + 12)
  expect_lt(sum(file.size(files)), 5e5)
  results <- callr::r(reopen, list(files, turns = if (full_run()) 1 else 5))
  for (file in files) {
    expect_identical(results[[file]]$errors, NULL, info = basename(file))
    expect_equal(results[[file]]$values, readRDS(file)$expected, info = basename(file))
  }
})

saved_object <- function(kind) {
  readRDS(test_path("fixtures", "v1", paste0(kind, ".rds")))$object
}

test_that("a fit that keeps few effects takes single rows' tails from their moments", {
  for (kind in c("mcmc", "binomial", "gaussian")) {
    fit <- check_fit(saved_object(kind))
    inverse <- switch(kind, mcmc = exp, binomial = plogis, gaussian = identity)
    whole <- area_risk(fit, level = 0.8)
    expect_equal(whole$upper, apply(inverse(log_risk_draws(fit)), 2, quantile, 0.9),
                 ignore_attr = TRUE)
    fit$effects$draw <- fit$effects$draw[1:20]
    fit$effects$values <- lapply(fit$effects$values, head, 20)
    fit$design$offset[] <- 0.3
    fit$design$area[2] <- fit$design$z$leroux$node[2] <- fit$design$area[1]
    fit$pointwise$log_risk[3] <- NA
    centre <- fit$pointwise$log_risk[4:10] + if (kind == "mcmc") 0 else 0.3
    sd <- sqrt(fit$pointwise$log_risk_var[4:10])
    threshold <- inverse(centre[1] + sd[1])
    expect_message(risk <- area_risk(fit, threshold, level = 0.8), "only 20 draws")
    expect_equal(risk$lower[3:9], inverse(centre - qnorm(0.9) * sd))
    expect_equal(risk$upper[3:9], inverse(centre + qnorm(0.9) * sd))
    expect_equal(risk$exceedance[3], pnorm(-1))
    draws <- risk_draws(fit, 1:3)
    link <- make.link(fit$family$link)$linkfun
    upper <- \(x) inverse(mean(link(x)) + qt(0.9, 19) * sqrt(1.05) * sd(link(x)))
    expect_equal(risk$upper[1:2], c(upper(rowMeans(draws[, 1:2])), upper(draws[, 3])))
  }
})

test_that("a history that holds the study's counts gives a warning", {
  panel <- saved_object("st_adaptive")$data
  study <- panel[panel$year == 3, ]
  ring <- data.frame(from = letters[1:10], to = letters[c(2:10, 1)])
  counts <- y ~ offset(log(e))
  elicit <- function(...) elicit_edges(counts, study, ring, area = "id", ...)
  expect_warning(elicit(panel[30:1, ], period = "year"), "year is 3")
  expect_warning(elicit(study), "exactly the study's counts", class = "lcar_warning")
  panel$y[30] <- panel$y[30] + 1
  expect_silent(elicit(panel, period = "year"))
})
# nolint end
