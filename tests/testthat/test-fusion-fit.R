fit <- quick_fusion()

test_that("the default fit converges and recovers the simulation", {
  formulas <- lapply(fusion_formulas, stats::update, . ~ . + site_type + temperature)
  report <- summary(fit_fusion(formulas, glasgow_monitors, "site", "year", seed = 1))
  expect_true(report$converged)
  table <- rbind(report$coefficients, report$hyperparameters)
  truth <- c("correlation[no2,pm10]" = 0.6, "no2:site_typeKerbside[mean]" = 0.8)
  table <- table[names(truth), ]
  expect_lt(max(abs(table$mean - truth) / table$sd), 3)
})

test_that("the draws depend on the seed, not on cores, row order or empty rows", {
  reversed <- glasgow_monitors[rev(seq_len(nrow(glasgow_monitors))), ]
  empty <- transform(reversed[1, ], site = "new", no2 = NA, pm10 = NA)
  other <- quick_fusion(data = rbind(reversed, empty), cores = 1)
  expect_identical(other$draws, fit$draws)
  expect_equal(cross_validate(other), cross_validate(fit))
  expect_false(identical(quick_fusion(seed = 2)$draws, fit$draws))
  thinned <- quick_fusion(draws = 50, thin = 2)
  expect_identical(thinned$draws, fit$draws[2 * (1:50), , ])
})

test_that("unusable readings are missing, with a message that names them", {
  data <- glasgow_monitors
  row <- which(!is.na(data$pm10))[3]
  where <- sprintf('row %d \\(site "%s"; year 2006\\)', row, data$site[row])
  expected <- quick_fusion(data = within(data, pm10[row] <- NA))$draws
  withr::local_options(cli.condition_width = Inf)
  for (name in c("pm10", "pm10_modelled", "temperature")) {
    changed <- data
    changed[row, name] <- if (name == "temperature") NA else 0
    expect_message(result <- quick_fusion(data = changed), paste0(name, ".*", where))
    expect_identical(result$draws, expected)
  }
})

test_that("a year without rows stays in the model, and is less certain", {
  data <- subset(glasgow_monitors, year != 2008)
  expect_message(gap <- quick_fusion(data = data), "2008")
  expect_true(all(is.finite(gap$draws)))
  point <- transform(glasgow_monitors[c(1, 1), ], year = c(2008, 2010))
  width <- with(predict(gap, point, noise = FALSE), upper / lower)
  expect_true(all(width[c(1, 3)] > width[c(2, 4)]))
})

test_that("bad input is refused before sampling", {
  refused <- function(pattern, formulas = log(no2) ~ temperature, data = glasgow_monitors,
                      ...) {
    expect_error(quick_fusion(formulas, data, ...), pattern, class = "lcar_error")
  }
  changed <- function(...) transform(glasgow_monitors, ...)
  outside <- glasgow_monitors$temperature
  refused("must be a formula", ~temperature)
  refused("must be a formula", list())
  for (formula in c(log(no2 + 1) ~ 1, log(no2, 10) ~ 1, log10(no2) ~ 1)) {
    refused("transformed\\s+back", formula)
  }
  refused("more than one", list(no2 ~ 1, log(no2) ~ 1))
  refused("no column o3", o3 ~ 1)
  refused("no column wind", no2 ~ wind)
  refused("no column outside", no2 ~ outside)
  refused("right side", no2 ~ .)
  refused("right side", list(no2 ~ pm10, pm10 ~ 1))
  refused("needs an intercept", no2 ~ 0)
  refused("cannot be evaluated", no2 ~ log(site))
  refused("cannot tell", no2 ~ temperature + I(2 * temperature))
  refused("exactly", no2 ~ site)
  refused("must be numbers", data = changed(no2 = as.character(no2)))
  refused("holds numbers", data = changed(temperature = as.character(temperature)))
  refused("no usable", data = changed(no2 = NA))
  refused("every reading", no2 ~ site_type, changed(site_type = "Rural"))
  refused("repeats.*rows 1, 3", data = glasgow_monitors[c(1, 2, 1), ])
  refused("site.*row 2", data = changed(site = replace(site, 2, NA)))
  refused("year.*row 2", data = changed(year = replace(year, 2, NA)))
  refused("no2:temperature", coef_prior = prior_normal(sd = c(temperature = 1)))
  refused("fusion_priors", variance_priors = prior_pc())
  refused("above 1", fusion_formulas, variance_priors = fusion_priors(df = 1))
  expect_error(fusion_priors(level = prior_pc()), "level", class = "lcar_error")
  expect_error(fit_fusion(no2 ~ 1, glasgow_monitors, "site"), "time.*missing")
})

test_that("a fit is reported, converted and saved", {
  expect_output(print(fit), "correlation\\[no2,pm10\\].*NOT converged")
  expect_output(print(summary(fit)), "inverse-Wishart\\(df = 2.*variance\\[pm10,2010\\]")
  expect_output(print(fusion_priors()), "flat")
  expect_identical(dim(coef(fit)), c(8L, 5L))
  draws <- as_draws_df(fit)
  expect_equal(coef(fit)["no2:(Intercept)", "2008"], mean(draws$`no2:(Intercept)[2008]`))
  for (convert in c(as_draws, as_draws_array, as_draws_matrix, as_draws_list)) {
    expect_identical(posterior::variables(convert(fit)), dimnames(fit$draws)[[3]])
  }
  expect_named(as_draws_rvars(fit), dimnames(fit$draws)[[3]])
  expect_identical(predict(unserialize(serialize(fit, NULL))), predict(fit))
  expect_error(summary(replace(fit, "format_version", 99)), "later version")
  expect_error(summary(fit, lvl = 0.9), "lvl")
  expect_error(cross_validate(1), "no method", class = "lcar_error")
})

test_that("intervals cover the simulated readings", {
  predicted <- predict(fit, level = 0.8)
  readings <- as.matrix(glasgow_monitors[c("no2", "pm10")])
  readings <- readings[!is.na(readings)]
  covered <- readings > predicted$lower & readings < predicted$upper
  expect_lt(abs(mean(covered) - 0.8), 0.06)
  scores <- cross_validate(fit, level = 0.8)
  expect_named(scores, c("pollutant", "readings", "bias", "rmspe", "coverage"))
  expect_lt(max(abs(scores$coverage - 0.8)), 0.08)
})

test_that("a reading that dominates the variances gets a warning", {
  data <- within(glasgow_monitors, no2[which(!is.na(no2))[1]] <- 1e5)
  spoilt <- quick_fusion(data = data)
  expect_warning(cross_validate(spoilt), "rough", class = "lcar_warning")
})

test_that("the plots draw, and check their options", {
  coords <- c("easting", "northing")
  single <- quick_fusion(no2 ~ 1, subset(glasgow_monitors, year == 2010))
  for (model in list(fit, single)) {
    expect_output(print(summary(model)), "Residual variances")
    expect_silent(ggplot2::ggplot_build(plot(model)))
    expect_silent(ggplot2::ggplot_build(plot(model, "trace")))
  }
  panels <- plot(fit, "semivariogram", coords = coords, time = 2009:2010)
  expect_length(levels(ggplot2::ggplot_build(panels)$layout$layout$panel), 4)
  expect_error(plot(fit, "semivariogram"), "coords", class = "lcar_error")
  expect_error(plot(fit, coords = coords), "does not use", class = "lcar_error")
})

test_that("the semivariogram finds spatial correlation", {
  set.seed(1)
  table <- semivariogram(1:21, cbind(1:21, 0), 50, 199, 0.95)
  expect_equal(table$semivariance, (1:10)^2 / 2)
  expect_true(all(table$semivariance[1:4] < table$lower[1:4]))
})
