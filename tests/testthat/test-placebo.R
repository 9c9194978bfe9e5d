lattice_points <- function(side = 14) {
  data.frame(id = sprintf("a%03d", seq_len(side^2)), expand.grid(1:side, 1:side))
}

# Simulated counts, whose residual is a smooth wave of size `wave`.
lattice_fit <- function(wave, field = field_none(), years = 1, ...) {
  points <- lattice_points()
  w <- (as.matrix(stats::dist(points[-1])) == 1) + 0
  dimnames(w) <- list(points$id, points$id)
  data <- merge(points, data.frame(year = seq_len(years)))
  row <- seq_len(nrow(data))
  data$x <- sin(data$Var1 / 3) + cos(data$Var2 / 4) + 0.05 * sin(row^2) + 0.1 * data$year
  risk <- exp(wave * sin((data$Var1 + data$Var2) / 4))
  data$y <- withr::with_seed(1, stats::rpois(nrow(data), 100 * risk))
  if (is.function(field)) field <- field(data)
  fit_car(
    y ~ x, data, w, field, ...,
    area = "id", time = "year", chains = 1, draws = 500, seed = 1
  )
}

test_that("placebos pass a right model, and fail one that ignores a smooth residual", {
  size <- if (full_run()) 60 else 12
  check <- function(wave) {
    fit <- lattice_fit(wave, method = "laplace")
    placebo_check(fit, "x", lattice_points(), replicates = size, seed = 1)
  }
  right <- check(0)
  wrong <- check(0.3)
  expect_gt(right$upper, 0.95)
  expect_lt(wrong$coverage, 0.5)
  expect_output(print(wrong), "Do NOT trust")
  expect_equal(wrong$coverage, with(wrong$placebos, mean(lower < 0 & upper > 0)))
  expect_equal(wrong$se, sqrt(wrong$coverage * (1 - wrong$coverage) / size))
  expect_equal(nrow(ggplot2::layer_data(plot(wrong), 2)), size + 1)
})

test_that("the verdict follows the exact limits", {
  verdict <- function(held, size) {
    placebos <- data.frame(
      estimate = 2 * (seq_len(size) > held), converged = seq_len(size) > 1
    )
    placebos <- transform(placebos, lower = estimate - 1, upper = estimate + 1)
    placebo_verdict(stats::binom.test(held, size)$conf.int, placebos, 0.95)
  }
  expect_match(verdict(189, 200)[1], "passes")
  expect_match(verdict(170, 200)[1], "2 times as wide")
  expect_match(verdict(9, 10)[1], "too few")
  expect_match(verdict(9, 10)[2], "1 refit did not")
})

test_that("a placebo has the exposure's values and about its smoothness", {
  withr::local_seed(1)
  fit <- lattice_fit(0, years = 3, method = "laplace")
  points <- area_points(fit, lattice_points(), "")
  roughness <- function(x) {
    table <- matrix(x[order(fit$design$period, fit$design$area)], ncol = 3)
    mean((table[fit$graph$from, ] - table[fit$graph$to, ])^2) / stats::var(x)
  }
  for (x in list(fit$data$x, stats::rnorm(196)[fit$design$area])) {
    fit$data$x <- x
    law <- placebo_law(fit, "x", points)
    placebos <- replicate(if (full_run()) 30 else 8, x[draw_placebo(law)])
    expect_equal(sort(placebos[, 1]), sort(x))
    expect_lt(abs(log(stats::median(apply(placebos, 2, roughness)) / roughness(x))), 0.7)
    expect_lt(abs(mean(stats::cor(x, placebos))), 0.25)
  }
})

test_that("each placebo has its own elicitation", {
  lcar <- function(data) {
    field_lcar(transform(data, year = 0, y = y + seq_along(y) %% 3), "year")
  }
  fit <- lattice_fit(0.3, lcar)
  withr::local_seed(1)
  law <- placebo_law(fit, "x", area_points(fit, lattice_points(), ""))
  orders <- lapply(1:2, function(k) placebo_refit(fit, "x", law, 1)$field$edges$order)
  expect_length(unique(c(orders, list(fit$field$edges$order))), 3)
  fit$field$history <- NULL
  expect_refusal(placebo_check(fit, "x", lattice_points()), "history")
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
})

test_that("positions are matched by identifier, and degrees become kilometres", {
  skip_if_not_installed("sf")
  fit <- short_fit(y ~ x, patchy_data(), patchy_map()[7:1, ], field_none(), area = "id")
  expect_equal(area_points(fit, NULL, "")[fit$graph$ids == "g", ], c(5.5, 0.5))
  degrees <- data.frame(id = letters[1:7], lat = 60 + 0:6 %/% 3, lon = 0:6 %% 3)
  points <- area_points(fit, degrees, "")[match(c("a", "b", "d"), fit$graph$ids), ]
  expect_equal(c(stats::dist(points))[1:2], c(55.6, 111.2), tolerance = 0.001)
})
