chain_with <- function(row, column, value) {
  w <- chain_adjacency()
  w[cbind(row, column)] <- value
  w
}

test_that("one-way links are refused", {
  w <- chain_with(1, 3, 1)
  for (kind in list(w, Matrix::Matrix(w, sparse = TRUE), adjacency_to_nb(w))) {
    expect_link_error(link_zones(kind), "symmetric", '"a" to "c"', "make.sym.nb")
  }
  expect_link_error(link_zones(Matrix::triu(Matrix::Matrix(w))), "one triangle")
})

test_that("weights that are not symmetric and positive are refused", {
  w <- chain_with(1, 2, 2.5)
  expect_link_error(link_zones(w), "such as 2.5", '"a" to "b"', "W != 0")
  expect_link_error(link_zones(adjacency_to_listw(w)), "such as 2.5", "listw$neighbours")
  expect_link_error(link_zones(-chain_adjacency()), "such as -1")
  expect_link_error(link_zones(chain_with(1:2, 2:1, Inf)), "such as Inf")
})

test_that("an area cannot neighbour itself", {
  w <- chain_with(2, 2, 1)
  expect_link_error(link_zones(w), 'area "b" to itself', "diag(W) <- 0")
  expect_link_error(link_zones(adjacency_to_nb(w)), 'area "b"')
  expect_link_error(link_rows(Matrix::Diagonal(4)), "non-zero diagonal")
  expect_link_error(link_zones(data.frame("a", c("b", "a"))), "itself in row 2")
})

test_that("a malformed matrix is refused", {
  w <- chain_with(3, 1, NA)
  expect_link_error(link_zones(w), "missing values in row 3")
  expect_link_error(link_zones(Matrix::Matrix(w, sparse = TRUE)), "missing values in")
  w <- chain_adjacency()
  expect_link_error(link_zones(w[, 1:3]), "square, not 4 by 3")
  expect_link_error(link_zones(w[, 4:1]), "row and column names")
  expect_link_error(link_zones(matrix("0", 4, 4)), "not character")
  expect_link_error(link_zones(as.data.frame(w)), "two columns, not 4", "as.matrix")
  expect_link_error(link_zones(matrix(0, 0, 0)), "no areas")
  expect_link_error(link_zones("map.shp"), "`neighbours` must be", "map.shp")
})

test_that("a malformed nb or listw is refused", {
  nb <- adjacency_to_nb(chain_adjacency())
  for (entry in list(5L, -1L, 1.5, NA_integer_, "a", c(0L, 1L), c(1L, 1L), list(1L))) {
    broken <- nb
    broken[[2]] <- entry
    expect_link_error(link_zones(broken), 'malformed <nb> at area "b"')
  }
  expect_link_error(link_zones(structure(nb, region.id = 1:3)), "4 areas but 3")
  listw <- adjacency_to_listw(chain_adjacency())
  listw$weights[[2]] <- 1
  expect_link_error(link_zones(listw), "one weight for each link")
})

test_that("duplicate and missing identifiers are refused", {
  repeated <- chain_adjacency(c("a", "b", "a", "d"))
  expect_link_error(link_zones(repeated), "duplicate", 'area "a" (rows 1, 3)')
  unnamed <- adjacency_to_nb(chain_adjacency(c("a", NA, "c", "d")))
  expect_link_error(link_zones(unnamed), "`neighbours` has a missing", "row 2")
  expect_link_error(
    link_zones(chain_adjacency(), c("a", NA, " ")), "`data` has a missing", "rows 2, 3"
  )
  expect_link_error(link_zones(data.frame(c("a", NA), "b")), "missing", "row 2")
  expect_link_error(link_zones(data.frame("a", c("b", NA))), "missing second", "row 2")
})

test_that("coded areas cannot be matched to an unlabelled graph", {
  numbered <- adjacency_to_nb(chain_adjacency(1:4))
  for (kind in list(unname(chain_adjacency()), numbered, cbind(1:3, 2:4))) {
    expect_link_error(link_zones(kind), "numbers 1 to 4", "region.id", "area = NULL")
    expect_identical(without_note("only by row number", link_zones(kind, 4:1))$area, 4:1)
  }
})

test_that("an area missing from an edge list is not an island if it may be a slip", {
  edges <- data.frame(from = c("a", "b"), to = c("b", "c"))
  expect_link_error(link_zones(edges, c("a", "b", "x")), 'area "x" (row 3)', "`NA`")
  expect_link_error(link_zones(edges, c("a", "b", "c", "C")), '"c" for "C"', "island")
})

test_that("without `area` the rows must be the graph's areas in order", {
  w <- chain_adjacency()
  expect_link_error(link_rows(w, 5), "5 rows", "4 areas", "Set `area`")
  expect_link_error(link_rows(data.frame("a", "b")), "row numbers", "Set `area`")
  expect_link_error(link_areas(w, data.frame(code = letters[4:1]), NULL), 'area = "code"')
  expect_identical(link_areas(w, data.frame(code = letters[1:4]), NULL)$area, 1:4)
})

test_that("polygons need identifiers and outlines", {
  skip_if_not_installed("sf")
  shapes <- sf::st_make_grid(sf::st_bbox(c(xmin = 0, ymin = 0, xmax = 2, ymax = 2)), 1)
  squares <- sf::st_sf(zone = letters[1:4], geometry = shapes)
  expect_length(link_zones(squares)$graph$from, 6)
  expect_link_error(link_zones(squares[c(1:4, 1), ]), "duplicate", "Merge")
  expect_link_error(link_zones(sf::st_sf(code = 1:4, shapes)), "no such column")
  expect_link_error(link_zones(shapes), "no area identifiers")
  expect_link_error(link_rows(sf::st_centroid(shapes)), "no polygon")
  shapes[[2]] <- sf::st_polygon()
  expect_link_error(link_rows(shapes), "no polygon", "row 2")
})
