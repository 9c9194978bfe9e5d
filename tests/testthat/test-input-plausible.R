test_that("a code for no data is refused in an exposure, and warned of in the data", {
  cells <- data.frame(id = ring_data()$id, pm = 10 + sin(1:200))
  for (code in c(-9, -999, -9999, -3.4e38, 9.97e36, 32767, 65535)) {
    coded <- transform(cells, pm = replace(pm, 7, code))
    expect_refusal(exposure_within(coded, "pm"), "in row 7, which looks like a code")
    expect_refusal(ring_fit(exposure = exposure_fixed(coded[1:40, ])), "code for no data")
  }
  data <- transform(ring_data(), x = replace(x, 3, -999))
  expect_warning(
    read_design(y ~ x, data, as_family("poisson")), "x in `data` is -999 in row 3"
  )
  expect_silent(exposure_within(transform(cells, pm = c(999, 5 * 2:200)), "pm"))
  expect_silent(exposure_within(transform(cells, pm = c(-9, -5:193)), "pm"))
})

test_that("a table of small counts without its zeros gets a warning", {
  withr::local_seed(1)
  data <- merge(ring_data()["id"], data.frame(day = 1:20))
  for (mean in c(0.2, 2)) {
    data$y <- rpois(800, mean)
    expect_silent(ring_fit(y ~ 1, data))
    expect_warning(
      suppressMessages(ring_fit(y ~ 1, data[data$y > 0, ])), "No count in `data` is zero"
    )
  }
  expect_silent(ring_fit(y ~ 1, transform(data, y = rpois(800, 9))))
})

test_that("positions that contradict the graph get a warning", {
  withr::local_seed(1)
  fit <- lattice_fit(0, method = "laplace")
  points <- lattice_points()
  read <- function(...) checked_points(fit, transform(points, ...), "")
  expect_silent(read(Var1 = 3 * Var1))
  expect_warning(read(id = sample(id)), "hardly nearer")
  expect_warning(read(Var2 = sample(Var2)), "hardly nearer")
  expect_warning(read(Var2 = Var1), "lie on a line")
  expect_warning(read(Var2 = Var2 / 1000), "same units")
})

test_that("degrees are projected under their usual names, and suspected under others", {
  fit <- lattice_fit(0, method = "laplace")
  degrees <- transform(lattice_points(), Var1 = -4 + Var1 / 25, Var2 = 60 + Var2 / 50)
  read <- function(...) checked_points(fit, setNames(degrees, c("id", ...)), "")
  known <- read("lon", "lat")
  expect_equal(read("centroid_lon", "centroid_lat"), known)
  expect_equal(read("LONG_", "LAT"), known)
  expect_equal(read("ptLng", "ptLat"), known)
  expect_message(read("x", "y"), "could be degrees")
  degrees$Var1 <- 1000 * degrees$Var1
  expect_refusal(read("lon", "lat"), "are not degrees")
})

test_that("a binomial row with a missing count keeps its trials", {
  data <- transform(ring_data(), cases = replace(cases, 2, NA), n = 100 + 10 * 1:40)
  fit <- ring_fit(ring_formulas$binomial, data, family = binomial(), draws = 500)
  reference <- glm(ring_formulas$binomial, binomial, data)
  expected <- unname(data$n * predict(reference, data, "response"))
  expect_equal(fitted(fit), expected, tolerance = 0.005)
  expect_equal(
    attributable_cases(fit, cap = c(x = 0))$total$cases, sum(expected), tolerance = 0.005
  )
  expect_equal(
    predict(fit, data[2, names(data) != "cases"])$estimate, expected[2], tolerance = 0.01
  )
  expect_message(
    ring_fit(cbind(cases, n) ~ x, data, family = binomial()), "trials is unknown in row 2"
  )
})

test_that("bands of ages are read in words and in codes", {
  spellings <- list(
    c(0, 4),
    c("<5", "Under 5", "less than 5 years", "Y_LT5", "0-4", "00_04", "4 and under"),
    c(5, 9),
    c("5-9", "Y5-9", "5 to 9 years", "Aged 5 to 9", "age_5_9", "From 5 to 9 years"),
    c(85, Inf),
    c("85+", "Y_GE85", "85 years or over", "85 and older", "over 84", "85plus")
  )
  for (k in c(1, 3, 5)) {
    limits <- band_limits(spellings[[k + 1]])
    expect_equal(limits, matrix(spellings[[k]], nrow(limits), 2, TRUE))
  }
  expect_true(all(is.na(band_limits(c("Male", "TOTAL", "Young")))))
})

test_that("bands that overlap are refused, and those that only touch are not", {
  counts <- function(age) {
    data <- expand.grid(age = age, id = c("a", "b"), stringsAsFactors = FALSE)
    data$people <- 100 + seq_len(nrow(data))^2
    expected_counts(transform(data, cases = 7), "cases", "people", "age", "id")
  }
  expect_refusal(counts(c("Y_LT5", "Y85-89", "Y_GE90", "Y_GE85")), "Y_GE85")
  expect_refusal(counts(c("0 to 64", "65 and over", "85 and over")), "counted twice")
  expect_refusal(counts(c("Under 1", "0-4", "5-9")), "Under 1")
  expect_refusal(counts(c("15-24", "20-29", "30+")), "counted twice")
  expect_equal(counts(c("0-5", "5-10", "10+"))$observed, c(21, 21))
})

test_that("a trend over bands runs from the youngest, however they are held", {
  bands <- c("0-4", "5-9", "10-14", "15-99", "100+")
  withr::local_seed(1)
  for (age in list(factor(bands), bands, factor(bands, sample(bands)))) {
    linked <- suppressMessages(link_periods(age[5:1], "age", TRUE))
    expect_identical(as.character(linked$periods), bands)
    expect_identical(linked$period, 5:1)
  }
  expect_message(link_periods(factor(bands), "age", TRUE), "order of age")
})

test_that("numeric codes for weeks, months, quarters or days have no false gaps", {
  codes <- list(
    c(201801:201852, 201901:201952), c(202050:202053, 202101:202120),
    c(201807:201812, 201901:201906), c(20181:20184, 20191:20194),
    c(20190225:20190228, 20190301:20190305), c(200708, 200809, 200910, 201011)
  )
  for (code in codes) {
    expect_silent(linked <- link_periods(code, "when", TRUE))
    expect_identical(linked$periods, code)
    expect_message(linked <- link_periods(code[-3], "when", TRUE), as.character(code[3]))
    expect_identical(linked$periods, code)
    size <- length(code)
    expect_equal(step_positions(code[size], code[-size], "when", "newdata"), size)
  }
  expect_equal(step_positions(201902, 201801:201812, "when", "newdata"), 14)
})

test_that("time stamps are matched to the day, month or year that holds them", {
  data <- merge(ring_data()[c("id", "y")], data.frame(k = 1:3))
  matched <- function(periods, stamps) {
    cells <- data.frame(id = data$id, when = stamps[data$k], pm = sin(1:120))
    fit <- ring_fit(
      y ~ 1, transform(data, when = periods[k]), time = "when",
      exposure = exposure_fixed(cells)
    )
    expect_equal(unname(fit$design$x[, "pm"]), cells$pm)
  }
  days <- as.Date("2006-06-01") + 0:2
  months <- as.Date(sprintf("2006-%d-15", 6:8))
  expect_message(matched(days, as.POSIXct(paste(days, "12:00"), "UTC")), "by the day")
  expect_message(matched(months - 14, months), "by the month")
  expect_message(matched(format(months, "%Y-%m"), months), "by the month")
  expect_message(matched(2007:2009, as.Date(paste0(2007:2009, "-07-01"))), "by the year")
  expect_refusal(matched(2004:2006, months), "cannot be matched one to one")
})
