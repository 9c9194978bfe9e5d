every_kind <- function(w) {
  sparse <- methods::as(Matrix::Matrix(w, sparse = TRUE), "CsparseMatrix")
  general <- methods::as(sparse, "generalMatrix")
  standardised <- w / pmax(rowSums(w), 1)
  list(
    dense = w,
    logical = w == 1,
    standardised = standardised,
    symmetric = sparse,
    general = general,
    triplet = methods::as(general, "TsparseMatrix"),
    by_row = methods::as(general, "RsparseMatrix"),
    pattern = methods::as(sparse, "nMatrix"),
    sparse_logical = sparse != 0,
    dense_s4 = Matrix::Matrix(w, sparse = FALSE),
    nb = adjacency_to_nb(w),
    listw = adjacency_to_listw(w),
    standardised_listw = adjacency_to_listw(standardised),
    edges_once = adjacency_to_edges(w),
    edges_twice = adjacency_to_edges(w, twice = TRUE),
    edge_matrix = as.matrix(adjacency_to_edges(w))
  )
}

literal_graph <- function(w) {
  cells <- unname(which(w != 0 & lower.tri(w), arr.ind = TRUE))
  list(ids = rownames(w), from = cells[, 2], to = cells[, 1])
}

test_that("every kind gives the same graph, in any order of areas and rows", {
  withr::local_seed(1)
  for (case in swept(1:20, 6)) {
    numbers <- sort(sample.int(200, sample(2:25, 1)))
    ids <- sprintf(if (case %% 2 == 0) "%d" else "Z%03d", numbers)
    w <- random_adjacency(ids, density = stats::runif(1, 0, 0.4))
    zones <- sample(c(ids, sample(ids, 5, replace = TRUE)))
    expected <- list(graph = literal_graph(w), area = match(zones, ids))
    shuffle <- sample(ids)
    kinds <- every_kind(w[shuffle, shuffle])
    linked <- without_note("many pieces", lapply(kinds, link_zones, zones))
    expect_identical(linked, lapply(linked, function(kind) expected))
  }
})

test_that("without `area` the graph keeps its own order", {
  withr::local_seed(2)
  w <- random_adjacency(sample(letters))
  expected <- list(graph = literal_graph(w), area = 1:26)
  expect_identical(link_rows(w, 26), expected)
  expect_identical(link_rows(adjacency_to_nb(w), 26), expected)
  expected$graph$ids <- as.character(1:26)
  expect_identical(link_rows(unname(w), 26), expected)
  dimnames(w) <- list(1:26, 1:26)
  expect_identical(link_rows(adjacency_to_edges(w), 26), expected)
})

test_that("spdep's own objects are read, islands included", {
  skip_if_not_installed("spdep")
  w <- chain_adjacency()
  w[3, 4] <- w[4, 3] <- 0
  nb <- adjacency_to_nb(w)
  for (style in c("B", "W")) {
    listw <- suppressWarnings(spdep::nb2listw(nb, style = style, zero.policy = TRUE))
    expect_identical(link_zones(listw), link_zones(w))
    expect_identical(link_zones(spdep::listw2mat(listw)), link_zones(w))
  }
})

test_that("Glasgow has 712 edges, from its nb and from its polygons", {
  linked <- link_areas(glasgow_neighbours, glasgow, "zone")
  expect_length(linked$graph$from, 712)
  expect_identical(linked$area, rep(1:271, 5))
  skip_if_not_installed("sf")
  expect_identical(link_areas(glasgow_zones[271:1, ], glasgow, "zone"), linked)
  degrees <- sf::st_transform(glasgow_zones, 4326)
  expect_identical(expect_silent(link_areas(degrees, glasgow, "zone")), linked)
  by_row <- link_rows(sf::st_geometry(glasgow_zones), 271)
  expect_identical(by_row$graph[-1], linked$graph[-1])
})

test_that("areas without rows stay in the graph", {
  expect_message(
    linked <- link_zones(chain_adjacency(), c("d", "a", "c")), 'no rows for area "b"',
    class = "lcar_message"
  )
  expect_identical(linked$graph, literal_graph(chain_adjacency()))
  expect_identical(linked$area, c(4L, 1L, 3L))
})

test_that("areas that an edge list leaves out become islands", {
  expect_message(
    linked <- link_zones(data.frame("a", "c"), c("a", "b", "c")), 'leaves out area "b"'
  )
  expect_identical(linked$graph, list(ids = c("a", "b", "c"), from = 1L, to = 3L))
  expect_message(link_rows(cbind(1, 3), 3), 'leaves out area "2"')
  expect_silent(link_zones(data.frame(c("a", "b"), c("c", "")), c("a", "b", "c")))
})

test_that("a 2 by 2 matrix is adjacency or an edge list, as its cells show", {
  expect_identical(link_rows(1 - diag(2), 2)$graph$to, 2L)
  expect_identical(link_rows(rbind(1:2, 2:3), 3)$graph$to, 2:3)
})

test_that("stored zeros are not edges, and one area is a graph", {
  w <- Matrix::sparseMatrix(c(1, 2, 1), c(2, 1, 3), x = c(1, 1, 0), dims = c(3, 3))
  expect_identical(link_rows(w, 3)$graph$to, 2L)
  expect_identical(
    link_rows(matrix(0), 1)$graph, list(ids = "1", from = integer(), to = integer())
  )
})

test_that("a graph too large for a dense matrix or an integer index is read", {
  n <- 100000L
  expected <- list(ids = sprintf("%d", 1:n), from = 1:(n - 1L), to = 2:n)
  sparse <- Matrix::sparseMatrix(1:(n - 1), 2:n, dims = c(n, n), symmetric = TRUE)
  graph_of <- function(...) without_note("only by row number", link_zones(...))$graph
  expect_identical(graph_of(sparse, as.double(n:1)), expected)
  expect_identical(graph_of(cbind(2:n, 1:(n - 1)), factor(1:n)), expected)
})
