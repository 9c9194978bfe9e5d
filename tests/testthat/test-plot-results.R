years_fit <- fit_once(function() {
  fit_car(
    observed ~ offset(log(expected)) + pm10 + jsa,
    transform(subset(glasgow, year >= 2009), poor = ifelse(jsa > 5, "yes", "no")),
    glasgow_neighbours, field_iar(), area = "zone", time = "year", method = "laplace",
    draws = 100, seed = 1, check = FALSE
  )
})

test_that("residuals are drawn against the fit, over time and over the map", {
  fit <- years_fit()
  points <- ggplot2::layer_data(plot(fit, "residuals", residual = "deviance"))
  expect_equal(points$y, residuals(fit, "deviance"))
  expect_equal(10^points$x, fitted(fit))
  boxes <- ggplot2::layer_data(plot(fit, "residuals", against = "time"))
  expect_equal(boxes$middle, as.vector(tapply(residuals(fit), fit$data$year, median)))
  expect_refusal(
    plot(glasgow_lcar_fit(), "residuals", against = "time"), "several periods"
  )
  skip_if_not_installed("sf")
  shapes <- plot(fit, "residuals", glasgow_zones, time = 2010)$data
  rows <- match(paste(shapes$area, 2010), paste(fit$data$zone, fit$data$year))
  expect_equal(shapes$value, residuals(fit)[rows])
})

test_that("attributable cases are a line over periods, and a forest over groups", {
  cases <- function(by) attributable_cases(years_fit(), cap = c(pm10 = 10), by = by)
  both <- cases(c("poor", "year"))
  line <- plot(both, labels = c(year = "Year"))
  expect_equal(line$data$estimate, both$groups$estimate)
  expect_equal(list(line$labels$x, line$data$panel), list("Year", both$groups$poor))
  groups <- cases("poor")
  forest <- plot(groups, fraction = TRUE)
  expect_equal(forest$data$upper, 100 * groups$groups$fraction_upper)
  expect_equal(as.character(forest$data$label), c("no", "yes"))
  expect_equal(ggplot2::layer_data(plot(cases(NULL)), 2)$x, groups$total$estimate)
})

test_that("a map needs polygons only for the areas that have data", {
  skip_if_not_installed("sf")
  kept <- glasgow_zones$zone[1:100]
  fit <- suppressMessages(update(years_fit(), data = subset(glasgow, zone %in% kept)))
  shapes <- glasgow_zones[1:100, ]
  for (type in c("risk", "effects")) {
    expect_setequal(plot(fit, type, shapes)$data$area, kept)
  }
  expect_refusal(plot(fit, "risk", shapes[-1, ]), kept[1])
})

test_that("labels give names and units, in either form, and touch only whole names", {
  fit <- years_fit()
  for (labels in list(c(pm10 = "PM10 (ug/m3)"), list(pm10 = c("PM10", "ug/m3")))) {
    forest <- plot(fit, "relative_risk", increment = c(pm10 = 5), labels = labels)
    expect_equal(as.character(forest$data$label[1]), "PM10 (per 5 ug/m3)")
    expect_equal(
      plot(fit, "response", variable = "pm10", labels = labels)$labels$x, "PM10 (ug/m3)"
    )
  }
  titles <- read_labels(
    c(a = "b", b = "\\1 (%)", `a b` = "c", log = "d"), c("a", "b", "a b", "log")
  )
  expect_equal(
    titled(c("a:b", "ab", "log(a)", "`a b`", "within_area(b)"), titles),
    c("b:\\1", "ab", "log(b)", "c", "\\1, within areas")
  )
  expect_message(plot(fit, "trend", labels = c(yaer = "Year")), "yaer")
  expect_refusal(plot(fit, "trend", labels = "Year"), "`labels`")
})

test_that("a scale's distance is half the length of the wave that has its eigenvalue", {
  points <- as.matrix(expand.grid(1:40, 1:40)) * 250
  cell <- matrix(1:1600, 40)
  graph <- list(
    ids = c(cell), from = c(cell[-1, ], cell[, -1]), to = c(cell[-40, ], cell[, -40])
  )
  for (distance in c(1000, 2500)) {
    eigenvalue <- 2 - 2 * cos(pi * 250 / distance)
    expect_equal(scale_distances(eigenvalue, graph, points), distance, tolerance = 0.03)
  }
})

test_that("effects by scale are relative risks, against distance if that is known", {
  skip_if_not_installed("sf")
  fit <- update(years_fit(), data = subset(glasgow, year == 2011))
  scales <- effect_by_scale(fit, "pm10", increment = 5, coordinates = glasgow_zones)
  expect_equal(scales$risk_lower, exp(5 * scales$lower), tolerance = 1e-4)
  expect_equal(
    plot(scales)$data[c("at", "estimate")], scales[c("distance", "risk")],
    ignore_attr = TRUE
  )
  expect_refusal(effect_by_scale(fit, "pm10", increment = 0), "`increment`")
})

test_that("an argument's older name still works, but not beside the newer", {
  history <- subset(glasgow, year < 2009)
  expect_identical(
    field_lcar(history, time = "year"), field_lcar(history, period = "year")
  )
  expect_refusal(field_lcar(history, time = "month"), "`time`")
  expect_refusal(field_lcar(history, "year", time = "year"), "older name of `time`")
  skip_if_not_installed("sf")
  cells <- subset(glasgow_grid, year == 2010)[c("easting", "northing", "no2_modelled")]
  assigned <- function(...) {
    suppressMessages(assign_cells(cells, glasgow_zones, "zone", crs = 27700, ...))
  }
  columns <- c("easting", "northing")
  expect_identical(assigned(coordinates = columns), assigned(coords = columns))
})
