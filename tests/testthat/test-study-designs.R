test_that("a map is the same from polygons, and from shuffled coordinates", {
  skip_if_not_installed("sf")
  map <- study_map(glasgow_zones, area = "zone")
  expect_output(print(map), "271 areas and 712 edges")
  table <- data.frame(zone = map$graph$ids, map$points)[271:1, ]
  expect_equal(study_map(glasgow_neighbours, table, "zone"), map)
  degrees <- study_map(sf::st_transform(glasgow_zones, 4326), area = "zone")
  expect_gt(cor(dist(degrees$points), dist(map$points)), 0.9999)
})

test_that("a map's faults are named", {
  points <- cbind(id = letters[1:25], expand.grid(x = 1:5, y = 1:5))
  w <- as.matrix(dist(points[-1])) == 1
  dimnames(w) <- list(points$id, points$id)
  expect_error(study_map(w), "`coordinates` is missing")
  expect_error(study_map(w, points), "two columns besides")
  expect_error(study_map(w, points[-3, ], "id"), 'several, for area "c"')
  expect_error(study_map(w, points[c(1:25, 2), ], "id"), 'several, for area "b"')
  expect_error(study_map(w, transform(points, x = NA_real_), "id"), "is missing in rows")
  expect_error(study_map(w, transform(points, x = 1, y = 1), "id"), "1 distinct point")
  expect_error(study_map(w, transform(points, id = LETTERS[1:25]), "id"), "not found")
  expect_error(study_map(w, setNames(points, c("time", "x", "y")), "time"), "Rename")
})

test_that("the smooth surface has the Matern covariance, at the stated range", {
  skip_unless_full()
  withr::local_seed(1)
  map <- lattice_map(4)
  range <- matern_range(map$points, 0.5)
  scaled <- as.matrix(dist(map$points)) / range
  reference <- 2^(1 - 2.5) / gamma(2.5) * scaled^2.5 * besselK(scaled, 2.5)
  expect_equal(median(reference[upper.tri(reference)]), 0.5, tolerance = 1e-6)
  diag(reference) <- 1
  draws <- replicate(1500, matern_surface(map, range))
  expect_lt(max(abs(tcrossprod(draws) / 1500 - reference)), 4 * sqrt(2 / 1500))
})

test_that("the Markov surface has the stated precision", {
  withr::local_seed(1)
  graph <- list(size = 5, from = c(1, 1, 2, 3), to = c(2, 3, 3, 4))
  w <- matrix(0, 5, 5)
  w[cbind(c(graph$from, graph$to), c(graph$to, graph$from))] <- 1
  root <- chol(0.8 * (diag(rowSums(w)) - w) + 0.2 * diag(5))
  white <- root %*% replicate(1000, markov_surface(graph, 0.8, 0.2))
  expect_lt(max(abs(tcrossprod(white) / 1000 - diag(5))), 4 * sqrt(2 / 1000))
})

test_that("an island's level in the intrinsic surface varies as any component's does", {
  withr::local_seed(1)
  graph <- list(size = 31L, from = 1:29, to = 2:30)
  values <- replicate(500, intrinsic_surface(graph))
  expect_equal(var(values[31, ] - colMeans(values[-31, ])), 2, tolerance = 0.2)
})

test_that("the template has balanced clusters that move a little each period", {
  withr::local_seed(1)
  map <- lattice_map(16)
  for (round in 1:10) {
    steps <- step_template(map, 3)
    expect_equal(c(table(steps[, 1])), c(`-1` = 64, `0` = 128, `1` = 64))
    expect_gt(mean(steps[map$graph$from, 3] == steps[map$graph$to, 3]), 0.65)
    expect_equal(mean(steps[, 1] == steps[, 2]), 0.75, tolerance = 0.15)
  }
})

test_that("the defaults are the papers' scenarios, and any map will do", {
  withr::local_seed(1)
  makers <- list(
    design_lcar, design_confounding, design_within, design_adaptive, design_uncertain
  )
  expect_equal(lengths(lapply(makers, \(make) make(lattice_map()))), c(9, 8, 8, 12, 4))
  for (make in swept(rep(makers, 3), 5)) {
    size <- sample(16:60, 1)
    points <- matrix(runif(2 * size), size) * 10^runif(1, -3, 6)
    distance <- as.matrix(dist(points))
    # It has islands and several components.
    near <- distance > 0 & distance < quantile(distance, 0.08)
    map <- without_note("many pieces", study_map(near, points))
    set <- one_set(sample(make(map), 1), sample(1000, 1))
    expect_setequal(set$data$area, map$graph$ids)
    expect_false(anyNA(set$data))
  }
})

test_that("a regression on the true terms recovers each design's effects", {
  map <- lattice_map()
  large <- c(1e7, 2e7)
  log_risk <- function(data) log(data$observed / data$expected)
  template <- setNames(rep(c(-1, 0, 1, 0), 16), 64:1)
  steps <- unname(rev(template))

  set <- one_set(design_lcar(map, 1.5, large, residual_sd = 1e-6, template = template))
  found <- coef(lm(log_risk(set$data) ~ set$data$pollution + steps))
  expect_equal(unname(found), c(0, 0.1, 1.5), tolerance = 0.002)
  expect_equal(set$fitted, set$data$observed, tolerance = 0.002)
  noise <- log_risk(set$history) - log_risk(set$data)
  expect_equal(range(noise), c(-0.1, 0.1), tolerance = 0.05)

  set <- one_set(
    design_confounding(map, "steps", 0.1, expected = large, template = template)
  )
  rest <- log_risk(set$data) - log(1.05) / 2 * set$data$pollution - 0.5 * steps
  expect_equal(c(sd(rest), sd(set$data$pollution)), c(0.1, 5), tolerance = 0.002)

  set <- one_set(design_within(map, 1.5, 1, "linear", expected = large))
  by_area <- function(x, f) tapply(x, set$cells$area, f)[set$data$area]
  risk <- by_area(exp(log(1.5) / 2 * (set$cells$pollution - 20)), mean)
  expect_equal(sd(log_risk(set$data) - log(risk)), 0.1, tolerance = 0.3)
  line <- lm(by_area(set$cells$pollution, var) ~ by_area(set$cells$pollution, mean))
  expect_equal(coef(line)[[2]], 1, tolerance = 0.2)
})

test_that("the space-time design keeps a fixed template, in any order of its rows", {
  withr::local_seed(1)
  map <- lattice_map()
  template <- matrix(sample(-1:1, 320, TRUE), 64, dimnames = list(sample(64)))
  risks <- c(pm10 = 1)
  residual <- function(structure, template) {
    designs <- design_adaptive(map, 5, c(1e5, 2e5), structure, risks, template = template)
    with(one_set(designs)$data, round(log(observed / expected) / 5))
  }
  ordered <- unname(template[map$graph$ids, ])
  expect_equal(residual("non-separable", template), c(ordered))
  expect_equal(residual("separable", template), rep(ordered[, 1], 5))
  expect_equal(residual("separable", template[, 2]), rep(ordered[, 2], 5))
  expect_error(design_adaptive(map, template = template[, 1]), "1 column, but .* 5 per")
  expect_error(design_lcar(map, template = template), "5 columns, but .* 1 period")
  expect_error(design_adaptive(map, template = template[-1, ]), "disagree on area")
})

test_that("the space-time design uses the user's covariates, and moves its steps", {
  skip_if_not_installed("sf")
  map <- study_map(glasgow_zones, area = "zone")
  make <- function(structure, covariates = glasgow[1355:1, ]) {
    one_set(design_adaptive(map, 1, c(1e6, 2e6), structure, , covariates, "year"))$data
  }
  change <- function(data) {
    known <- as.matrix(data[c("pm10", "jsa", "price")]) %*% log(c(1.03, 1.212, 0.899))
    sd(diff(log(data$observed / data$expected) - known, 271))
  }
  expect_equal(make("separable")$pm10, c(scale(glasgow$pm10)))
  expect_lt(change(make("separable")), 0.1)
  expect_gt(change(make("non-separable")), 0.3)
  expect_error(make("separable", glasgow[-1, ]), "lacks or repeats.*S02000260")
  expect_error(make("separable", transform(glasgow, jsa = 1)), "does not vary")
})

test_that("the measurement errors follow equation 10", {
  set <- one_set(design_uncertain(lattice_map(), 0.01))
  errors <- as.matrix(set$draws[c("no2", "pm10")]) /
    as.matrix(set$concentrations)[rep(1:320, 100), ] - 1
  expect_equal(c(cov(errors)) / 0.01, c(1, 0.7, 0.7, 1), tolerance = 0.03)
  expect_equal(sd(set$concentrations$no2), 6.84)
  expect_equal(nrow(set$measured), 320)
  withr::local_seed(1)
  map <- lattice_map()
  expect_gt(min(replicate(100, true_pollutants(map, 1, 5)$no2)), 0)
})

test_that("bad settings are refused by name", {
  map <- lattice_map()
  expect_error(design_lcar(), "`map` is missing")
  expect_error(design_lcar(glasgow_neighbours), "study_map")
  expect_error(design_lcar(map, step = c(1, 1)), "`step` must be distinct")
  expect_error(design_lcar(map, expected = c(20, 10)), "`expected`")
  expect_error(design_lcar(map, template = c(`1` = 1)), "disagree on areas")
  expect_error(design_confounding(map, "smooth"), "cannot name")
  expect_error(design_within(map, cells = 5), "`cells`")
  expect_error(design_adaptive(map, risks = 1.03), "`risks`")
  expect_error(design_adaptive(map, time = "year"), "`time`")
  expect_error(design_uncertain(map, 0.5), "at most 0.1")
  expect_error(study_design("a", list, list(rmse = 1)), "summary has such a column")
  expect_error(simulate(study_design("a", list)), "has no formula")
  expect_error(study_model(field_bym(), seed = 1), "does not use `seed`")
})
