skip_if_not_installed("sf")

test_that("maps have a panel per chosen period", {
  draw <- function(...) plot(panel_fit(), "risk", map = patchy_map(), ...)
  expect_identical(levels(ggplot2::layer_data(draw())$PANEL), as.character(1:4))
  expect_identical(which(is.na(draw()$data$value)), c(3L, 15:21))
  risk <- (fitted(panel_fit()) / panel_data()$e)[panel_data()$year == 2002]
  expect_equal(exp(draw(time = 2002)$data$value), rev(risk))
  expect_refusal(draw(time = 1999), "1999")
  expect_refusal(plot(patchy_fit(), "risk", patchy_map(), time = 1), "no periods")
})

test_that("removed edges are borders in space, and marks in the later period", {
  fit <- panel_fit()
  # Edge a-b in 2002, and area f from 2001 to 2002.
  fit$field$adaptation$removed <- list(seq_len(49) %in% c(7 + 1, 28 + 6))
  figure <- plot(fit, "boundaries", map = patchy_map())
  boxes <- list(c(1, 0, 1, 1), c(2.5, 1.5, 2.5, 1.5))
  for (layer in 1:2) {
    drawn <- ggplot2::layer_data(figure, layer + 1)
    expect_identical(as.integer(drawn$PANEL), 2L)
    expect_lt(max(abs(as.vector(sf::st_bbox(drawn$geometry)) - boxes[[layer]])), 0.01)
  }
  expect_length(plot(fit, "boundaries", patchy_map(), time = 2001)$layers, 1)
})

test_that("the plots of Laplace and adaptive fits render", {
  withr::local_pdf(NULL)
  fit <- panel_fit_of(field_adaptive())
  expect_named(boundaries(fit), c("from", "to", "probability"))
  expect_equal(plot(fit, "edges")$data$removed, adaptive_steps(fit)$removed[-1])
  expect_equal(sum(ggplot2::layer_data(plot(fit, variables = "x"))$count), 400)
  expect_silent(print(plot(fit, "edges")))
  expect_silent(print(plot(fit, "boundaries", map = patchy_map())))
  expect_silent(print(plot(separable_fit(), "exceedance", map = patchy_map())))
})
