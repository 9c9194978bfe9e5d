test_that("the median difference is that of all the pairs", {
  withr::local_seed(1)
  for (round in 1:30) {
    values <- c(0, 1, round(rnorm(sample(0:30, 1), 0, 3), sample(0:3, 1)))
    expect_equal(median_difference(values), median(dist(values)[dist(values) > 0]))
  }
})

test_that("boundaries are found where the metric that matters jumps", {
  withr::local_seed(1)
  side <- rep(1:10 > 5, 10)
  data <- data.frame(
    zone = rownames(square_adjacency(10)), e = 200, noise = rnorm(100),
    poverty = side + rep(1:10, each = 10) / 4 + rnorm(100, 0, 0.05)
  )
  data$y <- rpois(100, 200 * exp(0.8 * side))
  for (binary in c(TRUE, FALSE)) {
    field <- field_dissimilarity(c("poverty", "noise"), binary, max_alpha = 2)
    fit <- short_fit(y ~ offset(log(e)), data, square_adjacency(10), field, area = "zone")
    edges <- boundaries(fit)
    ends <- lapply(edges[1:2], match, data$zone)
    gap <- function(values) abs(values[ends$from] - values[ends$to])
    expect_gt(min(edges$probability[gap(side) == 1]), 0.5)
    if (binary) expect_lt(mean(edges$probability[gap(side) == 0]), 0.1)
    alpha <- parameter_draws(fit, c("alpha_poverty", "alpha_noise"))
    expect_gt(mean(alpha[, 1] > alpha[, 2]), 0.95)
    weights <- exp(-alpha %*% rbind(gap(data$poverty), gap(data$noise)))
    expect_equal(edges$probability, colMeans(weights < 0.5))
  }
})

test_that("a metric's units do not matter", {
  fit_of <- function(data) {
    ring_fit(data = data, field = field_dissimilarity("level"), method = "mcmc")
  }
  fit <- fit_of(ring_data())
  expect_equal(
    boundaries(fit_of(transform(ring_data(), level = 1024 * level))), boundaries(fit)
  )
})

test_that("a metric that is missing or varies within an area is refused", {
  refused <- function(data, ..., metric = "level") {
    field <- field_dissimilarity(metric)
    expect_link_error(
      suppressMessages(ring_fit(data = data, field = field, method = "mcmc")), ...
    )
  }
  data <- ring_data()
  refused(data, "`metrics`", "no such column", metric = "poverty")
  refused(data, "must be numbers", metric = "band")
  refused(data, "does not differ", metric = "n")
  refused(transform(data, level = replace(level, 4, NA)), "missing in row 4")
  refused(data[-4, ], 'unknown for area "004"')
  refused(rbind(data, ring_data(1)[7, ]), 'varies within area "007"', "row 41")
  expect_link_error(field_dissimilarity(character()), "`metrics`")
  expect_link_error(field_dissimilarity("a", max_alpha = 1:2), "`max_alpha`")
})
