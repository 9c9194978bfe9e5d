test_that("an area's rows are pooled by expected count", {
  fit <- patchy_fit()
  risk <- area_risk(fit, threshold = 1.1, level = 0.8)
  expect_named(risk, c("area", "estimate", "lower", "upper", "exceedance"))
  expect_identical(risk$area, c("e", "a", "g", "b", "f", "d"))
  draws <- as_draws_df(fit, effects = TRUE)
  data <- cbind(patchy_data(), mu = fitted(fit))
  for (id in risk$area) {
    rows <- data[data$id == id, ]
    level <- draws[["(Intercept)"]] + draws[[paste0("phi[", id, "]")]]
    pooled <- exp(level + outer(draws$x, rows$x)) %*% rows$e / sum(rows$e)
    expect_equal(
      unlist(risk[risk$area == id, -1]),
      c(sum(rows$mu) / sum(rows$e), quantile(pooled, c(0.1, 0.9)), mean(pooled > 1.1)),
      ignore_attr = TRUE
    )
  }
})

test_that("chunks hold whole areas, in order, and stay small", {
  fit <- patchy_fit()
  chunks <- area_chunks(fit, cells = 4 * length(fit$effects$draw))
  areas <- lapply(chunks, function(rows) unique(patchy_data()$id[rows]))
  expect_identical(unlist(areas), c("e", "a", "g", "b", "f", "d"))
  expect_identical(sort(unlist(chunks)), 1:12)
  expect_lte(max(lengths(chunks)), 6)
})

test_that("without random effects the intervals agree with glm()", {
  data <- glasgow_2011()
  reference <- glm(observed ~ offset(log(expected)) + pm10 + jsa, poisson, data)
  eta <- predict(reference, transform(data, expected = 1), se.fit = TRUE)
  risk <- area_risk(glasgow_plain_fit())
  expect_identical(risk$area, as.character(data$zone))
  expect_lt(max(abs((log(risk$upper) - eta$fit) / eta$se.fit - 1.96)), 0.6)
  expect_lt(max(abs(risk$exceedance - pnorm(eta$fit / eta$se.fit))), 0.12)
})

test_that("bad thresholds and levels are refused", {
  expect_refusal(area_risk(patchy_fit(), threshold = 0), "threshold")
  expect_refusal(area_risk(patchy_fit(), level = 0), "level")
})
