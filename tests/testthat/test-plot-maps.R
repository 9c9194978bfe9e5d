skip_if_not_installed("sf")

left_sides <- function(shapes) {
  vapply(shapes$geometry, function(shape) sf::st_bbox(shape)[["xmin"]], numeric(1))
}

test_that("polygons are matched by identifier, and other areas are left out", {
  fit <- patchy_fit()
  map <- patchy_map()[c(7:1, 1), ]
  map$id[8] <- "elsewhere"
  shapes <- plot(fit, "risk", map = map)$data
  shapes <- shapes[order(shapes$area), ]
  expect_equal(left_sides(shapes), c(0:2, 0:2, 5))
  data <- cbind(patchy_data(), mu = fitted(fit))
  id <- factor(data$id, letters[1:7])
  risk <- tapply(data$mu, id, sum) / tapply(data$e, id, sum)
  expect_equal(exp(shapes$value), as.vector(risk))
})

test_that("without identifiers polygons are matched by position", {
  fit <- positional_fit()
  shapes <- plot(fit, "risk", map = patchy_map())$data
  expect_equal(exp(shapes$value), fitted(fit) / patchy_data()$e[1:7])
  expect_equal(left_sides(shapes), c(0:2, 0:2, 5))
  expect_refusal(plot(fit, "risk", map = patchy_map()[-1, ]), "6 rows.*7 areas")
})

test_that("the exceedance map takes a threshold", {
  risk <- area_risk(patchy_fit(), threshold = 1.2)
  shapes <- plot(patchy_fit(), "exceedance", patchy_map(), threshold = 1.2)$data
  expect_equal(shapes$value[match(risk$area, shapes$area)], risk$exceedance)
})

test_that("a map that does not fit the areas is refused", {
  draw <- function(map) plot(patchy_fit(), "risk", map = map)
  map <- patchy_map()
  expect_refusal(draw(map["geometry"]), "no column.*id")
  expect_refusal(draw(map[-2, ]), 'no polygon for area "b"')
  expect_refusal(draw(map[c(1:7, 4), ]), 'more than one row for area "d"')
  expect_refusal(draw(sf::st_boundary(map)), "polygons.*LINESTRING")
})

test_that("borders are the shared sides, corners are dots, and gaps have none", {
  polygons <- sf::st_geometry(patchy_map())
  polygons[[2]] <- polygons[[2]] + c(1e-6, 0)
  borders <- shared_borders(polygons, from = c(1, 3, 2, 1), to = c(2, 7, 5, 5))
  expect_identical(borders$edge, c(1L, 3L, 4L))
  boxes <- t(vapply(borders$geometry, sf::st_bbox, numeric(4)))
  expect_lt(max(abs(boxes - rbind(c(1, 0, 1, 1), c(1, 1, 2, 1), 1))), 0.01)
})

test_that("every possible boundary is drawn, or counted in the caption", {
  fit <- glasgow_lcar_fit()
  probability <- boundaries(fit)$probability
  figure <- plot(fit, "boundaries", map = glasgow_zones[271:1, ])
  expect_equal(ggplot2::layer_data(figure, 2)$alpha, probability[probability > 0])
  expect_null(figure$labels$caption)
  moved <- glasgow_zones
  zone <- which(moved$zone == "S02000682")
  sf::st_geometry(moved)[[zone]] <- sf::st_geometry(moved)[[zone]] + c(1e5, 0)
  expect_match(plot(fit, "boundaries", map = moved)$labels$caption, "Not drawn")
})

test_that("every plot renders without a warning", {
  fit <- glasgow_lcar_fit()
  withr::local_pdf(NULL)
  for (type in c("trace", "relative_risk", "edges")) {
    expect_silent(print(plot(fit, type)))
  }
  for (type in c("risk", "exceedance", "boundaries")) {
    expect_silent(print(plot(fit, type, map = glasgow_zones)))
  }
})
