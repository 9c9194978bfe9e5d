periods <- subset(glasgow, year >= 2010)
fit <- fit_car(
  observed ~ offset(log(expected)) + pm10, periods, glasgow_neighbours,
  field_steps() + field_trend(), area = "zone", time = "year", warmup = 20, draws = 20
)

test_that("area tables join to the data under its own names and types", {
  joined <- merge(periods, area_risk(fit, own_names = TRUE))
  expect_equal(nrow(joined), nrow(periods))
  expect_equal(
    joined$estimate * joined$expected, fitted(fit)[order(periods$zone, periods$year)],
    ignore_attr = TRUE
  )
  expect_named(area_risk(fit)[1:2], c("area", "time"))
  expect_named(area_effects(fit, term = "trend", own_names = TRUE)[1], "year")
  cases <- attributable_cases(fit, cap = c(pm10 = 10), own_names = TRUE)
  expect_setequal(cases$areas$zone, periods$zone)
  for (type in list(identity, factor)) {
    data <- data.frame(code = type(c(30L, 10L)), y = c(4, 9))
    edges <- data.frame(from = c(10, 20), to = c(20, 30))
    own <- suppressMessages(fit_car(y ~ 1, data, edges, area = "code", draws = 5))
    codes <- area_effects(own, own_names = TRUE)$code
    expect_equal(class(codes), class(data$code))
    expect_equal(as.character(codes), area_effects(own)$area)
  }
})

test_that("with a map in any order, each row has its own area's shape", {
  skip_if_not_installed("sf")
  map <- sf::st_as_sf(glasgow_zones)
  risk <- area_risk(fit, map = map[271:1, ])
  expect_s3_class(risk, "sf")
  expect_equal(sf::st_area(risk), sf::st_area(map)[match(risk$zone, map$zone)])
  expect_refusal(area_effects(fit, term = "trend", map = map), "do not belong to areas")
  edges <- boundaries(fit, map = map)[1:20, ]
  for (end in c("from", "to")) {
    gaps <- sf::st_distance(
      edges, map[match(edges[[end]], map$zone), ], by_element = TRUE
    )
    expect_lt(max(as.double(gaps)), 5)
  }
})

test_that("rates are compared with the overall rate, and the user is told", {
  study <- transform(subset(periods, year == 2011), people = 50 * expected)
  rates <- fit_car(
    observed ~ offset(log(people)), study, glasgow_neighbours, area = "zone", draws = 100
  )
  overall <- sum(fitted(rates)) / sum(study$people)
  expect_message(risk <- area_risk(rates), "overall\\s+rate")
  expect_equal(risk, area_risk(rates, overall))
  expect_equal(range(risk$exceedance), 0:1)
})
