# A ring of 40 areas with a response of each family, for the tests of input.

ring_weights <- function(ids = sprintf("%03d", 1:40)) {
  weights <- chain_adjacency(ids)
  weights[1, length(ids)] <- weights[length(ids), 1] <- 1
  weights
}

# The responses are quantiles at an evenly spread sequence, so they need no seed.
ring_data <- function(year = 0) {
  k <- 1:40
  u <- ((k + 40 * year) * 0.618034) %% 1
  x <- sin(2.7 * k)
  e <- 30 + k
  data.frame(
    id = sprintf("%03d", k), year, x, e, n = 200, band = factor(k %% 3),
    y = stats::qpois(u, e * exp(0.3 * x)),
    wide = stats::qnbinom(u, size = 8, mu = e * exp(0.3 * x)),
    cases = stats::qbinom(u, 200, stats::plogis(-1 + 0.3 * x)),
    level = stats::qnorm(u, 2 + 0.3 * x, 0.5)
  )
}

ring_formulas <- list(
  poisson = y ~ offset(log(e)) + x, binomial = cbind(cases, n - cases) ~ x,
  gaussian = level ~ x, negative_binomial = wide ~ offset(log(e)) + x
)

ring_fit <- function(formula = ring_formulas$poisson, data = ring_data(),
                     neighbours = ring_weights(), field = field_none(), ...,
                     method = "laplace", draws = 50) {
  fit_car(
    formula, data, neighbours, field, ...,
    area = "id", method = method, chains = 2, draws = draws, cores = 1, seed = 1
  )
}

# Means within `gap` standard errors of those of `reference`, and SDs within 15% of them.
expect_like_glm <- function(fit, reference, gap = 0.15) {
  se <- sqrt(diag(stats::vcov(reference)))
  testthat::expect_named(stats::coef(fit), names(se))
  testthat::expect_lt(max(abs(stats::coef(fit) - stats::coef(reference)) / se), gap)
  testthat::expect_lt(max(abs(sqrt(diag(stats::vcov(fit))) / se - 1)), 0.15)
}
