glasgow_panel_fit <- function(field, ...) {
  fit_car(
    observed ~ offset(log(expected)) + pm10 + jsa + price, glasgow, glasgow_neighbours,
    field,
    area = "zone", time = "year", seed = 1, ...
  )
}

pm10_risk <- function(fit) {
  risks <- relative_risk(fit)
  risks$estimate[risks$term == "pm10"]
}

test_that("the space-time adaptive model reproduces Lee & Mitchell", {
  fit <- glasgow_panel_fit(field_st_adaptive())
  removed <- fit$field$adaptation$removed[[1]]
  expect_equal(fit$method, "laplace")
  expect_equal(fit$field$adaptation$end, "fixed point")
  expect_length(removed, 4644)
  expect_true(sum(removed) >= 325 && sum(removed) <= 350)
  expect_lt(abs(pm10_risk(fit) - 1.053), 0.004)
  expect_message(criteria <- fit_criteria(fit), "graph is found from the data")
  expect_lt(abs(criteria[["dic"]] - 10430), 15)
})

test_that("the space-time BYM model reproduces Lee & Mitchell", {
  fit <- glasgow_panel_fit(field_st_bym(), method = "laplace")
  expect_lt(abs(pm10_risk(fit) - 1.038), 0.005)
})

stepped_grid <- function(seed, ...) {
  withr::local_seed(seed)
  cells <- expand.grid(1:5, 1:5)
  data <- data.frame(y = rpois(25, 60 * exp(0.6 * (cells[[1]] > 2) + rnorm(25, 0, 0.15))))
  w <- unname(as.matrix(dist(cells)) == 1) + 0
  list(data = data, w = w, fit = fit_car(y ~ 1, data, w, field_adaptive(...), seed = 1))
}

# The graph that the rule gives after a fit on the graph without `removed`, and that fit's
# Moran's I. `margin` is how far each edge is from the other decision.
adaptive_step <- function(problem, removed) {
  model <- stored_model(problem$fit)
  model$field <- frozen_field(field_adaptive(), list(removed))
  fit <- fit_model(model, sampling_settings(4, 0, NULL, 1, 1, 1))
  effects <- effect_draws(fit)
  edges <- dense_edges(problem$w)
  gap <- abs(colMeans(effects[, edges[, 1]] - effects[, edges[, 2]]))
  sd <- apply(effects, 2, stats::sd)
  ratio <- gap / (qnorm(0.975) * (sd[edges[, 1]] + sd[edges[, 2]]))
  z <- residuals(fit) - mean(residuals(fit))
  moran <- 25 / sum(problem$w) * sum(z * (problem$w %*% z)) / sum(z^2)
  list(removed = ratio > 1, margin = abs(ratio - 1), moran = moran)
}

test_that("a fixed point satisfies the interval rule", {
  problems <- lapply(1:5, stepped_grid)
  settled <- Filter(
    \(problem) problem$fit$field$adaptation$end == "fixed point", problems
  )
  expect_gt(length(settled), 0)
  for (problem in settled) {
    removed <- problem$fit$field$adaptation$removed[[1]]
    step <- adaptive_step(problem, removed)
    clear <- step$margin > 0.1
    expect_equal(step$removed[clear], removed[clear])
  }
})

test_that("a cycle is settled by the smallest absolute Moran's I", {
  cycles <- list()
  for (seed in 1:400) {
    problem <- stepped_grid(seed, level = 0.5)
    if (problem$fit$field$adaptation$end == "cycle") cycles <- c(cycles, list(problem))
    if (length(cycles) == 3) break
  }
  expect_length(cycles, 3)
  for (problem in cycles) {
    adaptation <- problem$fit$field$adaptation
    steps <- adaptation$steps
    expect_gte(sum(steps$recurs), 2)
    expect_equal(abs(steps$moran[steps$chosen]), min(abs(steps$moran[steps$recurs])))
    expect_equal(sum(adaptation$removed[[1]]), steps$removed[steps$chosen])
    refit <- adaptive_step(problem, adaptation$removed[[1]])
    expect_lt(abs(refit$moran - steps$moran[steps$chosen]), 0.02)
  }
})

test_that("the cap on iterations warns", {
  expect_warning(
    fit <- glasgow_panel_fit(field_st_adaptive(max_iterations = 1)),
    "still changing after 1 iteration"
  )
  expect_equal(fit$field$adaptation$end, "cap")
  expect_equal(fit$field$adaptation$steps$chosen, c(FALSE, TRUE))
})

test_that("MCMC samples on the graph that Laplace found", {
  problem <- stepped_grid(1)
  sampled <- short_fit(y ~ 1, problem$data, problem$w, field_adaptive(), method = "mcmc")
  expect_identical(sampled$field$adaptation, problem$fit$field$adaptation)
  expect_equal(sampled$method, "mcmc")
})

test_that("narrower intervals remove more edges, and one period is the spatial field", {
  removed <- \(fit) fit$field$adaptation$removed[[1]]
  problem <- stepped_grid(1)
  expect_gt(sum(removed(stepped_grid(1, level = 0.5)$fit)), sum(removed(problem$fit)))
  data <- cbind(problem$data, id = 1:25, t = 2011)
  fit <- without_note("only by row number", fit_car(
    y ~ 1, data, problem$w, field_st_adaptive(), area = "id", time = "t", seed = 1
  ))
  expect_identical(fit$draws, problem$fit$draws)
})

test_that("the space-time graph is equation 5", {
  graph <- domain_graph(case_model(list(field = field_st_bym()), 1), "cell")
  edges <- cbind(graph$from, graph$to)[order(graph$from, graph$to), ]
  expect_equal(edges, dense_edges(dense_space_time(case_map(), 4)))
})

test_that("the new fields check their arguments", {
  expect_refusal(field_adaptive(level = 95), "`level`")
  expect_refusal(field_st_adaptive(separable = "yes"), "`separable`")
  expect_refusal(glasgow_fit(field_st_bym()), "`time` is not set")
  expect_refusal(patchy_fit_of(y ~ x, field_orthogonal()), 'no row for area "c"')
  expect_refusal(glasgow_fit(field_orthogonal(200)), "have only [0-9]+ smooth patterns")
})

test_that("the sparse and dense eigensolvers give the same orthogonal basis", {
  frame <- glasgow_plain_fit()
  x <- area_covariates(frame, "")
  vectors <- \(sparse) moran_vectors(domain_graph(frame, "area"), x, 50, sparse)
  expect_equal(tcrossprod(vectors(TRUE)), tcrossprod(vectors(FALSE)), tolerance = 1e-7)
  expect_lt(max(abs(crossprod(frame$design$x, vectors(TRUE)))), 1e-6)
})
