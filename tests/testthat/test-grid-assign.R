skip_if_not_installed("sf")

# Four cells in each unit square from (0, 0) to (3, 2), and none on the island g.
patchy_grid <- function() {
  grid <- expand.grid(x = seq(0.25, 2.75, 0.5), y = seq(0.25, 1.75, 0.5))
  data.frame(grid, no2 = seq_len(24) + 0.5)
}

assign_quietly <- function(cells, map = patchy_map()[1:6, ], ...) {
  suppressMessages(assign_cells(cells, map, "id", ...))
}

square_of <- function(cells) letters[1 + floor(cells$x) + 3 * floor(cells$y)]

test_that("cells go to the square that holds them", {
  cells <- expect_silent(assign_cells(patchy_grid(), patchy_map()[6:1, ], "id"))
  expect_named(cells, c("id", "x", "y", "no2"))
  expect_identical(cells$id, square_of(cells))
  expect_identical(sort(cells$no2), patchy_grid()$no2)
})

test_that("borders, outsiders, NA and empty areas are handled and reported", {
  grid <- data.frame(
    x = c(1, 1.6, 2.5, 9), y = c(0.5, 0.5, 0.5, 0.5), no2 = c(1, 2, NA, 4)
  )
  result <- evaluate_promise(assign_cells(grid, patchy_map()[3:1, ], "id"))
  expect_identical(result$result$id, c("a", "b", "c"))
  expect_identical(result$result$no2, c(1, 2, 2))
  patterns <- c("1 cell on a border", "1 cell outside", "1 cell with an NA", '"c".*0.4')
  for (i in 1:4) expect_match(result$messages[i], patterns[i])
})

test_that("each period finds its own nearest usable cell", {
  grid <- data.frame(
    x = c(0.5, 1.5), y = 0.5, wave = rep(1:2, each = 2), no2 = c(1, 2, 3, NA)
  )
  cells <- assign_quietly(grid, patchy_map()[1:2, ], time = "wave")
  expect_identical(cells$no2[order(cells$id, cells$wave)], c(1, 3, 2, 3))
  expect_refusal(assign_quietly(grid), "row 4")
})

test_that("points and rasters agree with the table", {
  expected <- assign_quietly(patchy_grid())
  same <- function(cells) {
    cells <- assign_quietly(cells)
    expect_equal(cells[order(cells$id, cells$no2), names(expected)], expected,
      ignore_attr = TRUE
    )
  }
  same(sf::st_as_sf(patchy_grid(), coords = c("x", "y")))
  skip_if_not_installed("stars")
  same(stars::st_as_stars(patchy_grid()))
  skip_if_not_installed("terra")
  same(terra::rast(patchy_grid(), type = "xyz"))
})

test_that("coordinate systems are transformed or refused", {
  # Loading a recent terra lets PROJ download its grids, and tests must work offline.
  if (suppressWarnings(sf::sf_proj_network())) sf::sf_proj_network(FALSE)
  map <- patchy_map()
  sf::st_geometry(map) <- sf::st_geometry(map) * 1000 + c(250000, 660000)
  national <- sf::st_set_crs(map, 27700)
  grid <- transform(patchy_grid(), x = 250000 + 1000 * x, y = 660000 + 1000 * y)
  coded <- data.frame(grid, ukgridcode = 1:24)
  cells <- assign_quietly(coded, sf::st_transform(national, 4326))
  expect_identical(cells$id[1:24], square_of(patchy_grid())[cells$ukgridcode[1:24]])
  expect_identical(cells$x[cells$id == "g"], 252750)
  expect_refusal(assign_quietly(grid, national), "`cells` is unknown")
  expect_refusal(assign_quietly(coded, map), "`polygons` is unknown")
  expect_refusal(assign_quietly(grid, national, crs = 4326), "too large")
  expect_refusal(assign_quietly(coded, national, crs = 4326), "Leave `crs` out")
  expect_refusal(assign_quietly(coded, national, coords = c("y", "x")), "do not overlap")
  expect_refusal(assign_quietly(grid, national, crs = "nonsense"), "`crs` must be")
})
