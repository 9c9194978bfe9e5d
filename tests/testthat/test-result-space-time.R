test_that("boundaries name the planted steps in space and time", {
  edges <- boundaries(panel_fit())
  expect_named(edges, c("from", "to", "from_time", "to_time", "type", "probability"))
  expect_identical(edges$type, rep(c("space", "time"), c(7 * 4, 7 * 3)))
  expect_identical(edges$to_time - edges$from_time, rep(0:1, c(28, 21)))
  expect_setequal(edges$probability, 0:1)
  removed <- with(edges[edges$probability == 1, ], paste(from, to, from_time, to_time))
  expect_true(all(c("a b 2001 2001", "e f 2002 2002", "f f 2001 2002") %in% removed))
  expect_false(any(c("e f 2001 2001", "a a 2001 2002") %in% removed))
})

test_that("a separable field repeats its edges in every period and area", {
  fit <- separable_fit()
  fit$field$adaptation$removed <- list(seq_len(7) == 1, c(FALSE, TRUE, FALSE))
  edges <- boundaries(fit)
  expect_identical(edges[1:5], boundaries(panel_fit())[1:5])
  expected <- with(edges, (from == "a" & to == "b") | (from == to & from_time == 2002))
  expect_identical(edges$probability, as.double(expected))
  expect_output(print(fit), "1 of 7 edges removed in space, 1 of 3 edges removed in time")
})

test_that("effects cover every cell, and are named by area and time", {
  for (fit in list(panel_fit(), separable_fit())) {
    effects <- area_effects(fit, level = 0.8)
    expect_named(effects, c("area", "time", "estimate", "sd", "lower", "upper"))
    expect_identical(effects$time, rep(2001:2004, each = 7))
    draws <- as_draws_df(fit, effects = TRUE)
    phi <- draws[["phi[f,2002]"]]
    expect_equal(
      unlist(effects[13, -(1:2)]), c(mean(phi), sd(phi), quantile(phi, c(0.1, 0.9))),
      ignore_attr = TRUE
    )
    rvar <- as_draws_rvars(fit, effects = TRUE)$phi
    expect_equal(as.vector(posterior::draws_of(rvar)[, "f", "2002"]), phi)
  }
  rows <- panel_data()[c("12", "13"), ]
  step <- diff(log(rows$y / rows$e) - coef(panel_fit())[["x"]] * rows$x)
  expect_equal(diff(area_effects(panel_fit())$estimate[12:13]), step, tolerance = 0.05)
})

test_that("a spatial field has one effect per area, with or without rows", {
  effects <- area_effects(patchy_fit())
  expect_named(effects, c("area", "estimate", "sd", "lower", "upper"))
  expect_identical(effects$area, letters[1:7])
  expect_refusal(area_effects(glasgow_plain_fit()), "no random effects")
  expect_refusal(area_effects(patchy_fit(), level = 1), "level")
})

test_that("risk has a row per area and period with rows", {
  for (fit in list(panel_fit(), panel_fit_of(field_iid()))) {
    data <- cbind(panel_data(), mu = fitted(fit))[20:1, ]
    risk <- area_risk(fit)
    expect_identical(risk[1:2], data.frame(area = data$id, time = data$year))
    expect_equal(risk$estimate, data$mu / data$e)
    expect_equal((risk$lower + risk$upper) / 2, risk$estimate, tolerance = 0.02)
  }
})

test_that("without covariates every cell has a risk", {
  fit <- panel_fit_of(field_st_adaptive(), y ~ offset(log(e)))
  risk <- area_risk(fit)
  expect_identical(risk$area, rep(letters[1:7], 4))
  draws <- as_draws_df(fit, effects = TRUE)
  gap <- exp(draws[["(Intercept)"]] + draws[["phi[b,2003]"]])
  expect_equal(risk$estimate[16], mean(gap))
  expect_equal(risk$exceedance[16], mean(gap > 1))
})

test_that("Moran's I is given per period, and is NA in a gap", {
  test <- moran_test(panel_fit(), permutations = 19, seed = 1)
  expect_identical(test$time, 2001:2004)
  expect_identical(is.na(test$p_value), c(FALSE, FALSE, TRUE, FALSE))
  z <- rev(residuals(panel_fit())[panel_data()$year == 2002])
  z <- z - mean(z)
  w <- patchy_weights()
  expect_equal(test$statistic[2], 7 / sum(w) * sum(w * outer(z, z)) / sum(z^2))
})
