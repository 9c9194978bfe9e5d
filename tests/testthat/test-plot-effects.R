fit <- fit_car(
  observed ~ offset(log(expected)) + pm10 + jsa, glasgow, glasgow_neighbours,
  field_leroux() + field_trend() + field_iid(by = "jsa"),
  area = "zone", time = "year", warmup = 30, draws = 30, seed = 1
)

test_that("the maps of effects and of slopes hold the tables' values", {
  skip_if_not_installed("sf")
  drawn <- plot(fit, "effects", glasgow_zones, term = "leroux")$data
  expect_equal(drawn$value, area_effects(fit, term = "leroux")$estimate)
  expect_equal(nrow(plot(fit, "effects", glasgow_zones, time = 2008:2009)$data), 542)
  slopes <- plot(fit, "slopes", glasgow_zones, increment = 2)$data
  risks <- relative_risk(fit, c(jsa = 2), by = "zone", estimate = "log_mean")
  risks <- risks[risks$term == "jsa", ]
  expect_equal(exp(slopes$value), risks$estimate[match(slopes$area, risks$zone)])
})

test_that("boundaries are drawn over their effects, and an elicitation is mapped", {
  skip_if_not_installed("sf")
  local <- glasgow_lcar_fit()
  drawn <- plot(local, "effects", glasgow_zones)
  expect_equal(drawn$data$value, area_effects(local)$estimate)
  expect_equal(max(drawn$layers[[2]]$data$probability), 1)
  expect_length(plot(local, "effects", glasgow_zones, boundaries = FALSE)$layers, 1)
  mapped <- ggplot2::ggplot_build(plot(local$field$edges, glasgow_zones))
  expect_setequal(mapped$plot$layers[[2]]$data$rank, 1:712)
  shares <- plot(local$field$edges)$data
  expect_equal(tail(shares$share, 3), 100 * c(1, 1 / 271, 1))
})

test_that("trends show a term's effects, or the pooled risk beside the observed", {
  effects <- plot(fit, "effects", term = "trend")$data
  expect_equal(effects$upper, exp(area_effects(fit, term = "trend")$upper))
  pooled <- plot(fit, "trend")$data
  totals <- rowsum(cbind(glasgow$observed, fitted(fit), glasgow$expected), glasgow$year)
  expect_equal(pooled$observed, unname(totals[, 1] / totals[, 3]))
  expect_equal(pooled$estimate, unname(totals[, 2] / totals[, 3]))
  expect_refusal(plot(glasgow_lcar_fit(), "trend"), "several periods")
})

test_that("a Gaussian fit's coefficients are plotted, and levels are named in words", {
  own <- fit_car(
    price ~ jsa + factor(year), glasgow, glasgow_neighbours, field_none(), "gaussian",
    area = "zone", draws = 20
  )
  expect_equal(plot(own, "coefficients")$data$estimate, unname(coef(own)[-1]))
  counts <- update(own, observed ~ ., data = glasgow, family = "poisson")
  expect_equal(
    as.character(plot(counts, "relative_risk")$data$label[2]), "year: 2008 vs 2007"
  )
})

test_that("bars of whole numbers have no false gaps, and a constant is one narrow bar", {
  for (values in list(11:17, 11:43, 200:1000)) {
    counts <- histogram_bars(values)$count
    inner <- counts[3:(length(counts) - 3)]
    expect_equal(c(sum(counts), min(inner)), c(length(values), max(inner)))
  }
  expect_equal(histogram_bars(numeric(9))$count, c(9, 0, 0))
})

test_that("axes and legends label their reference line and their ends", {
  for (limits in list(c(-4, 104), c(40, 97), c(88, 101))) {
    expect_true(95 %in% marked_breaks(limits, 95))
    expect_gte(length(marked_breaks(limits, 95)), 3)
  }
  expect_gte(length(marked_breaks(c(0.55, 1.42), 1)), 3)
  breaks <- ratio_scale("Rate", 1)$breaks(log(c(0.3, 4.4)))
  expect_equal(exp(range(breaks)), c(0.3, 4.4))
  strips <- wrapped_strips(12)(list(term = "pm10:log(pm10_modelled)"))$term
  expect_equal(strips, "pm10:log(\npm10_\nmodelled)")
})
