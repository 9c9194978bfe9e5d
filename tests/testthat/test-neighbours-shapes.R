skip_if_not_installed("sf")

zones <- rownames(square_adjacency())
queen <- link_zones(square_adjacency(), zones)
linked_with <- function(map, snap = NULL) {
  link_areas(map, data.frame(zone = zones), "zone", snap)
}
edge_count <- function(...) length(suppressMessages(linked_with(...))$graph$from)

test_that("gaps of up to 10 mm are bridged, in any units", {
  expect_identical(linked_with(square_map(gap = 1e-9)), queen)
  expect_identical(linked_with(square_map(6, 0.007, 100, 27700)), queen)
  expect_identical(linked_with(square_map(6, 0.02, 100, 2263)), queen) # Feet.
  expect_identical(linked_with(square_map(6, 6e-8, 0.01, 4326)), queen)
  expect_identical(edge_count(square_map(6, 0.008, 100, 27700)), 60L) # Not the corners.
  expect_identical(edge_count(square_map(6, 0.011, 100, 27700)), 0L)
  expect_identical(edge_count(square_map(6, 1e-6, 0.01, 4326)), 0L)
})

test_that("snap is the user's to set, and a shattered map is reported", {
  map <- square_map(6, 2, 100, 27700)
  expect_match(said(linked_with(map)), "36 connected components, 36 islands.*snap")
  expect_identical(expect_silent(linked_with(map, 3)), queen)
  expect_identical(edge_count(square_map(gap = 1e-9), 0), 0L)
  expect_identical(study_map(map, area = "zone", snap = 3)$graph, queen$graph)
  expect_link_error(linked_with(map, -1), "`snap`")
  expect_link_error(linked_with(map, 1e4), "`snap`", "units")
  expect_link_error(linked_with(square_adjacency(), 1), "`snap` is for polygons")
})

test_that("snapped contiguity is the distance between random shapes", {
  withr::local_seed(1)
  for (round in 1:10) {
    shapes <- sf::st_sfc(lapply(1:36, function(k) {
      corners <- sweep(matrix(runif(6, 0, rexp(1)), 3), 2, runif(2, -2, 2), `+`)
      sf::st_polygon(list(corners[c(1:3, 1), ]))
    }))
    snap <- runif(1, 0, 0.3)
    near <- which(sf::st_distance(shapes) <= snap & upper.tri(diag(36)), arr.ind = TRUE)
    expect_identical(
      contiguity(shapes, zones, snap), new_graph(zones, near[, 1], near[, 2])
    )
  }
})

test_that("contiguity agrees with spdep on a map whose corners have been shaken", {
  skip_if_not_installed("spdep")
  withr::local_seed(1)
  map <- square_map(6, 0, 100, 27700)
  shaken <- lapply(sf::st_geometry(map), function(shape) {
    sf::st_polygon(list(shape[[1]] + matrix(runif(8, 0, 0.006), 4)[c(1:4, 1), ]))
  })
  sf::st_geometry(map) <- sf::st_sfc(shaken, crs = 27700)
  nb <- structure(spdep::poly2nb(map, snap = 0.01), region.id = zones)
  expect_identical(linked_with(map), linked_with(nb))
  expect_identical(linked_with(map), queen)
})

shape_forms <- function(map) {
  reshaped <- function(change) {
    sf::st_set_geometry(map, sf::st_sfc(lapply(sf::st_geometry(map), change)))
  }
  list(
    reshaped(\(shape) sf::st_polygon(list(cbind(shape[[1]], 5, 7)))),
    reshaped(\(shape) sf::st_polygon(list(cbind(shape[[1]], 5)), "XYM")),
    reshaped(\(shape) sf::st_geometrycollection(list(sf::st_point(c(0, 0)), shape))),
    sf::as_Spatial(map), terra::vect(map), as.data.frame(map),
    structure(map, sf_column = NULL)
  )
}

test_that("every class of polygons serves at every entry point", {
  for (package in c("sp", "terra")) skip_if_not_installed(package)
  map <- transform(square_map(), y = 10 + 1:36 %% 5)
  grid <- cbind(expand.grid(x = 1:6 + 0.5, y = 1:6 + 0.5), no2 = 1:36)
  fit <- fit_car(y ~ 1, map, map, area = "zone", method = "laplace", draws = 20, seed = 1)
  for (form in shape_forms(map)) {
    expect_identical(linked_with(form), queen)
    expect_identical(coef(update(fit, data = form, neighbours = form)), coef(fit))
    expect_identical(assign_cells(grid, form, "zone")$zone, zones)
    expect_equal(as.double(sf::st_area(area_polygons(fit, form))), rep(1, 36))
    expect_equal(read_coordinates(form, fit, "coordinates"), fit$points)
    expect_identical(study_map(form, area = "zone")$graph, queen$graph)
  }
})

test_that("lists from sf, INLA and WinBUGS give the graph", {
  map <- square_map()
  nb <- adjacency_to_nb(square_adjacency())
  bugs <- list(adj = unlist(nb), weights = rep(1, 220), num = lengths(nb))
  inla <- structure(list(n = 36, nnbs = lengths(nb), nbs = c(nb)), class = "inla.graph")
  expected <- link_rows(unname(square_adjacency()), 36)
  for (form in list(sf::st_touches(map), sf::st_intersects(map), bugs, inla)) {
    expect_identical(link_rows(form, 36), expected)
  }
  expect_link_error(link_rows(sf::st_touches(map[1:4, ], map)), "with itself")
  expect_link_error(link_rows(replace(bugs, "num", list(1:36)), 36), "WinBUGS", "220")
})

test_that("coordinates are called what they are", {
  points <- data.frame(east = 1e5 + 1:4, north = 2e5 + 1:4)
  forms <- list(
    points, unname(as.matrix(points)), cbind(zone = letters[1:4], points),
    data.frame(a = 1:4 / 3, b = 4:1 / 7), sf::st_as_sf(points, coords = 1:2)
  )
  for (form in forms) expect_link_error(link_rows(form), "coordinates")
  expect_link_error(link_zones(points), "coordinates")
  expect_link_error(link_rows(expand.grid(x = 1:2, y = 1:2)), "coordinates")
})

test_that("row numbers taken for codes are stated, and checked against shapes", {
  withr::local_seed(1)
  w <- unname(square_adjacency())
  map <- transform(square_map(), code = 1:36)
  link <- function(neighbours, data, area = "code") link_areas(neighbours, data, area)
  forms <- list(w, adjacency_to_nb(w), sf::st_touches(map), which(w == 1, arr.ind = TRUE))
  for (form in forms) {
    expect_match(said(link(form, sf::st_drop_geometry(map))), "row number.*code")
    expect_silent(link(form, map[sample(36), ]))
    expect_link_error(link(form, transform(map, code = sample(36))), "row numbers")
    expect_link_error(link(form, transform(map, code = c(36, 2:35, 1))), "row numbers")
    expect_link_error(link(form, map[sample(36), ], NULL), "row number", "`data`")
  }
  points <- sf::st_set_geometry(map, sf::st_centroid(sf::st_geometry(map)))
  expect_silent(link(w, points))
  expect_link_error(link(w, transform(points, code = sample(36))), "row numbers")
  expect_silent(link(w %*% w > 0 & diag(36) == 0, map))

  fit <- fit_car(code ~ 1, map, w, field_none(), method = "laplace", draws = 20)
  expect_link_error(plot(fit, "risk", map = map[sample(36), ]), "row number", "`map`")
})

test_that("the summary counts the map's pieces", {
  fit <- short_fit(y ~ offset(log(e)), patchy_data(), patchy_weights(), area = "id")
  expect_identical(summary(fit)$model[["Map"]], "2 connected components, 1 island")
  expect_match(summary(fit)$model[["Data"]], "7 edges")
})
