clustered_fit <- fit_once(function() {
  cells <- data.frame(id = letters[1:7], no2 = c(1:7, 3 * (1:7)))
  patchy_fit_of(
    y ~ offset(log(e)) + band, field_clustered(3, intercept_sd = 1.5, max_delta = 20),
    exposure = exposure_within(cells[cells$id != "c", ], "no2")
  )
})

# The fit with four known draws of the labels of areas a to g.
labelled_fit <- function() {
  fit <- clustered_fit()
  fit$effects$classes <- rbind(
    c(1, 2, 2, 1, 2, 3, 2), c(1, 2, 2, 1, 2, 3, 2),
    c(1, 1, 2, 2, 2, 3, 2), c(2, 2, 2, 2, 2, 2, 2)
  )
  fit$draws[, , "occupied"] <- c(3, 3, 3, 1)
  fit
}

test_that("class results are shares of the draws", {
  fit <- labelled_fit()
  expect_equal(class_probabilities(fit), data.frame(
    area = letters[1:7], class = c(1, 2, 2, 1, 2, 3, 2),
    class_1 = c(3, 1, 0, 2, 0, 0, 0) / 4, class_2 = c(1, 3, 4, 2, 4, 1, 4) / 4,
    class_3 = c(0, 0, 0, 0, 0, 3, 0) / 4
  ))
  expect_equal(
    occupied_classes(fit), data.frame(classes = 1:3, probability = c(0.25, 0, 0.75))
  )
  edges <- boundaries(fit)
  expected <- c(ab = 2, ad = 1, bc = 1, be = 1, cf = 3, de = 2, ef = 3) / 4
  expect_equal(edges$probability, unname(expected[paste0(edges$from, edges$to)]))
})

test_that("the maps show the classes and boundaries", {
  skip_if_not_installed("sf")
  map <- plot(labelled_fit(), "classes", map = patchy_map()[7:1, ])
  expect_equal(map$data$value, factor(c(1, 2, 2, 1, 2, 3, 2)))
  expect_s3_class(plot(clustered_fit(), "boundaries", map = patchy_map()), "ggplot")
})

test_that("results that do not apply are refused", {
  expect_refusal(class_probabilities(patchy_fit()), "not clustered")
  expect_refusal(occupied_classes(patchy_fit()), "not clustered")
  expect_refusal(plot(clustered_fit(), "edges"), "none to count")
})

test_that("the summary describes the exposure and the priors", {
  report <- summary(clustered_fit())
  expect_match(report$model[["Exposure"]], "no2 in 12 cells, aggregate")
  expect_named(
    report$priors, c("coefficients", "tau2", "rho", "delta", "class intercepts")
  )
  expect_match(report$priors[["delta"]], "uniform.*20")
  expect_match(report$priors[["class intercepts"]], "sd = 1.5")
})

test_that("relative risks cover the exposure, and leave a factor's increment at 1", {
  risks <- relative_risk(clustered_fit())
  spread <- stats::sd(2 * match(patchy_data()$id, letters))
  expect_identical(risks$term, c("bandmid", "bandhigh", "no2"))
  expect_equal(risks$increment, c(1, 1, spread))
  expect_equal(risks$estimate[3], mean(exp(spread * clustered_fit()$draws[, , "no2"])))
})
