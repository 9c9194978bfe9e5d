expect_too_large <- function(code, ...) {
  expect_link_error(code, "GB", "options(lcar.", ...)
}

test_that("oversized results are refused by argument", {
  fit <- ring_fit()
  expect_too_large(simulate(fit, 1e7), "`nsim`")
  expect_too_large(predictive_check(fit, replicates = 1e7), "`replicates`")
  expect_too_large(moran_test(fit, 2e9), "`permutations`")
  expect_too_large(placebo_check(fit, "x", replicates = 1e9), "`replicates`")
  expect_too_large(relative_risk(fit, at = list(x = 1:1e7)), "`at`")
  expect_too_large(quick_fusion(draws = 1e7), "`draws`")
  design <- study_design("ring", function() {
    list(
      formula = y ~ x, data = ring_data(), neighbours = ring_weights(), truth = c(x = 0)
    )
  })
  expect_too_large(simulate(design, 1e7), "`nsim`")

  withr::local_options(lcar.max_memory = 1e-5)
  expect_too_large(predict(fit, summary = FALSE), "summary = FALSE")
  expect_too_large(read_pcm(saved_lines(rep("text", 1e4), open = gzfile)), "`file`")
  withr::local_options(lcar.max_memory = Inf)
  expect_length(simulate(fit, 3), 3)
})

test_that("oversized formulas are refused by term", {
  size <- 32000
  data <- data.frame(y = 1:size %% 7, x = sin(1:size), name = paste0("area", 1:size))
  fit_of <- function(formula, ...) fit_car(formula, data, cbind(2:size - 1, 2:size), ...)
  expect_too_large(fit_of(y ~ x + name), "name in `formula`", "32,000 columns")
  expect_too_large(fit_of(y ~ s(x, k = 20000)), "`k`")
  expect_too_large(fit_of(y ~ x, field_leroux(by = "name")), "`by`")
  expect_too_large(fit_of(y ~ x, field_orthogonal(10000)), "`basis`")
})

test_that("graphs are refused by their edges, or by their factor", {
  withr::local_seed(1)
  expect_too_large(link_rows(1 - diag(3000), 3000), "4,498,500 edges", "`neighbours`")
  withr::local_options(lcar.max_operations = 1e6)
  w <- random_adjacency(1:200, 1)
  for (form in list(w, Matrix::Matrix(w), adjacency_to_nb(w))) {
    expect_too_large(link_rows(form, 200), "19,900 edges")
  }
  data <- data.frame(y = 1:900 %% 7)
  fit_of <- function(w) {
    suppressMessages(fit_car(y ~ 1, data, w, chains = 1, warmup = 0, draws = 2))
  }
  expect_too_large(fit_of(unname(random_adjacency(1:900, 0.008))), "factorisation")
  expect_s3_class(fit_of(unname(square_adjacency(30))), "lcar_fit")
})

test_that("the cost of a factor is that of known graphs", {
  pairs <- dense_edges(1 - diag(30))
  complete <- list(size = 30, from = pairs[, 1], to = pairs[, 2])
  expect_identical(cpp_factor_cost(complete, Inf), c(435, sum((1:29)^2)))
  expect_identical(cpp_factor_cost(chain_graph(30), Inf), c(29, 29))
})

test_that("a design that is factorised in pieces keeps its span and its checks", {
  withr::local_seed(1)
  x <- cbind("(Intercept)" = 1, outer(rep(1:200, each = 50), 2:200, `==`), x = rnorm(1e4))
  expect_identical(dim(cpp_fewer_rows(x, 0)), c(201L, 201L))
  basis <- orthogonal_basis(x)
  some <- c(1, 2, 100, 201)
  expect_equal(basis$x[, some], x %*% basis$transform[, some], ignore_attr = TRUE)
  expect_equal(crossprod(basis$x[, some]) / 1e4, diag(4))
  expect_link_error(
    orthogonal_basis(cbind(x, twice = 2 * x[, "x"])), "twice", "collinear"
  )
})

test_that("repeated eigenvalues are all found", {
  w <- 1 * (as.matrix(dist(expand.grid(1:21, 1:21))) == 1)
  graph <- domain_graph(link_rows(w, 441), "area")
  x <- matrix(1 / 21, 441)
  dense <- suppressMessages(moran_vectors(graph, x, 150, sparse = FALSE))
  smoothness <- function(vectors) colSums(vectors * (w %*% vectors))
  for (basis in swept(c(150, 1:12), 4)) {
    vectors <- suppressMessages(moran_vectors(graph, x, basis))
    expect_equal(smoothness(vectors), smoothness(dense)[1:basis], tolerance = 1e-8)
    expect_equal(crossprod(vectors), diag(basis), tolerance = 1e-8)
  }
  expect_match(said(moran_vectors(graph, x, 1)), "equally smooth")
  expect_link_error(moran_vectors(graph, x, 300), "only 2")
})
