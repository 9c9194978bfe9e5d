# A large model keeps few draws of its effects. Small ones are made to do the same.

with_few_draws <- function(fit, draws) {
  kept <- round(seq(1, length(fit$effects$draw), length.out = draws))
  fit$effects$draw <- fit$effects$draw[kept]
  fit$effects$values <- lapply(fit$effects$values, function(values) values[kept, ])
  fit$effects$levels <- lapply(fit$effects$levels, `[`, kept)
  fit
}

held_share <- function(table, draws) {
  mean(t(draws) >= table$lower & t(draws) <= table$upper)
}

test_that("intervals from few stored draws hold 95% of the posterior", {
  fit <- grid_fit(~x, field_st_ar1(), draws = 1000)
  few <- with_few_draws(fit, 24)
  for (type in c("link", "risk", "response")) {
    draws <- predict(fit, type = type, summary = FALSE)
    expect_no_message(table <- predict(few, type = type))
    expect_lt(abs(held_share(table, draws) - 0.95), 0.005)
    expect_equal(table$estimate, unname(colMeans(draws)), tolerance = 0.02)
    expect_message(table <- predict(few, grid_data(), type = type), "only 24 draws")
    expect_lt(abs(held_share(table, draws) - 0.95), 0.015)
  }
  expect_message(effects <- area_effects(few), "only 24 draws")
  width <- function(table) mean(table$upper - table$lower)
  expect_gt(width(effects), width(area_effects(fit)))
  expect_message(predict(few, interval = "prediction"), "too narrow")
  expect_message(far_out(attributable_cases(few, reduction = c(x = 1))), "only 24 draws")
})

test_that("a message that several parts of a report give is shown once", {
  few <- with_few_draws(grid_fit(~x, field_st_ar1(), draws = 1000), 24)
  said <- capture_messages(each_message_once(list(area_effects(few), area_effects(few))))
  expect_length(said, 1)
})

test_that("the quadrature rule gives the moments of a standard normal", {
  rule <- cpp_normal_quadrature(9)
  moments <- vapply(0:8, \(power) sum(rule$weights * rule$nodes^power), 0)
  expect_equal(moments, c(1, 0, 1, 0, 3, 0, 15, 0, 105))
})
