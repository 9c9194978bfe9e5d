skip_if_not_installed("sf")

overlaps <- function(cells, map = patchy_map()[1:6, ], ...) {
  suppressMessages(assign_cells(cells, map, "id", ..., method = "overlap"))
}

# Cells of 0.8 by 0.6 that cover the six unit squares of patchy_map(), and more.
offset_grid <- function() {
  grid <- expand.grid(x = seq(-0.5, 3.5, 0.8), y = seq(0.1, 2.5, 0.6))
  data.frame(grid, no2 = 10 + sin(seq_len(nrow(grid))), people = seq_len(nrow(grid)))
}

# A star of any orientation, perhaps with a hole and a second part.
random_shape <- function() {
  star <- function(centre, radius) {
    angle <- (1:9 + runif(9, -0.4, 0.4)) * 2 * pi / 9 * sample(c(-1, 1), 1)
    ring <- radius * runif(9, 0.5, 1) * cbind(cos(angle), sin(angle))
    sweep(ring[c(1:9, 1), ], 2, centre, `+`)
  }
  centre <- runif(2, 0, 3)
  radius <- exp(runif(1, -3, 1))
  rings <- list(star(centre, radius), star(centre, radius / 4))[seq_len(sample(2, 1))]
  if (runif(1) < 0.5) {
    return(sf::st_polygon(rings))
  }
  sf::st_multipolygon(list(rings, list(star(centre - 2 * radius, radius))))
}

# By sf's intersections: a matrix of area by cell.
reference_shares <- function(grid, map, step) {
  boxes <- sf::st_sfc(Map(function(x, y) {
    corners <- c(xmin = x, ymin = y, xmax = x, ymax = y) + c(-step, step) / 2
    sf::st_as_sfc(sf::st_bbox(corners))[[1]]
  }, grid$x, grid$y))
  pieces <- sf::st_intersection(sf::st_geometry(map), boxes)
  shares <- matrix(0, nrow(map), nrow(grid))
  replace(shares, attr(pieces, "idx"), sf::st_area(pieces) / prod(step))
}

test_that("the shares are those of sf's intersections, for any polygons", {
  withr::local_seed(1)
  grid <- offset_grid()[sample(30, 27), ]
  shapes <- sf::st_sfc(replicate(200, random_shape(), FALSE))
  map <- sf::st_sf(id = 1:200, geometry = shapes)
  expected <- reference_shares(grid, map, c(0.8, 0.6))
  met <- rowSums(expected) > 0
  cells <- overlaps(grid, map)
  places <- cbind(cells$id, match(cells$no2, grid$no2))
  found <- replace(0 * expected, places, cells$overlap)
  expect_equal(found[met, ], expected[met, ], tolerance = 1e-8)
  expect_equal(anyDuplicated(cells[c("id", "no2")]), 0)
  expect_equal(rowSums(found[!met, ]), rep(1, sum(!met)))
})

test_that("cells that fit the areas exactly are whole, and touch no neighbour", {
  grid <- expand.grid(x = seq(0.05, 2.95, 0.1), y = seq(0.05, 1.95, 0.1))
  map <- patchy_map()[1:6, ]
  cells <- expect_silent(assign_cells(grid, map, "id", method = "overlap"))
  expect_identical(cells$overlap, rep(1, 600))
  expect_identical(cells[1:3], assign_cells(grid, map, "id"))
})

test_that("an area's rows are merged, and each period has its own usable cells", {
  map <- transform(patchy_map()[1:6, ], id = c("a", "a", "b", "c", "c", "c"))
  grid <- merge(offset_grid(), data.frame(year = 1:2))
  grid$no2[grid$year == 2 & grid$x > 2] <- NA
  result <- evaluate_promise(assign_cells(grid, map, "id", method = "overlap"))
  areas <- 0.48 * with(result$result, tapply(overlap, list(id, year), sum))
  expect_equal(c(areas), c(2, 1, 3, 2, 0.3, 2.3))
  expect_equal(anyDuplicated(result$result[c("id", "x", "y", "year")]), 0)
  expect_match(result$messages, 'under 90% of areas "b", "c".*30%', all = FALSE)
})

test_that("rasters, rounded coordinates and other systems give the same shares", {
  expected <- overlaps(offset_grid()[1:3])
  same <- function(cells, tolerance = 1e-8) {
    cells <- cells[order(cells$id, round(cells$y, 2), (cells$x + 9) %% 360), ]
    expect_equal(cells$overlap, expected$overlap, tolerance = tolerance)
  }
  same(overlaps(transform(offset_grid(), x = signif(x + 100 / 3, 7) - 100 / 3)), 1e-4)
  degrees <- sf::st_set_crs(patchy_map()[1:6, ], 4326)
  same(overlaps(transform(offset_grid(), x = x %% 360), degrees, crs = 4326))
  same(overlaps(offset_grid(), sf::st_transform(degrees, 3857), crs = 4326))
  skip_if_not_installed("terra")
  same(overlaps(terra::rast(offset_grid()[1:3], crs = "EPSG:4326"), degrees))
})

test_that("a map that meets no cell borrows the nearest", {
  grid <- data.frame(x = c(-9, -8, 8, 9), y = 1, no2 = 1:4)
  expect_equal(overlaps(grid)$no2, rep(3, 6))
})

test_that("locations that are not a regular grid are refused", {
  withr::local_seed(1)
  scattered <- data.frame(x = round(runif(30, 0, 3), 3), y = round(runif(30, 0, 2), 3))
  stretched <- transform(offset_grid(), x = x^3)
  for (cells in list(scattered, stretched, offset_grid()[8, ])) {
    expect_refusal(overlaps(cells), "needs a regular grid")
  }
  expect_refusal(overlaps(transform(offset_grid(), overlap = 1)), "two columns named")
  expect_refusal(overlaps(transform(offset_grid(), x = x + 80)), "do not overlap")
  expect_refusal(assign_cells(stretched, patchy_map(), "id", method = "area"), "method")
})

test_that("overlaps weight an exposure, alone or with a population", {
  cells <- overlaps(offset_grid())
  data <- data.frame(id = letters[1:6], y = c(20, 25, 22, 30, 18, 21))
  means <- function(weight) {
    fit <- fit_car(
      y ~ 1, data, patchy_map()[1:6, ], field_none(), area = "id", method = "laplace",
      exposure = exposure_within(cells, "no2", weight, "ecological"), check = FALSE
    )
    unname(fit$design$x[, "no2"])
  }
  by_hand <- \(w) c(rowsum(w * cells$no2, cells$id) / rowsum(w, cells$id))
  expect_equal(means("overlap"), by_hand(cells$overlap))
  expect_equal(means(c("people", "overlap")), by_hand(cells$people * cells$overlap))
  expect_warning(exposure_within(cells, "no2", "people"), 'c\\("people",\\s+"overlap"\\)')
  expect_warning(exposure_within(cells, "no2"), "counts in full")
  expect_refusal(exposure_within(cells, "no2", c("people", "people")), "different")
})

test_that("overlaps weight a fusion's predictions", {
  fit <- quick_fusion(log(no2) ~ log(no2_modelled))
  grid <- subset(glasgow_grid, year == 2010)
  grid$overlap <- 1 / (1 + grid$population %% 3)
  predicted <- function(grid, weight) {
    predict_exposure(fit, grid, "zone", weight = weight, draws = 3, seed = 1)
  }
  product <- transform(grid, population = population * overlap, overlap = NULL)
  expect_equal(
    predicted(grid, c("population", "overlap")), predicted(product, "population"),
    ignore_attr = "first_stage"
  )
  expect_warning(predicted(grid, "population"), "counts in full")
})
