# The sampler itself must not care which term comes first. fit_car() sorts the terms, so
# these tests hand them to the core in each order.

draws_in_order <- function(terms, order, data, time = NULL) {
  frame <- model_frame(
    observed ~ offset(log(expected)) + pm10 + jsa, data, glasgow_neighbours,
    as_family("poisson"), "zone", time, !is.null(time)
  )
  terms <- Map(replace, terms(frame), "name", c("one", "two"))
  model <- with_terms(frame, terms)
  spec <- add_terms(regression_spec(model, prior_normal()), model)
  spec$terms <- spec$terms[order]
  draws <- run_mcmc(spec, sampling_settings(2, 300, 3000, 1, 2, 1), FALSE)$parameters
  matrix(draws, ncol = dim(draws)[3], dimnames = list(NULL, dimnames(draws)[[3]]))
}

test_that("a Leroux term and a random walk give one posterior in either order", {
  terms <- function(frame) {
    list(
      new_term("leroux", frame, prior_inv_gamma(), c("tau2", "rho")),
      new_term("intrinsic", frame, prior_inv_gamma(), "walk", domain = "period")
    )
  }
  for (order in list(1:2, 2:1)) {
    pm10 <- draws_in_order(terms, order, glasgow, "year")[, "pm10"]
    expect_lt(abs(mean(pm10) - 0.0147) / 0.0067, 0.1)
    expect_lt(abs(sd(pm10) / 0.0067 - 1), 0.1)
  }
})

test_that("a basis term and a field give one posterior in either order", {
  terms <- function(frame) {
    basis <- outer(1:271, 1:6, \(area, k) cos(area * k / 50))
    list(
      independent_term(
        frame, prior_inv_gamma(), names = "b", size = 6, basis = basis, centred = FALSE
      ),
      new_term("intrinsic", frame, prior_inv_gamma(), "tau2")
    )
  }
  one <- draws_in_order(terms, 1:2, glasgow_2011())
  other <- draws_in_order(terms, 2:1, glasgow_2011())[, colnames(one)]
  expect_lt(max(abs(colMeans(one) - colMeans(other)) / apply(other, 2, sd)), 0.15)
})
