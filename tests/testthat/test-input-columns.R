for (package in c("bit64", "haven", "units")) skip_if_not_installed(package)

column_classes <- list(
  plain = identity,
  integer64 = \(x) if (all(x %% 1 == 0, na.rm = TRUE)) bit64::as.integer64(x) else x,
  units = function(x) units::set_units(x, "m"),
  difftime = function(x) as.difftime(x, units = "days"),
  labelled = function(x) haven::labelled(as.double(x), c(none = -1)),
  hmisc = function(x) structure(x, class = c("labelled", "numeric"), label = "A label"),
  spss = function(x) {
    haven::labelled_spss(replace(as.double(x), is.na(x), -9), na_range = c(-10, -8))
  }
)

in_random_classes <- function(data) {
  for (name in names(Filter(is.numeric, data))) {
    data[[name]] <- sample(column_classes, 1)[[1]](data[[name]])
  }
  data
}

test_that("any classes, orders and spellings of the same data give the same fit", {
  withr::local_seed(1)
  data <- rbind(ring_data(2007), ring_data(2008), ring_data(2010))
  data <- transform(data, id = 1e10 + as.double(id), land = 3e9 * (1 + e %% 7))
  data$y[c(3, 50)] <- NA
  cells <- merge(data[c("id", "year")], data.frame(weight = 1:2))
  cells$no2 <- round(10 + 3 * sin(seq_len(nrow(cells))))
  w <- ring_weights(number_ids(1e10 + 1:40))
  spellings <- list(
    identity, as.character, \(y) sprintf("%d-%02d", y, y - 1999),
    \(y) factor(sprintf("%d/%02d", y, y - 1999)), \(y) sprintf("FY %d/%d", y, y + 1),
    \(y) paste0("Y", y), \(y) factor(paste(month.abb[y - 2004], 2001)),
    \(y) sprintf("Q%d 2001", y - 2006), \(y) factor(paste("wave", y - 1999))
  )
  fit_of <- function(data, cells, w) {
    suppressMessages(ring_fit(
      y ~ offset(log(e)) + poly(x, 2) + log(land), data, w,
      field_leroux() + field_trend(),
      time = "year", exposure = exposure_within(cells, "no2", "weight"), method = "mcmc",
      warmup = 20, draws = 10
    ))
  }
  clean <- fit_of(data, cells, w)
  for (spell in rep(spellings, if (full_run()) 2 else 1)) {
    disguise <- function(table) in_random_classes(transform(table, year = spell(year)))
    rows <- sample(nrow(data))
    areas <- sample(40)
    own <- disguise(cells[sample(nrow(cells)), ])
    names(own)[2] <- sample(c("year", "Year", "YEAR"), 1)
    form <- sample(c(identity, adjacency_to_nb, adjacency_to_edges), 1)[[1]]
    fit <- fit_of(disguise(data[rows, ]), own, form(w[areas, areas]))
    expect_equal(fit$draws, clean$draws, tolerance = 1e-6)
    new <- in_random_classes(
      transform(data, year = spell(year))[c("id", "x", "e", "land")]
    )
    new$year <- spell(data$year)
    if (!any(vapply(new, inherits, NA, c("units", "difftime")))) {
      expect_equal(predict(fit, new), predict(clean, data), tolerance = 1e-6)
    }
    expect_equal(predict(clean, in_random_classes(data)), predict(clean, data))
  }
})

test_that("new data are converted to the fitted units", {
  plain <- transform(ring_data(), wait = 7 * (1 + e %% 4))
  data <- transform(
    plain, x = units::set_units(x, "km"), wait = as.difftime(wait, units = "days")
  )
  other <- transform(data, x = units::set_units(x, "m"), wait = `units<-`(wait, "weeks"))
  formula <- y ~ offset(log(e)) + x + log(wait)
  clean <- ring_fit(formula, plain)
  for (fit in list(ring_fit(formula, data), update(ring_fit(formula, data)))) {
    expect_equal(predict(fit, other), predict(clean, plain))
    expect_message(avoided <- attributable_cases(fit, other), "unchanged")
    expect_equal(avoided$total$estimate, 0)
    expect_equal(
      relative_risk(fit, at = list(wait = other$wait[1])),
      relative_risk(clean, at = list(wait = plain$wait[1]))
    )
  }
  expect_link_error(
    predict(fit, transform(data, x = units::set_units(e, "s"))), "x is in s"
  )
  expect_link_error(exposure_response(fit, "x", other$x), "`values`", "plain numbers")

  values <- data.frame(id = data$id, no2 = units::set_units(cos(1:40), "mg/L"))
  fit <- ring_fit(exposure = exposure_fixed(values))
  new <- transform(plain, no2 = units::set_units(values$no2, "g/L"))
  expect_equal(suppressMessages(predict(fit, new)), predict(fit, plain))
})

test_that("a formula that reads a column's class still sees it", {
  data <- transform(
    ring_data(),
    wait = as.difftime(e, units = "days"), stay = as.difftime(x, units = "weeks"),
    kind = haven::labelled(e %% 3, c(low = 0, mid = 1, high = 2))
  )
  slope <- function(formula) unname(coef(ring_fit(formula, data))[-1])
  expect_equal(slope(y ~ as.numeric(wait, units = "weeks")), slope(y ~ I(e / 7)))
  expect_equal(slope(y ~ I(10 * stay > wait)), slope(y ~ I(70 * x > e)))
  fit <- ring_fit(y ~ haven::as_factor(kind), data)
  expect_equal(unname(coef(fit)[-1]), slope(y ~ factor(e %% 3)))
  expect_equal(predict(fit, data[1:5, ]), predict(fit)[1:5, ])
  expect_match(said(ring_fit(y ~ kind, data)), "kind has a label.*as_factor")
})

test_that("declared missing values are missing wherever they are read", {
  declare <- function(x) haven::labelled_spss(replace(1 * x, 3, 999), na_values = 999)
  data <- ring_data()
  expect_match(said(fit <- ring_fit(data = transform(data, y = declare(y)))), "row 3")
  expect_identical(nobs(fit), 39L)
  expect_true(is.na(parse_counts(declare(data$y))[3]))
  expect_true(is.na(censored(declare(data$y))[3]))
  refused <- function(code) expect_link_error(suppressMessages(code), "missing", "row 3")
  refused(ring_fit(data = transform(data, x = declare(x))))
  refused(ring_fit(field = field_lcar(transform(data, y = declare(y)))))
  refused(predict(fit, transform(data, x = declare(x))))
  refused(exposure_within(transform(data, x = declare(x)), "x"))
  refused(expected_counts(transform(data, n = declare(n)), "y", "n", NULL, "id"))
  refused(link_zones(chain_adjacency(1:4), declare(1:4)))
})

test_that("the other entry points read the classes too", {
  withr::local_seed(1)
  monitors <- subset(glasgow_monitors, year >= 2009)
  grid <- subset(glasgow_grid, year == 2010)
  fusion <- function(data) suppressMessages(quick_fusion(data = data, draws = 5))
  clean <- fusion(monitors)
  exposure <- function(grid) predict_exposure(clean, grid, "zone", draws = 2, seed = 1)
  strata <- transform(ring_data(), id = 2^40 + e %/% 3)
  expected <- function(data) expected_counts(data, "y", "n", "band", "id")$expected
  edges <- function(history) {
    elicit_edges(ring_formulas$poisson, ring_data(), ring_weights(), history, "id")$order
  }
  for (round in 1:4) {
    expect_identical(fusion(in_random_classes(monitors))$draws, clean$draws)
    expect_equal(exposure(in_random_classes(grid))$no2, exposure(grid)$no2)
    expect_identical(expected(in_random_classes(strata)), expected(strata))
    expect_identical(edges(in_random_classes(ring_data(1))), edges(ring_data(1)))
  }
  expect_identical(area_ids(bit64::as.integer64("9007199254740993")), "9007199254740993")
})
