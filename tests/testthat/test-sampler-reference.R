long_glasgow_fit <- function(field) {
  fit_car(
    observed ~ offset(log(expected)) + pm10 + jsa, glasgow_2011(), glasgow_neighbours,
    field,
    area = "zone", draws = 4000, seed = 1
  )
}

test_that("Leroux on Glasgow gives the reference posterior", {
  expect_posterior(
    long_glasgow_fit(field_leroux()),
    c(pm10 = 0.0227, jsa = 0.0957, tau2 = 0.0637, rho = 0.363),
    c(0.0108, 0.0052, 0.0138, 0.145)
  )
})

test_that("LCAR on Glasgow gives the reference posterior", {
  history <- glasgow[glasgow$year %in% 2008:2010, ]
  expect_posterior(
    long_glasgow_fit(field_lcar(history, period = "year")),
    c(pm10 = 0.0290, jsa = 0.0889, tau2 = 0.0872, edges_removed = 225),
    c(0.0106, 0.0051, 0.0121, 36)
  )
})

test_that("without a field the posterior is glm()'s", {
  fit <- long_glasgow_fit(field_none())
  reference <- glm(fit$formula, poisson(), glasgow_2011())
  expect_posterior(fit, coef(reference), sqrt(diag(vcov(reference))))
})

test_that("a skewed posterior is explored to its long tail", {
  data <- data.frame(y = c(0, 0, 0), e = 1)
  fit <- fit_car(
    y ~ offset(log(e)), data, chain_adjacency(1:3), field_none(),
    coef_prior = prior_normal(0, 10), draws = 20000, seed = 1
  )
  moment <- function(power) {
    integrate(\(b) b^power * dnorm(b, 0, 10) * exp(-3 * exp(b)), -100, 10)$value
  }
  mean <- moment(1) / moment(0)
  expect_posterior(fit, c("(Intercept)" = mean), sqrt(moment(2) / moment(0) - mean^2))
})

test_that("the interpolated log-determinant is within 1e-6 of the dense one", {
  withr::local_seed(1)
  rho <- c(0, 1e-9, runif(20), 1 - 10^-(2:7))
  graphs <- c(
    lapply(c(0, 0.02, 0.1, 0.9), random_adjacency, ids = 1:60),
    list(chain_adjacency(1:300), matrix(0, 1, 1))
  )
  for (w in graphs) {
    edges <- dense_edges(w)
    graph <- list(size = nrow(w), from = edges[, 1], to = edges[, 2])
    exact <- vapply(rho, \(value) dense_log_det(dense_leroux(w, value)), 0)
    expect_lt(max(abs(cpp_leroux_log_det(graph, rho) - exact)), 1e-6)
  }
})
