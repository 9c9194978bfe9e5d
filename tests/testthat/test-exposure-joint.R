# Sixty of Glasgow's zones without their PM10, and draws about that, whose errors have
# parts that are smooth and lasting, the area's own and lasting, shared within a year, and
# yearly.
panel <- glasgow[glasgow$zone %in% unique(glasgow$zone)[1:60], ]
joint_data <- function() panel[c("zone", "year", "observed", "expected", "jsa")]

joint_draws <- function(size = 100) {
  linked <- link_areas(glasgow_neighbours, glasgow, "zone")
  area <- match(panel$zone, linked$graph$ids)
  smooth <- solve(dense_leroux(as.matrix(graph_matrix(linked$graph)), 0.95))
  covariance <- (2 * smooth + 0.5 * diag(271))[area, area] +
    0.1 * outer(panel$year, panel$year, `==`) + 0.2 * diag(300)
  errors <- withr::with_seed(1, {
    replicate(2, crossprod(chol(covariance), matrix(rnorm(300 * size), 300)))
  })
  structure(covariance = covariance, data.frame(
    panel[c("zone", "year")], draw = rep(seq_len(size), each = 300), row.names = NULL,
    pm10 = panel$pm10 + c(errors[, , 1]),
    no2 = 10 * panel$price + c(0.8 * errors[, , 1] + 0.6 * errors[, , 2])
  ))
}
drawn <- fit_once(joint_draws)

joint_fit <- function(formula, draws = drawn(), data = joint_data(), ...) {
  short_fit(
    formula, data, glasgow_neighbours, field_leroux(), area = "zone", time = "year",
    exposure = exposure_uncertain(draws, method = "joint"), ..., chains = 1, draws = 60
  )
}
plain_joint <- fit_once(function() joint_fit(observed ~ offset(log(expected)) + jsa))
lagged_joint <- fit_once(function() {
  joint_fit(observed ~ offset(log(expected)) + lagged(pm10, 0:1) + within_area(no2))
})

# The covariance that a fit's law gives between the errors of two pollutants, by row.
law_covariance <- function(fit, first, second = first) {
  law <- fit$exposure$law
  inverse <- solve(as.matrix(law_root(law)))
  spread <- function(k) as.matrix(law_loadings(law, k) %*% inverse)[fit$design$unit, ]
  tcrossprod(spread(first), spread(second))
}

test_that("the law has the draws' dependence between periods, areas and pollutants", {
  truth <- attr(drawn(), "covariance")
  same_area <- outer(panel$zone, panel$zone, `==`)
  same_year <- outer(panel$year, panel$year, `==`)
  pairs <- list(
    same_area & same_year, same_area & !same_year,
    !same_area & same_year & truth > 0.5, !same_area & !same_year & truth > 0.4
  )
  own <- law_covariance(plain_joint(), 1)
  cross <- law_covariance(plain_joint(), 1, 2)
  for (pair in pairs) {
    expect_equal(mean(own[pair]), mean(truth[pair]), tolerance = 0.2)
    expect_equal(mean(cross[pair]), 0.8 * mean(truth[pair]), tolerance = 0.2)
  }
  shared <- (panel$year == 2007) - (panel$year == 2008)
  form <- function(covariance) sum(shared * covariance %*% shared)
  expect_equal(form(own), form(truth), tolerance = 0.3)
  # The Kullback-Leibler divergence for each row; that of independent errors is over 0.5.
  divergence <- function(other) {
    (mean(diag(solve(other, truth))) - 1 +
      c(determinant(other)$modulus - determinant(truth)$modulus) / 300) / 2
  }
  expect_lt(divergence(own), 0.03)
  expect_gt(divergence(diag(diag(truth))), 0.5)
})

test_that("the law finds an error of calibration, and draws that differ in size", {
  withr::local_seed(1)
  linked <- link_areas(glasgow_neighbours, glasgow, "zone")
  area <- match(panel$zone, linked$graph$ids)
  pattern <- panel$pm10 - ave(panel$pm10, panel$year)
  law_of <- function(sizes, slopes) {
    values <- lapply(1:2, function(k) {
      k * panel$pm10 + outer(pattern, (k == 2) * slopes) +
        matrix(rnorm(300 * 400), 300) %*% diag(sizes)
    })
    error_law(values, area, panel$year, linked$graph)
  }
  slope_sd <- function(law, k) {
    spread <- as.matrix(law_loadings(law, k) %*% solve(as.matrix(law_root(law))))
    sqrt(sum(crossprod(pattern, spread)^2)) / sum(pattern^2)
  }
  plain <- law_of(rep(1, 400), rnorm(400, 0, 0.3))
  expect_equal(slope_sd(plain, 2), 0.3, tolerance = 0.1)
  expect_equal(slope_sd(plain, 1), 1 / sqrt(sum(pattern^2)), tolerance = 0.15)
  expect_lt(plain$size_variance, 0.005)
  varied <- law_of(sqrt(rlnorm(400, 0, 0.4)), numeric(400))
  expect_equal(varied$size_variance, 0.16, tolerance = 0.25)
})

test_that("the contrasts of any unbalanced panel give back its values", {
  withr::local_seed(1)
  for (replicate in 1:20) {
    cells <- expand.grid(area = 1:6, period = sort(sample(30, sample(9, 1))))
    cells <- cells[sample(nrow(cells), sample(nrow(cells), 1)), ]
    values <- rnorm(nrow(cells))
    parts <- lapply(period_contrasts(cells$area, cells$period), function(contrast) {
      as.double(contrast$spread %*% Matrix::crossprod(contrast$measure, values))
    })
    expect_equal(Reduce(`+`, parts), values)
  }
})

test_that("any map and panel give a law with about the draws' variances", {
  withr::local_seed(1)
  for (replicate in 1:12) {
    size <- sample(8, 1)
    links <- which(upper.tri(diag(size)) & runif(size^2) < runif(1)^2, arr.ind = TRUE)
    graph <- list(ids = letters[seq_len(size)], from = links[, 1], to = links[, 2])
    cells <- expand.grid(area = seq_len(size), period = seq_len(sample(5, 1)))
    cells <- cells[sort(sample(nrow(cells), sample(nrow(cells), 1))), ]
    values <- replicate(sample(3, 1), simplify = FALSE, {
      matrix(rnorm(400 * size), size)[cells$area, , drop = FALSE] +
        matrix(rnorm(400 * nrow(cells), seq_len(nrow(cells))), nrow(cells))
    })
    law <- error_law(values, cells$area, cells$period, graph)
    spread <- as.matrix(law_loadings(law, 1) %*% solve(as.matrix(law_root(law))))
    expect_equal(rowSums(spread^2), apply(values[[1]], 1, var), tolerance = 0.15)
  }
})

test_that("joint errors combine with every field and family, as the core adds them", {
  history <- data.frame(id = letters[1:12], y = 20 + (1:12 * 7) %% 11, e = 25)
  fields <- list(
    field_none(), field_lcar(history), field_adaptive(), field_orthogonal(2),
    field_clustered(), field_st_ar2(), field_st_bym(), field_robust(case_points()),
    field_st_robust(case_points()), field_correlated(field_leroux(), "sex"),
    field_dissimilarity("poverty"), field_strata("sex")
  )
  families <- list(poisson(), negative_binomial(), gaussian())
  exposure <- exposure_uncertain(joint_case_draws(), c("no2", "pm10"), "joint")
  data <- transform(case_data(50, TRUE), y = round(e * exp(sin(seq_along(e)) / 3)))
  for (k in seq_along(fields)) {
    fit <- short_fit(
      y ~ mixture(no2, pm10), data, case_map(), fields[[k]], families[[1 + k %% 3]],
      area = "id", time = "t", exposure = exposure, method = "mcmc", chains = 1,
      draws = 40
    )
    expect_equal(colMeans(log_risk_draws(fit)), fit$pointwise$log_risk)
  }
})

test_that("pollutants enter as they are, and their order does not matter", {
  fit <- plain_joint()
  expect_named(coef(fit), c("(Intercept)", "jsa", "pm10", "no2"))
  expect_equal(fit$design$x[, "no2"], rowMeans(matrix(drawn()$no2, 300)))
  swapped <- joint_fit(observed ~ offset(log(expected)) + jsa, drawn()[c(1:3, 5, 4)])
  expect_equal(law_covariance(swapped, 2, 1), law_covariance(fit, 1, 2))
  shuffled <- withr::with_seed(1, drawn()[sample(nrow(drawn())), ])
  again <- joint_fit(fit$formula, shuffled, joint_data()[300:1, ])
  expect_equal(again$draws, fit$draws)
})

test_that("errors that only last, or that some areas lack, are taken as they are", {
  draws <- drawn()[drawn()$draw <= 12, 1:4]
  draws$pm10 <- panel$pm10 + sin(draws$draw * match(draws$zone, draws$zone)) *
    (draws$zone > "S02000270")
  fit <- joint_fit(observed ~ offset(log(expected)), draws)
  errors <- fit$effects$errors[[1]][, fit$design$unit]
  expect_equal(errors[, panel$year == 2007], errors[, panel$year == 2011])
  expect_true(all(errors[, panel$zone <= "S02000270"] == 0))
  expect_gt(sd(errors), 0.3)
})

test_that("lags and area means carry the errors, as a hand calculation does", {
  fit <- lagged_joint()
  expect_false(any(c("pm10", "no2") %in% names(coef(fit))))
  draw <- 7
  beta <- kept_coefficients(fit, coefficient_names(fit))[draw, ]
  by_hand <- function(change = identity) {
    true <- function(k) {
      pollutant_values(fit)[, k] + fit$effects$errors[[k]][draw, fit$design$unit]
    }
    pm10 <- change(true(1))
    earlier <- with(panel, match(paste(zone, year - 1), paste(zone, year)))
    beta[[1]] + beta[[2]] * pm10 + beta[[3]] * pm10[earlier] +
      beta[[4]] * (true(2) - ave(true(2), panel$zone)) +
      fit$effects$values[[1]][draw, fit$design$area]
  }
  used <- which(panel$year > 2007)
  expect_equal(log_risk_draws(fit, used)[draw, ], by_hand()[used])
  expect_equal(colMeans(log_risk_draws(fit, used)), fit$pointwise$log_risk[used])
  capped <- under_scenario(fit, NULL, list(cap = c(pm10 = 12)))
  expect_equal(log_risk_draws(capped, used)[draw, ], by_hand(\(x) pmin(x, 12))[used])
  expect_equal(
    relative_risk(fit, c(pm10 = 2))$estimate[1],
    mean(exp(2 * rowSums(parameter_draws(fit)[, 2:3])))
  )
  expect_equal(
    predict(fit, joint_data()[used[1:5], ])$estimate, predict(fit)$estimate[used[1:5]],
    tolerance = 1e-6
  )
  expect_equal(suppressMessages(update(fit))$draws, fit$draws)
})

test_that("a mixture and a smooth lag carry the errors, in the core as in the results", {
  for (terms in c("mixture(pm10, no2, jsa)", "lagged(pm10, 0:2, 'smooth')")) {
    formula <- reformulate(c("offset(log(expected))", terms), "observed")
    fit <- joint_fit(formula, drawn()[drawn()$draw <= 20, ])
    used <- rows_with_response(fit)
    expect_equal(colMeans(log_risk_draws(fit, used)), fit$pointwise$log_risk[used])
    expect_true(all(c("pm10", "no2") %in% relative_risk(fit)$term))
  }
})

test_that("a joint fit can be checked, and saved", {
  expect_true("pm10" %in% fit_checks(lagged_joint())$term)
  file <- withr::local_tempfile()
  saveRDS(lagged_joint(), file)
  expect_equal(fitted(readRDS(file)), fitted(lagged_joint()))
})

test_that("the joint method refuses what it cannot carry", {
  few <- drawn()[drawn()$draw <= 10, ]
  fit <- function(right, draws = few) joint_fit(reformulate(right, "observed"), draws)
  expect_refusal(fit("jsa", few[few$draw < 10, ]), "only 9 draws")
  expect_refusal(fit("jsa", transform(few, no2 = year)), "no2.* do not vary")
  expect_refusal(fit("s(pm10)"), "smooth or varying")
  expect_refusal(fit("jsa * pm10"), "smooth or varying")
  expect_refusal(fit("lagged(log(pm10 + 20), 1)"), "not a slope")
  expect_refusal(fit("jsa:lagged(pm10, 1)"), "not a slope")
  expect_refusal(fit("mixture(pm10, no2, quantiles = 4)"), "not a slope")
})

test_that("a model that leaves all yearly noise to the errors gets a message", {
  model <- function(field, family = "poisson") {
    exposure <- exposure_uncertain(drawn()[drawn()$draw <= 10, ], method = "joint")
    frame <- suppressMessages(model_frame(
      observed ~ jsa, joint_data(), glasgow_neighbours, as_family(family), "zone", "year",
      TRUE, exposure = exposure
    ))
    with_field_terms(c(list(field = field), frame))
  }
  expect_message(report_unexplained_noise(model(field_bym2() + field_trend())), "inflate")
  expect_no_message(report_unexplained_noise(model(field_st_ar1())))
  expect_no_message(report_unexplained_noise(model(field_iar(), negative_binomial())))
})

test_that("the other methods warn when the draws break their assumptions", {
  matched <- function(method, draws) {
    suppressMessages(model_frame(
      observed ~ jsa, joint_data(), glasgow_neighbours, as_family("poisson"), "zone",
      "year", exposure = exposure_uncertain(draws, "pm10", method)
    ))
  }
  expect_warning(matched("prior", drawn()), "successive\\speriods\\s.0[.][78]")
  expect_warning(matched("impute", drawn()), "shrinks")
  withr::local_seed(1)
  slight <- transform(drawn(), pm10 = panel$pm10 + rnorm(30000) / 5)
  expect_no_warning(matched("prior", slight))
  expect_no_warning(matched("impute", slight))
})

test_that("the joint method says when the mean of the draws is still noisy", {
  withr::local_seed(1)
  linked <- link_areas(glasgow_neighbours, glasgow, "zone")
  units <- list(area = linked$area, period = glasgow$year)
  report <- function(size, second = rnorm(1355)) {
    values <- lapply(list(rnorm(1355), second), \(x) x + matrix(rnorm(1355 * size), 1355))
    report_noisy_means(values, units, linked$graph)
  }
  expect_no_message(report(20))
  # The noise has a variance of 1/20, beside 1/5 for the second pollutant itself.
  expect_message(report(20, rnorm(1355, 0, sqrt(0.2))), "as\\s+(1[89]|2[0-2])%")
})

test_that("the blocks of shared sources hold their loadings, whatever those reach", {
  withr::local_seed(1)
  for (round in 1:20) {
    ends <- replicate(3, sort(sample(12, 2)))[, sort(sample(3, 6, replace = TRUE))]
    reach <- apply(ends, 2, \(own) 1:12 %in% own[1]:own[2]) *
      rep(runif(6) > 0.2, each = 12)
    loadings <- replicate(2, reach * rnorm(72), simplify = FALSE)
    rebuilt <- array(0, c(12, 6, 2))
    for (block in shared_blocks(lapply(loadings, as, "CsparseMatrix"), 6)) {
      rebuilt[block$units, block$sources, ] <- block$loadings
    }
    expect_equal(rebuilt, simplify2array(loadings))
  }
})
