periods <- transform(subset(glasgow, year >= 2010), band = ifelse(jsa > 5, "high", "low"))
fit <- fit_car(
  observed ~ offset(log(expected)) + pm10 + band + log(price), periods,
  glasgow_neighbours,
  area = "zone", time = "year", draws = 300, seed = 1
)
curved <- update(fit, . ~ . - pm10 + s(pm10, k = 5) + (1 | year))

test_that("a fit has the frame, matrix, terms and family of the same glm", {
  plain <- glm(fit$formula, poisson(), periods)
  expect_equal(model.frame(fit), model.frame(plain), ignore_attr = TRUE)
  expect_named(model.frame(fit), names(model.frame(plain)))
  expect_equal(model.offset(model.frame(fit)), log(periods$expected))
  expect_equal(c(model.matrix(fit)), c(model.matrix(plain)))
  expect_equal(attr(model.matrix(fit), "assign"), attr(model.matrix(plain), "assign"))
  expect_equal(labels(terms(fit)), labels(terms(plain)))
  expect_equal(family(fit)$variance(3), 3)
  expect_true(all(c("pm10", "year") %in% names(model.frame(curved))))
  expect_equal(colnames(model.matrix(curved)), names(coef(curved)))
  expect_refusal(model.matrix(fit, data = periods), "`data`")
})

test_that("the family of a fit gives the same family again", {
  zeros <- transform(periods, observed = observed * (seq_along(jsa) %% 9 > 0))
  for (given in list(negative_binomial(), zero_inflated("poisson", ~jsa))) {
    own <- update(fit, data = zeros, family = given, draws = 5, warmup = 5)
    expect_equal(as_family(family(own)), as_family(given), ignore_attr = TRUE)
  }
})

test_that("the draws and their summaries take their usual arguments", {
  expect_equal(as.matrix(fit)[, "rho"], c(as.array(fit)[, , "rho"]))
  expect_equal(vcov(fit, complete = FALSE), cov(as.matrix(fit)[, 1:4]))
  table <- tidy(fit, effects = c("ran_vals", "fixed", "ran_pars"))
  expect_equal(c(table(table$effect)), c(fixed = 4, ran_pars = 2, ran_vals = 271))
  expect_equal(table$estimate[-(1:6)], area_effects(fit)$estimate)
  expect_equal(table$level[-(1:6)], area_effects(fit)$area)
  expect_equal(tidy(fit, effects = "ran_pars")$term, c("tau2", "rho"))
  expect_equal(nrow(tidy(curved, effects = "ran_vals")), 273)
  expect_refusal(tidy(fit, effects = "random"), "`effects`")
})

test_that("the conventional exponential is offered beside the posterior mean", {
  table <- tidy(fit, exponentiate = TRUE)
  expect_equal(table$exp.coef, unname(exp(coef(fit))))
  expect_true(all(table$estimate > table$exp.coef))
  risks <- relative_risk(fit, c(pm10 = 5), estimate = "log_mean")
  expect_equal(risks$estimate[1], exp(5 * coef(fit)[["pm10"]]))
})

test_that("a fusion fit has tidy() and glance()", {
  fusion <- quick_fusion(log(no2) ~ log(no2_modelled), chains = 4, draws = 50)
  expect_equal(tidy(fusion)$estimate, summary(fusion)$coefficients$mean)
  expect_equal(tidy(fusion, by_period = TRUE)$estimate, c(t(coef(fusion))))
  expect_true("kappa" %in% tidy(fusion, FALSE, hyperparameters = TRUE)$term)
  expect_equal(glance(fusion)$nobs, sum(!is.na(glasgow_monitors$no2)))
})

test_that("emmeans gives the fit's own contrasts, through smooths too", {
  skip_if_not_installed("emmeans")
  contrast <- summary(pairs(emmeans::emmeans(fit, "band")), type = "response")
  expect_equal(contrast$ratio, exp(-median(as.matrix(fit)[, "bandlow"])))
  slope <- summary(emmeans::emtrends(fit, ~1, "pm10"), point.est = mean)
  expect_equal(slope$pm10.trend, coef(fit)[["pm10"]], tolerance = 1e-6)
  for (own in list(curved, update(fit, . ~ . - pm10 + poly(pm10, 2)))) {
    grid <- emmeans::emmeans(own, "pm10", at = list(pm10 = c(15, 11)))
    expect_equal(
      mean(exp(as.matrix(emmeans::as.mcmc.emmGrid(pairs(grid))))),
      exposure_response(own, "pm10", 15, 11)$estimate
    )
  }
})

test_that("marginaleffects gives the fit's own predictions and comparisons", {
  skip_if_not_installed("marginaleffects")
  skip_if_not_installed("collapse", "2.0.18")
  # It calls an operator that base R has only from version 4.4.
  if (getRversion() < "4.4") withr::local_environment(list2env(list(`%||%` = `%||%`)))
  ours <- predict(curved, summary = FALSE)
  theirs <- marginaleffects::predictions(curved)
  expect_equal(theirs$estimate, apply(ours, 2, median))
  expect_equal(theirs$conf.low, predict(curved)$lower)
  ratio <- far_out(
    marginaleffects::avg_comparisons(
      fit, variables = list(pm10 = 5), comparison = "ratio"
    )
  )
  expect_equal(ratio$conf.high, relative_risk(fit, c(pm10 = 5))$upper[1])
  slopes <- marginaleffects::avg_slopes(fit, type = "link")
  expect_setequal(slopes$term, c("pm10", "band", "price"))
  unnamed <- fit_car(
    observed ~ pm10, subset(periods, year == 2011, -zone), glasgow_neighbours, draws = 50
  )
  expect_equal(
    marginaleffects::avg_slopes(unnamed, type = "link")$estimate,
    median(as.matrix(unnamed)[, "pm10"]), tolerance = 1e-6
  )
})

test_that("marginaleffects has its grids, plots and hypotheses, as for glm()", {
  skip_if_not_installed("marginaleffects")
  skip_if_not_installed("collapse", "2.0.18")
  skip_if(getRversion() < "4.4", "It needs a later R.")
  grid <- marginaleffects::predictions(
    fit, marginaleffects::datagrid(pm10 = c(11, 14), model = fit)
  )
  ratio <- exp(3 * coef(fit)[["pm10"]])
  expect_equal(grid$estimate[2] / grid$estimate[1], ratio, tolerance = 0.01)
  expect_s3_class(marginaleffects::plot_predictions(fit, condition = "pm10"), "ggplot")
  gap <- marginaleffects::hypotheses(fit, "pm10 - bandlow = 0")
  draws <- as.matrix(fit)[, "pm10"] - as.matrix(fit)[, "bandlow"]
  expect_equal(
    c(gap$estimate, gap$std.error), c(mean(draws), sd(draws)), tolerance = 1e-4
  )
  odds <- ring_fit(ring_formulas$binomial, family = binomial(), draws = 1000)
  reference <- glm(ring_formulas$binomial, binomial, ring_data())
  expect_equal(
    marginaleffects::predictions(odds)$estimate, unname(fitted(reference)),
    tolerance = 0.005
  )
  expect_equal(
    marginaleffects::predictions(odds, type = "count")$estimate, fitted(odds),
    tolerance = 0.005
  )
})

test_that("bayesplot draws the chains and the predictive checks", {
  skip_if_not_installed("bayesplot")
  expect_equal(bayesplot::mcmc_trace(fit, "pm10")$data$value, as.matrix(fit)[, "pm10"])
  expect_equal(nrow(bayesplot::mcmc_intervals(fit)$data), 6)
  drawn <- bayesplot::pp_check(fit, ndraws = 3, seed = 1)$data
  expect_equal(drawn$value[drawn$is_y], periods$observed)
  expect_setequal(drawn$value[!drawn$is_y], unlist(simulate(fit, 3, seed = 1)))
  grouped <- bayesplot::pp_check(fit, "stat_grouped", group = "band", stat = "sd")
  expect_setequal(as.character(grouped$data$group), c("high", "low"))
  expect_refusal(bayesplot::pp_check(fit, "bar"), "`type`")
})

test_that("modelsummary shows the credible intervals", {
  skip_if_not_installed("modelsummary")
  table <- modelsummary::modelsummary(
    fit, "data.frame", fmt = 4, statistic = "conf.int", exponentiate = TRUE
  )
  limits <- exp(confint(fit, "pm10"))
  expect_equal(
    table[table$term == "pm10", 4],
    c(
      sprintf("%.4f", exp(coef(fit)[["pm10"]])),
      sprintf("[%.4f, %.4f]", limits[1], limits[2])
    )
  )
  expect_equal(table[table$term == "Num.Obs.", 4], "542")
})

test_that("dlnm's cumulative risk over three years is the fit's own", {
  skip_if_not_installed("dlnm")
  lagged <- sapply(2011:2009, \(year) glasgow$pm10[glasgow$year == year])
  basis <- dlnm::crossbasis(lagged, 2, list(fun = "lin"), list(fun = "integer"))
  own <- fit_car(
    observed ~ offset(log(expected)) + basis, subset(glasgow, year == 2011),
    glasgow_neighbours, area = "zone", draws = 100, seed = 1
  )
  risk <- dlnm::crosspred(basis, own, model.link = "log", at = 15, cen = 10)
  total <- 5 * rowSums(as.matrix(own)[, 2:4])
  expect_equal(unname(c(risk$allRRfit, risk$allse)), c(exp(mean(total)), sd(total)))
})

test_that("emmeans gives each part of a zero-inflated fit", {
  skip_if_not_installed("emmeans")
  data <- transform(grid_data(), y = y * (seq_along(y) %% ifelse(sex == "m", 3, 10) != 0))
  fit <- grid_fit(
    ~sex, data = data, family = zero_inflated(poisson(), ~sex), method = "mcmc",
    left = y ~ 1
  )
  means <- \(...) summary(emmeans::emmeans(fit, "sex", type = "response", ...))[[2]]
  by_sex <- function(values, rows = TRUE) c(tapply(values[rows], data$sex[rows], mean))
  expect_equal(means(), by_sex(data$y, data$y > 0), tolerance = 0.01, ignore_attr = TRUE)
  expect_equal(
    means(component = "zi"), by_sex(data$y == 0), tolerance = 0.05, ignore_attr = TRUE
  )
  expect_equal(
    means(component = "response"), by_sex(data$y), tolerance = 0.02, ignore_attr = TRUE
  )
  expect_refusal(means(component = "disp"), "component")
})

test_that("emmeans reads the response from the fit, and not from its call", {
  skip_if_not_installed("emmeans")
  data <- ring_data()
  means <- function(fit) summary(emmeans::emmeans(fit, "band", type = "response"))[[2]]
  counts <- ring_fit(censored(y - (id == "001"), y) ~ band, data, draws = 500)
  expect_equal(
    means(counts), c(tapply(data$y, data$band, mean)), tolerance = 0.01,
    ignore_attr = TRUE
  )
  logged <- ring_fit(log(y) ~ band, data, family = gaussian(), draws = 500)
  expect_equal(
    log(means(logged)), c(tapply(log(data$y), data$band, mean)), tolerance = 0.01,
    ignore_attr = TRUE
  )
})
