# Long counts on a lattice, from Leroux fields whose copies have covariance `sigma`.
simulate_outcomes <- function(sigma, side, slopes = numeric(nrow(sigma))) {
  w <- square_adjacency(side)
  size <- nrow(w)
  effects <- backsolve(
    chol(dense_leroux(w, 0.8)), matrix(rnorm(size * nrow(sigma)), size)
  )
  data <- data.frame(
    zone = rownames(w), disease = rep(letters[seq_along(slopes)], each = size), e = 200,
    x = rnorm(size), phi = c(effects %*% chol(sigma))
  )
  level <- match(data$disease, letters)
  data$y <- rpois(
    nrow(data), data$e * exp(level / 10 + slopes[level] * data$x + data$phi)
  )
  data
}

outcome_formula <- y ~ offset(log(e)) + disease * x

two_outcomes <- fit_once(function() {
  withr::local_seed(1)
  data <- simulate_outcomes(rbind(c(0.4, -0.36), c(-0.36, 0.4)), 8, c(0.2, 0))
  data$y[1:6 * 10] <- NA
  short_fit(
    outcome_formula, data[sample(128), ], square_adjacency(8),
    field_correlated(field_leroux(), "disease"), area = "zone"
  )
})

test_that("five outcomes' variances and correlations are recovered", {
  skip_unless_full()
  withr::local_seed(1)
  loadings <- c(0.9, -0.8, 0.6, -0.3, 0)
  correlation <- tcrossprod(loadings) + diag(1 - loadings^2)
  variances <- c(0.1, 0.2, 0.4, 0.3, 0.8)
  data <- simulate_outcomes(correlation * sqrt(tcrossprod(variances)), 20)
  data$y[sample(2000, 200)] <- NA
  fit <- fit_car(
    outcome_formula, data, square_adjacency(20),
    field_correlated(field_leroux(), "disease"),
    area = "zone", seed = 1
  )
  table <- summary(fit)$hyperparameters
  expect_true(summary(fit)$converged)
  expect_identical(
    rownames(table)[5:9], c("tau2[e]", "rho", "cor[a,b]", "cor[a,c]", "cor[b,c]")
  )
  truth <- c(variances, 0.8, correlation[upper.tri(correlation)])
  expect_lt(max(abs(table$mean - truth) / table$sd), 3.5)
  expect_lt(table["cor[a,b]", "upper"], -0.5)
})

test_that("areas' results are by outcome, and agree with the draws", {
  fit <- two_outcomes()
  key <- paste(fit$data$zone, fit$data$disease)
  effects <- area_effects(fit)
  expect_named(effects, c("area", "disease", "estimate", "sd", "lower", "upper"))
  expect_equal(c(tapply(effects$estimate, effects$disease, mean)), c(a = 0, b = 0))
  draws <- as_draws_matrix(fit, effects = TRUE)
  phi <- draws[, sprintf("phi[%s,%s]", fit$data$zone, fit$data$disease)]
  risk <- exp(unclass(draws[, coefficient_names(fit)] %*% t(fit$design$x) + phi))
  table <- area_risk(fit)
  rows <- match(paste(table$area, table$disease), key)
  expect_equal(table$estimate, unname(colMeans(risk))[rows])
  expect_equal(table$exceedance, unname(colMeans(risk > 1))[rows])
  expect_equal(predict(fit, fit$data[9:1, ])$estimate, 200 * unname(colMeans(risk))[9:1])

  slope <- outer(c(draws[, "x"]), rep(1, 128)) + outer(
    c(draws[, "diseaseb:x"]), fit$data$disease == "b"
  )
  avoided <- colMeans(200 * risk * (1 - exp(-slope)))
  cases <- attributable_cases(fit, reduction = c(x = 1))
  expect_equal(cases$groups$estimate, unname(c(tapply(avoided, fit$data$disease, sum))))
  expect_equal(
    cases$areas$estimate,
    unname(avoided)[match(paste(cases$areas$area, cases$areas$disease), key)]
  )
  expect_identical(moran_test(fit, 9)$disease, c("a", "b"))
  expect_link_error(predict(fit, transform(fit$data, disease = "c")), "disease", "a, b")
})

test_that("an effect is contrasted between outcomes", {
  fit <- two_outcomes()
  expect_message(
    ratio <- relative_risk(fit, c(x = 2), by = "disease", versus = "b"), "interactions"
  )
  ratio <- ratio[ratio$term == "x", ]
  expect_equal(ratio$estimate, c(mean(exp(-2 * parameter_draws(fit, "diseaseb:x"))), 1))
  expect_gt(ratio$lower[1], 1)
  expect_link_error(suppressMessages(relative_risk(fit, versus = "b")), "`by`")
  expect_link_error(
    suppressMessages(relative_risk(fit, by = "disease", versus = "z")), "a, b"
  )
})

test_that("maps have a panel for each outcome", {
  skip_if_not_installed("sf")
  fit <- two_outcomes()
  risk <- area_risk(fit)
  shapes <- plot(fit, "exceedance", map = square_map(8))$data
  rows <- match(paste(shapes$area, shapes$outcome), paste(risk$area, risk$disease))
  expect_identical(shapes$value, risk$exceedance[rows])
  expect_identical(
    nrow(ggplot2::ggplot_build(plot(fit, "risk", map = square_map(8)))$layout$layout), 2L
  )
})

test_that("each outcome has its own dispersion", {
  withr::local_seed(1)
  data <- simulate_outcomes(diag(0.2, 2), 6)[rep(1:72, 10), ]
  data$y <- data$phi + rnorm(720, 0, ifelse(data$disease == "a", 0.1, 1))
  fit <- short_fit(
    y ~ disease, data, square_adjacency(), field_correlated(field_iar(), "disease"),
    gaussian(), area = "zone"
  )
  expect_equal(
    unname(colMeans(parameter_draws(fit, c("nu2[a]", "nu2[b]")))) / c(0.01, 1), c(1, 1),
    tolerance = 0.2
  )
  sd <- sqrt(parameter_draws(fit, c("nu2[a]", "nu2[b]")))[, c(1, 2)]
  rows <- c(1, 37)
  expect_equal(
    log_lik_draws(fit, rows),
    dnorm(rep(data$y[rows], each = 400), log_risk_draws(fit, rows), sd, TRUE),
    ignore_attr = TRUE
  )
  expect_equal(
    unname(c(tapply(residuals(fit), data$disease, sd))), c(1, 1), tolerance = 0.1
  )
})

test_that("forecasts follow both lags and the covariance", {
  withr::local_seed(1)
  data <- simulate_outcomes(rbind(c(0.4, -0.36), c(-0.36, 0.4)), 4)
  data <- merge(data, data.frame(year = 1:4))
  field <- field_correlated(field_st_ar2(rho = 0, gamma = c(0.5, 0.3)), "disease")
  fit <- short_fit(
    outcome_formula, data, square_adjacency(4), field, area = "zone", time = "year"
  )
  term <- fit$terms[[1]]
  past <- matrix(fit$effects$values[[1]][1, ], 32)
  level <- rep(fit$effects$levels[[1]][1, ], each = 16)
  # The first kept draw, 1,000 times over, two periods ahead.
  first <- fit
  first$effects$draw <- rep(fit$effects$draw[1], 1000)
  first$effects$levels[[1]] <- fit$effects$levels[[1]][rep(1, 1000), ]
  repeated <- matrix(past, 1000, length(past), byrow = TRUE)
  ahead <- t(cpp_forecast(term_forecaster(term, first), repeated, 32, 2, 1)) + level
  centre <- 0.55 * (past[, 4] + level) + 0.15 * (past[, 3] + level)
  values <- parameter_draws(fit)[1, ]
  expect_lt(max(abs(rowMeans(ahead) - centre) / apply(ahead, 1, sd)), 4.5 / sqrt(1000))
  errors <- cbind(c((ahead - centre)[1:16, ]), c((ahead - centre)[17:32, ]))
  expect_equal(
    diag(var(errors)), 1.25 * unname(values[c("tau2[a]", "tau2[b]")]), tolerance = 0.04
  )
  expect_equal(cor(errors)[1, 2], values[["cor[a,b]"]], tolerance = 0.04)
  expect_identical(dim(predict(fit, transform(data[1:3, ], year = 5:7))), c(3L, 4L))
})

test_that("it adds to other terms, in any order of rows, and refits", {
  withr::local_seed(1)
  data <- simulate_outcomes(diag(0.2, 2), 5)
  fit_of <- function(rows) {
    short_fit(
      y ~ offset(log(e)) + s(x, k = 4), data[rows, ], square_adjacency(5),
      field_correlated(field_iar() + field_iid(), "disease") + field_leroux(),
      negative_binomial(), area = "zone", draws = 20
    )
  }
  fit <- fit_of(1:50)
  expect_equal(fit_of(sample(50))$draws, fit$draws)
  expect_identical(update(fit, warmup = 200, draws = 20)$draws, fit$draws)
  expect_identical(nrow(area_effects(fit)), 50L)
  expect_true(is.finite(cross_validate(fit, folds = 2, seed = 1, cores = 1)$log_score))
})

test_that("bad outcomes and fields are refused", {
  fit_of <- function(field, ...) ring_fit(field = field, ..., method = "mcmc")
  expect_link_error(fit_of(field_correlated(field_iar(), "year")), "`over`", "1 level")
  expect_link_error(fit_of(field_correlated(field_iar(), "id")), "`over`", "40 levels")
  expect_link_error(
    fit_of(field_correlated(field_iar(), "kind")), "`over`", "no such column"
  )
  expect_link_error(
    fit_of(field_correlated(field_bym(), "band")), "field_iar() + field_iid()"
  )
  expect_link_error(ring_fit(field = field_correlated(field_iar(), "band")), "Laplace")
  expect_link_error(field_correlated(field_iar(prior_pc()), "band"), "`variance`")
  data <- transform(ring_data(), band = replace(band, 3, NA), half = e > 50)
  expect_link_error(fit_of(field_correlated(field_iar(), "band"), data = data), "row 3")
  both <- field_correlated(field_iar(), "half") + field_correlated(field_iid(), "band")
  expect_link_error(
    fit_of(both, data = transform(data, band = e %% 2)), "different columns"
  )
})
