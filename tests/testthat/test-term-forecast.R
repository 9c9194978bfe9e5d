# Forecasts of the core, against dense algebra.

# Draws after the nodes x steps matrix `past`, at a variance of 1 and with no level.
core_forecast <- function(past, lags, gaps, size = 4000, structure = "intrinsic",
                          settings = list(), graph = edgeless_graph(nrow(past))) {
  by_draw <- function(values) matrix(values, size, length(values), byrow = TRUE)
  prior <- list(
    lags = by_draw(lags), structure = structure, settings = lapply(settings, rep, size),
    graph = graph, variances = by_draw(1), correlations = by_draw(numeric()),
    levels = by_draw(0)
  )
  cpp_forecast(prior, by_draw(past), nrow(past), gaps, 1)
}

test_that("steps that are unevenly apart have the joint law of the autoregression", {
  gaps <- c(1, 2, 2, 13, 1)
  steps <- cumsum(gaps)
  for (lags in list(0, 1, 0.7, c(2, -1), c(0.5, -0.6))) {
    carry <- function(shocks, ...) c(stats::filter(shocks, lags, "recursive", ...))
    mean <- carry(numeric(19), init = c(3, 1)[seq_along(lags)])
    covariance <- tcrossprod(apply(diag(19), 2, carry))
    draws <- core_forecast(rbind(c(-2, 1, 3)), lags, gaps)
    expect_normal_draws(draws, mean[steps], covariance[steps, steps])
  }
})

test_that("an intrinsic innovation sums to zero over a map with islands", {
  w <- as.matrix(Matrix::bdiag(patchy_weights(), dense_chain(2), matrix(0)))
  edges <- dense_edges(w)
  draws <- core_forecast(
    matrix(0, 10), 0, 1, structure = "interaction",
    settings = list(periods = 1, in_time = FALSE, in_space = TRUE),
    graph = list(size = 10, from = edges[, 1], to = edges[, 2])
  )
  expect_lt(max(abs(rowSums(draws))), 1e-8)
  expect_normal_draws(draws, 0, summing_to_zero(dense_intrinsic(w)))
})

test_that("a description that does not match the draws is an error", {
  expect_error(core_forecast(matrix(0), c(2, -1), 1), "does not match")
  expect_error(core_forecast(matrix(0, 2), 1, 1, graph = edgeless_graph(3)), "not match")
  expect_error(core_forecast(matrix(0), 1, 1, structure = "leroux"), "every parameter")
})

test_that("the new term of docs/architecture.md is fitted and forecast", {
  page <- test_path("..", "..", "docs", "architecture.md")
  skip_if_not(file.exists(page), "The docs are only in the repository")
  lines <- readLines(page)
  lines <- lines[-seq_len(grep("^field_shocks <- ", lines) - 1)]
  code <- new.env(parent = asNamespace("lcar"))
  eval(parse(text = lines[seq_len(match("```", lines) - 1)]), code)
  rlang::local_bindings(!!!as.list(code), .env = globalenv())

  new <- data.frame(id = "z01", year = 2006:2007, x = 0, e = 1)
  for (method in c("laplace", "mcmc")) {
    fit <- grid_fit(field = code$field_shocks(), method = method)
    draws <- predict(fit, new, "link", summary = FALSE, seed = 1)
    kept <- kept_coefficients(fit, c("(Intercept)", "tau2"))
    centre <- kept[, 1] - fit$effects$levels[[1]]
    expect_normal_draws((draws - centre) / sqrt(kept[, 2]), 0, diag(2))
  }
})
