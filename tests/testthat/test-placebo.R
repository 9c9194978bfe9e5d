placebo_z <- function(check) with(check$placebos, estimate / (upper - lower))

test_that("placebos pass a right model, and fail one that ignores a smooth residual", {
  check <- function(wave, ...) {
    fit <- lattice_fit(wave, method = "laplace", ...)
    placebo_check(fit, "x", lattice_points(), seed = 1)
  }
  wrong <- check(0.3)
  expect_lt(wrong$coverage, 0.5)
  expect_output(print(wrong), "Do NOT trust")
  expect_equal(wrong$coverage, with(wrong$placebos, mean(lower < 0 & upper > 0)))
  expect_equal(wrong$se, sqrt(wrong$coverage * (1 - wrong$coverage) / 200))
  expect_equal(nrow(ggplot2::layer_data(plot(wrong), 2)), 201)
  # A real effect is no fault, since the real exposure stays in the model.
  for (effect in c(0, 0.5)) expect_gt(check(0, effect = effect)$p_value, 0.02)
})

test_that("the verdict follows the exact limits, and allows for one data set's chance", {
  verdict <- function(held, size, p_value = 0) {
    placebos <- data.frame(
      estimate = 2 * (seq_len(size) > held), converged = seq_len(size) > 1
    )
    placebos <- transform(placebos, lower = estimate - 1, upper = estimate + 1)
    placebo_verdict(stats::binom.test(held, size)$conf.int, placebos, 0.95, p_value)
  }
  expect_match(verdict(189, 200)[1], "passes")
  expect_match(verdict(170, 200)[1], "2 times as wide")
  expect_match(verdict(170, 200, 0.2)[1], "by chance")
  expect_match(verdict(9, 10)[1], "too few")
  expect_match(verdict(9, 10)[2], "1 placebo are from a fit that had not converged")
})

test_that("the p-value is about uniform if the model is right", {
  withr::local_seed(1)
  fit <- lattice_fit(0, method = "laplace")
  map <- placebo_map(fit, as.matrix(lattice_points()[-1]))
  placebos <- draw_placebos(placebo_law("x", fit, map), map, 200)
  left <- qr.resid(qr(fit$design$x), placebo_columns(placebos))
  z <- crossprod(left, matrix(rnorm(196 * 2000), 196)) / sqrt(colSums(left^2))
  freedom <- placebo_freedom(score_placebos(fit, placebos, "x", TRUE, 1)$patterns, 200)
  p_values <- pchisq(freedom * colMeans(z^2), freedom, lower.tail = FALSE)
  expect_lt(freedom, 30)
  expect_true(mean(p_values < 0.02) > 0.005 && mean(p_values < 0.02) < 0.05)
})

test_that("quick placebos agree with refits", {
  fields <- list(field_bym2(), field_st_ar1(stationary = TRUE), field_orthogonal(10))
  for (field in swept(fields, 1)) {
    years <- if (is_temporal(field)) 2 else 1
    fit <- lattice_fit(0.3, field, years, coef_prior = prior_normal(c(4, 0), c(9, 9)))
    checks <- lapply(c("quick", "refit"), function(method) {
      placebo_check(fit, "x", lattice_points(), 8, seed = 1, method = method)
    })
    expect_gt(cor(placebo_z(checks[[1]]), placebo_z(checks[[2]])), 0.95)
    widths <- sapply(checks, \(check) with(check$placebos, upper - lower))
    expect_lt(abs(mean(log(widths[, 1] / widths[, 2]))), 0.15)
  }
})

test_that("a placebo has the exposure's roughness in space and its courses in time", {
  withr::local_seed(1)
  fit <- lattice_fit(0, years = 3, method = "laplace")
  roughness <- function(x) {
    table <- matrix(x[order(fit$design$period, fit$design$area)], ncol = 3)
    mean((table[fit$graph$from, ] - table[fit$graph$to, ])^2)
  }
  for (points in list(as.matrix(lattice_points()[-1]), NULL)) {
    map <- placebo_map(fit, points)
    for (x in list(fit$data$x, stats::rnorm(196)[fit$design$area])) {
      own <- replace(fit, "data", list(replace(fit$data, "x", list(x))))
      placebos <- placebo_columns(draw_placebos(placebo_law("x", own, map), map, 100))
      expect_lt(abs(log(mean(apply(placebos, 2, roughness)) / roughness(x))), 0.5)
      expect_lt(abs(mean(stats::cor(x, placebos))), 0.25)
    }
  }
})

test_that("placebos in parts have the products of placebos in full, on any panel", {
  withr::local_seed(1)
  for (right in c("x", "lagged(x, 0:1)", "within_area(x)", "between_areas(x)")) {
    data <- expand.grid(id = 1:40, year = seq_len(sample(c(3, 50), 1)))
    data$x <- rnorm(nrow(data))
    data <- data[sample(nrow(data), replace = TRUE), ]
    data$y <- rpois(nrow(data), 5)
    fit <- suppressMessages(fit_car(
      reformulate(right, "y"), data, cbind(1:39, 2:40), field_none(), area = "id",
      time = "year", method = "laplace", draws = 10
    ))
    map <- placebo_map(fit, NULL)
    law <- placebo_law("x", fit, map)
    placebos <- draw_placebos(law, map, 7, read = model_reader(fit, "x"))
    columns <- matrix(rnorm(2 * nrow(data)), ncol = 2)
    expect_equal(
      placebo_products(placebos, columns), crossprod(placebo_columns(placebos), columns),
      ignore_attr = TRUE
    )
  }
})

test_that("trends by area are found with `time`, without it, and with no period at all", {
  data <- trending_panel(\(data) 0.03 * data$year * sin((data$Var1 + data$Var2) / 3))
  data <- data[withr::with_seed(1, sample(600, 560)), ]
  data$x <- data$x + 0.3 * data$year
  check <- function(data, time) {
    fit <- trending_fit(data, field_bym(), time = time, method = "laplace", check = FALSE)
    placebo_check(fit, "x", lattice_points(10), seed = 1)
  }
  timed <- check(data, "year")
  expect_lt(timed$coverage, 0.7)
  expect_equal(check(data, NULL)$placebos, timed$placebos, tolerance = 1e-3)
  expect_match(check(data[c("id", "x", "y")], NULL)$verdict[1], "Do NOT trust")
})

test_that("a seed gives the same placebos on any number of cores", {
  fit <- lattice_fit(0.3, field_iid(), method = "laplace")
  check <- function(cores) {
    placebo_check(fit, "x", lattice_points(), 9, seed = 1, cores = cores)
  }
  expect_identical(check(1), check(2))
})

test_that("each refit has its own elicitation", {
  lcar <- function(data) {
    field_lcar(transform(data, year = 0, y = y + seq_along(y) %% 3), "year")
  }
  fit <- lattice_fit(0.3, lcar)
  withr::local_seed(1)
  orders <- lapply(1:2, function(k) {
    placebo_refit(fit, rnorm(196), "placebo", 1)$field$edges$order
  })
  expect_length(unique(c(orders, list(fit$field$edges$order))), 3)
  fit$field$history <- NULL
  expect_refusal(placebo_check(fit, "x", lattice_points(), method = "refit"), "history")
})

test_that("bad coordinates are refused, naming the areas and the reason", {
  fit <- lattice_fit(0, method = "laplace")
  points <- lattice_points()
  check <- function(coordinates) placebo_check(fit, "x", coordinates, replicates = 2)
  expect_refusal(check(NULL), "as smooth as the exposure")
  expect_refusal(check(points[-7, ]), "a007")
  expect_refusal(check(replace(points, cbind(9, 2), NA)), "a009")
  expect_refusal(check(cbind(points, z = 1)), "two numeric columns")
  expect_refusal(check(rbind(points, list("a001", 5, 5))), "second position")
  expect_refusal(placebo_check(fit, "nothing", points), "term")
  expect_refusal(placebo_check(fit, "x", points, method = "fast"), "method")
})

test_that("positions are matched by identifier, and degrees become kilometres", {
  skip_if_not_installed("sf")
  fit <- short_fit(y ~ x, patchy_data(), patchy_map()[7:1, ], field_none(), area = "id")
  expect_equal(area_points(fit, NULL, "")[fit$graph$ids == "g", ], c(5.5, 0.5))
  degrees <- data.frame(id = letters[1:7], lat = 60 + 0:6 %/% 3, lon = 0:6 %% 3)
  points <- area_points(fit, degrees, "")[match(c("a", "b", "d"), fit$graph$ids), ]
  expect_equal(c(stats::dist(points))[1:2], c(55.6, 111.2), tolerance = 0.001)
})
