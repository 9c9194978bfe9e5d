# Beside the parameters, this compares the size of the coefficients' steps in units of
# tau, and the spread of the variances, which a wrong prior would distort.
fusion_quantities <- function(draws, variables) {
  colnames(draws) <- unlist(variables)
  variances <- log(draws[, variables$variances, drop = FALSE])
  draws[, variables$variances] <- variances
  derived <- cbind(level = rowMeans(variances))
  if (!is.null(variables$means)) {
    last <- variables$coefficients[, ncol(variables$coefficients)]
    away <- draws[, last, drop = FALSE] - draws[, variables$means, drop = FALSE]
    draws[, c("tau2", "delta2")] <- log(draws[, c("tau2", "delta2")])
    derived <- cbind(
      derived,
      away = log(rowMeans(away^2)) - draws[, "tau2"],
      spread = log(rowMeans((variances - rowMeans(variances))^2))
    )
  }
  if (!is.null(variables$lasting)) {
    logged <- grep("variance|range", variables$lasting, value = TRUE)
    draws[, logged] <- log(draws[, logged])
    places <- draws[, variables$places, drop = FALSE]
    derived <- cbind(derived, size = log(rowMeans(places^2)))
  }
  cbind(draws, derived)
}

expect_fusion_calibrated <- function(model) {
  spec <- fusion_spec(model)
  stacked <- stack_readings(model)
  variables <- fusion_variables(model)
  cells <- cbind(match(stacked$row, model$rows), stacked$pollutant)
  expect_calibrated(function() {
    theta <- draw_toy_variances(spec$pollutants, spec$periods)
    truth <- draw_toy_readings(stacked, theta)
    lasting <- NULL
    if (!is.null(model$places)) {
      drawn <- draw_toy_lasting(model)
      effects <- drop(stats::rnorm(nrow(drawn$covariance)) %*% chol(drawn$covariance))
      at <- cbind(model$places$site[stacked$row], stacked$pollutant)
      truth$y <- truth$y + matrix(effects, ncol = spec$pollutants)[at]
      lasting <- c(drawn$values, effects)
    }
    simulated <- replace(spec, "y", list(replace(spec$y, cells, truth$y)))
    settings <- sampling_settings(1, 30, 60, 1, 1, NULL)
    draws <- run_chains(cpp_fusion_sample, name_fusion_draws, simulated, settings, FALSE)
    truth <- t(c(truth$beta, toy_variance_values(theta), lasting))
    list(
      truth = fusion_quantities(truth, variables)[1, ],
      draws = fusion_quantities(draws$parameters[, 1, ], variables)
    )
  })
}

test_that("fusion of three pollutants with missing readings is calibrated", {
  set.seed(1)
  expect_fusion_calibrated(toy_model(c("a", "b", "c")))
})

test_that("fusion of one pollutant is calibrated", {
  set.seed(1)
  expect_fusion_calibrated(toy_model("a"))
})

test_that("fusion in one period is calibrated", {
  set.seed(1)
  expect_fusion_calibrated(toy_model(c("a", "b"), toy_monitors(1, 7)))
})

test_that("fusion with lasting effects is calibrated", {
  set.seed(1)
  expect_fusion_calibrated(toy_lasting(c("a", "b", "c")))
})
