test_that("a row with nothing expected or observed is missing, and still has a risk", {
  data <- ring_data()
  data[4, c("y", "e", "cases", "n")] <- 0
  unseen <- replace(
    ring_data(), c("y", "cases"), lapply(data[c("y", "cases")], replace, 4, NA)
  )
  for (family in c("poisson", "binomial", "negative_binomial")) {
    formula <- ring_formulas[[sub("negative_binomial", "poisson", family)]]
    fit_of <- function(data) {
      ring_fit(formula, data, field = field_leroux(), family = family)
    }
    expect_match(said(fit <- fit_of(data)), "zero observed in row 4.*missing")
    expect_identical(fit$draws, fit_of(unseen)$draws)
    expect_equal(area_risk(fit), area_risk(fit_of(unseen)))
    expect_identical(unname(fitted(fit)[4]), 0)
    expect_identical(unlist(simulate(fit, 2)[4, ], use.names = FALSE) == 0, c(TRUE, TRUE))
    for (type in c("response", "risk", "link")) {
      expect_false(anyNA(predict(fit, data, type)))
    }
    expect_false(anyNA(predict(fit, interval = "prediction")))
    expect_false(anyNA(far_out(attributable_cases(fit, reduction = c(x = 1)))$areas))
  }
})

test_that("in a history, such a row takes the area's other periods", {
  history <- rbind(ring_data(1), ring_data(2))
  history[4, c("y", "e")] <- history[44, c("y", "e")]
  edges <- function(history) {
    elicit_edges(
      ring_formulas$poisson, ring_data(), ring_weights(), history, "id", "year"
    )
  }
  expected <- edges(history)
  history[4, c("y", "e")] <- 0
  expect_match(said(found <- edges(history)), "`history` has zero expected")
  expect_identical(found, expected)
})
