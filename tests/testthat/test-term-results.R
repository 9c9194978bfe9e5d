full_fit <- fit_once(function() {
  grid_fit(
    ~ s(x) + z + sex + (1 | council),
    field_iar() + field_iid(by = "z") + field_trend(2) + field_interaction(2),
    method = "mcmc"
  )
})

test_that("the predictor is the sum of its reported parts", {
  fit <- full_fit()
  data <- grid_data()
  expect_equal(predict(fit, data[150:1, ])$estimate, rev(predict(fit)$estimate))
  expect_equal(predict(fit)$estimate, fitted(fit))
  of <- function(term, rows) area_effects(fit, term = term)$estimate[rows]
  area <- match(data$id, data$id)
  unexplained <- of("iar", area) + of(
    "trend", data$year - 2000
  ) + of("interaction", 1:150) +
    of("council", match(data$council, LETTERS))
  expect_equal(expect_silent(area_effects(fit))$estimate, unexplained)
  expect_equal(
    of(c("iar", "interaction"), 1:150), of("iar", area) + of("interaction", 1:150)
  )

  flat <- transform(data, x = 0, sex = "f")
  rest <- predict(fit, flat, "link")$estimate - log(data$e) - unexplained -
    data$z * coef(fit)[["z"]] - (data$z - mean(data$z)) * of("z", area)
  expect_lt(sd(rest), 1e-10)
  expect_equal(mean(of("iid:z", 1:30)), 0)
  expect_named(area_effects(fit, term = "trend")[1:2], c("time", "estimate"))
  expect_refusal(area_effects(fit, term = "s(x)"), "exposure_response")
  expect_refusal(area_effects(fit, term = c("iar", "iid:z")), "one at a time")
  expect_refusal(area_effects(fit, term = "ozone"), "Choose from")

  draws <- as_draws_df(fit, effects = TRUE)
  expect_equal(mean(draws[["phi[z02,2001]"]]), unexplained[2])
  expect_equal(mean(draws[["phi_council[B]"]]), of("council", 2))
})

test_that("a term that differs within areas is left out of the sum, with a message", {
  data <- rbind(grid_data(), transform(grid_data(), age = 80 - age))
  fit <- grid_fit(field = field_iar() + field_trend(over = "age"), data = data)
  expect_message(effects <- area_effects(fit), "trend_age")
  expect_equal(effects, area_effects(fit, term = "iar"))
  expect_identical(area_effects(fit, term = "trend_age")$age, 1:7 * 10)
})

test_that("risks and curves are the predictor's, averaged over the rows", {
  fit <- full_fit()
  data <- grid_data()
  summarise <- function(draws) c(mean(exp(draws)), quantile(exp(draws), c(0.025, 0.975)))
  same <- function(row, draws) {
    expect_equal(
      unlist(row[c("estimate", "lower", "upper")]), summarise(draws), ignore_attr = TRUE
    )
  }
  risks <- relative_risk(fit, c(x = 0.5, z = 2), together = TRUE)
  expect_identical(risks$term, c("z", "sexm", "x", "x + z"))
  same(risks[1, ], 2 * c(fit$draws[, , "z"]))
  same(risks[3, ], rowMeans(link_change(fit, transform(data, x = x + 0.5))))
  same(risks[4, ], rowMeans(link_change(fit, transform(data, x = x + 0.5, z = z + 2))))

  slopes <- subset(relative_risk(fit, c(z = 1), by = "council"), term == "z")
  expect_identical(slopes$council, LETTERS[1:6])
  change <- link_change(fit, transform(data, z = z + 1))
  same(slopes[2, ], rowMeans(change[, data$council == "B"]))

  between <- link_change(fit, transform(data, x = 1)) - link_change(
    fit, transform(data, x = -1)
  )
  same(exposure_response(fit, "x", 1, reference = -1), between[, 1])
  same(relative_risk(fit, c(x = 2), at = list(x = -1))[3, ], between[, 1])
  curve <- exposure_response(fit, "x")
  expect_named(curve, c("value", "estimate", "lower", "upper"))
  expect_equal(curve$upper[curve$value == median(data$x)], 1)
  expect_message(exposure_response(fit, "x", 5), "extrapolated to 5")
  expect_s3_class(plot(fit, "response", variable = "z", by = "council"), "ggplot")
})

test_that("a smooth's curve uses every draw, however few effects are kept", {
  fit <- grid_fit(~ s(x), field_iar(), method = "mcmc", draws = 1500)
  expect_lt(length(fit$effects$draw), 3000)
  setting <- \(value) column_setting(fit, list(x = value), "values")
  contrast <- predictor_contrast(fit, setting(0), setting(1), rep(1, 150), "values")
  draws <- contrast_draws(fit, contrast)
  expect_identical(nrow(draws), 3000L)
  kept <- link_change(fit, transform(grid_data(), x = 1)) -
    link_change(fit, transform(grid_data(), x = 0))
  expect_equal(draws[fit$effects$draw], kept[, 1])
})

test_that("interactions and factors give the risks worked out by hand", {
  data <- transform(
    grid_data(), band = cut(z, 3, c("lo", "mid", "hi"), ordered_result = TRUE)
  )
  fit <- grid_fit(~ x * age + band * sex, data = data)
  beta <- parameter_draws(fit)
  risk <- function(name, ...) {
    risks <- suppressMessages(relative_risk(fit, c(x = 2), ...))
    risks$estimate[risks$term == name]
  }
  slope <- function(age) mean(exp(2 * (beta[, "x"] + age * beta[, "x:age"])))
  expect_equal(risk("x"), slope(mean(data$age)))
  expect_equal(risk("x", at = list(age = c(10, 70))), c(slope(10), slope(70)))
  expect_equal(risk("x", by = "age"), vapply(1:7 * 10, slope, 0))
  expect_equal(
    risk("x", by = data$age > 10), c(slope(10), slope(mean(data$age[data$age > 10])))
  )
  step <- contr.poly(3)[3, ] - contr.poly(3)[1, ]
  main <- beta[, c("band.L", "band.Q")] %*% step
  extra <- beta[, c("band.L:sexm", "band.Q:sexm")] %*% step
  expect_equal(risk("bandhi"), mean(exp(main + mean(data$sex == "m") * extra)))
  expect_equal(risk("bandhi", at = list(sex = "f")), mean(exp(main)))
  expect_message(relative_risk(fit), "x:age")

  plain <- glm(fit$formula, poisson(), data)
  table <- suppressMessages(compare_fits(fit, plain))
  expect_equal(
    table$estimate[table$model == "plain"], table$estimate[table$model == "fit"],
    tolerance = 0.005
  )

  risks <- function(...) without_note("its interactions", relative_risk(fit, ...))
  expect_refusal(risks(at = list(ozone = 1)), "`at` cannot name")
  expect_refusal(risks(at = list(sex = "x")), "not fitted")
  expect_refusal(risks(at = 1), "`at`")
  expect_refusal(risks(by = "ozone"), "no such column")
  expect_refusal(risks(together = TRUE), "`together`")
  expect_refusal(risks(together = c("x", "sexm")), "numeric covariates")
  expect_refusal(exposure_response(fit, "sex"), "`term`")
  expect_refusal(exposure_response(fit, "x", NA), "`values`")
})

test_that("a covariate rises on its own scale inside a transformation", {
  fit <- grid_fit(~ log(age) + x + I(x^2))
  beta <- parameter_draws(fit)
  data <- grid_data()
  risks <- suppressMessages(relative_risk(fit, c(age = 5, x = 1)))
  expect_identical(risks$term, c("log(age)", "x", "age"))
  expect_equal(risks$estimate, c(
    mean(exp(sd(log(data$age)) * beta[, 2])),
    mean(exp(beta[, 3] + (1 + 2 * mean(data$x)) * beta[, 4])),
    mean(exp(mean(log1p(5 / data$age)) * beta[, 2]))
  ))
})

test_that("attributable cases include smooths and slopes, and sum by any column", {
  fit <- full_fit()
  data <- grid_data()
  changed <- transform(data, x = pmin(x, 0), z = z - 1)
  avoided <- predict(fit, summary = FALSE) -
    far_out(predict(fit, changed, summary = FALSE))
  result <- far_out(
    attributable_cases(fit, cap = c(x = 0), reduction = c(z = 1), by = "age")
  )
  expect_equal(result$total$estimate, mean(rowSums(avoided)))
  expect_identical(result$groups$age, 1:7 * 10)
  expect_equal(
    result$groups$upper[3], quantile(rowSums(avoided[, data$age == 30]), 0.975),
    ignore_attr = TRUE
  )
  expect_equal(far_out(attributable_cases(fit, changed, by = "age")), result)
  expect_output(print(result), "By group")
  expect_refusal(
    far_out(attributable_cases(fit, transform(changed, council = "A"))),
    "keep their groups"
  )
})

test_that("each temporal term is drawn forward from its prior", {
  withr::local_seed(1)
  w <- grid_weights()
  future <- expand.grid(id = rownames(w), year = 2004:2007, x = 0, e = 1)
  # The draws of a year's 30 areas, and their root mean square in units of a variance.
  forecast <- function(field) {
    fit <- grid_fit(field = field, draws = 500)
    draws <- predict(fit, future, "link", summary = FALSE, seed = 1)
    variance <- \(name) c(kept_coefficients(fit, name))
    list(
      year = \(year) draws[, future$year == year], variance = variance,
      size = \(change, variance) mean(change^2 / variance)
    )
  }
  with(forecast(field_trend(2)), {
    bend <- year(2006) - 2 * year(2005) + year(2004)
    expect_equal(size(bend, variance("tau2")), 1, tolerance = 0.15)
    expect_equal(
      size(year(2007) - 3 * year(2005) + 2 * year(2004), variance("tau2")), 5,
      tolerance = 0.15
    )
  })
  with(forecast(field_iar() + field_trend() + field_interaction(2)), {
    both <- variance("tau2_trend") + variance("tau2_interaction")
    expect_equal(size(year(2007) - year(2005), both), 2, tolerance = 0.15)
  })
  with(forecast(field_interaction(1)), {
    expect_equal(size(year(2007) - year(2006), variance("tau2")), 2, tolerance = 0.05)
  })
  space <- summing_to_zero(dense_intrinsic(w))
  for (type in 3:4) {
    with(forecast(field_interaction(type)), {
      step <- (year(2007) - year(2006)) / sqrt(variance("tau2") * (5 - type))
      expect_lt(max(abs(rowSums(step))), 1e-8)
      expect_lt(max(abs(cov(step) - space)) / max(space), 4.5 * sqrt(2 / nrow(step)))
    })
  }
})

test_that("a new group is drawn from the groups' distribution, with a message", {
  fit <- grid_fit(~ (1 | council))
  new <- transform(grid_data()[1:3, ], council = c("new", "new", "newer"), e = 1)
  expect_message(draws <- predict(fit, new, "link", summary = FALSE, seed = 1), "newer")
  expect_identical(draws[, 1], draws[, 2])
  kept <- kept_coefficients(fit, c("(Intercept)", "tau2_council"))
  expect_equal(mean((draws[, 2:3] - kept[, 1])^2 / kept[, 2]), 1, tolerance = 0.1)
})

test_that("cross-validation and updates keep every term", {
  fit <- grid_fit(~ s(x) + (1 | council), field_iar() + field_trend())
  scores <- cross_validate(fit, "period", summary = FALSE, seed = 1, cores = 1)
  held <- grid_data()$year == 2003
  refit <- update(fit, data = transform(grid_data(), y = replace(y, held, NA)))
  expect_equal(scores$estimate[held], fitted(refit)[held])
  expect_identical(update(fit)$draws, fit$draws)
  expect_identical(
    nrow(attributable_cases(update(fit), cap = c(x = 0), by = "sex")$groups), 2L
  )
  bare <- grid_fit(~1, field_iar() + field_trend(2), data = grid_data()[-1, ])
  expect_identical(nrow(area_risk(bare)), 150L)
})

test_that("a line from one contrast is the curve from a contrast for each value", {
  curve <- function(right) {
    fit <- patchy_fit_of(reformulate(right, "y"), draws = 50)
    list(
      straight = is_straight_in(fit, "x"),
      table = exposure_response(fit, "x", c(-1, 0, 1.5), 0, by = "urban")
    )
  }
  line <- curve("x * urban")
  general <- curve("I(x + 0) * urban")
  expect_true(line$straight && !general$straight)
  expect_equal(line$table, general$table)
  expect_false(curve("s(x, k = 4) + urban")$straight)
})
