# The cases of uncertain exposure: see helper-cases.R. The draws are fixed, and the
# "prior" is what the model believes once it has seen them.

case_draws <- function() {
  row <- 1:48
  no2 <- 1.5 + sin(1:12) / 2 + cos(row^2) / 2
  data.frame(id = letters[1:12], draw = rep(1:4, each = 12), no2, pm10 = no2 + sin(row^3))
}

# Area x draw matrices of the first pollutant and of the second's residual.
case_measurements <- function() {
  draws <- case_draws()
  by_draw <- split(draws, draws$draw)
  list(
    matrix(draws$no2, 12),
    vapply(by_draw, \(own) stats::residuals(stats::lm(pm10 ~ no2, own)), numeric(12))
  )
}

# Equations 6 and 9 on a grid: a function that draws the variance and then the errors. The
# true values are N(1, 1) and the variance inverse-gamma(4, 0.6).
replicate_sampler <- function(values, proportional) {
  truth <- seq(if (proportional) 0.005 else -3, 5, 0.01)
  variance <- exp(seq(log(0.01), log(3), 0.02))
  density <- lapply(variance, function(v) {
    sd <- sqrt(v) * if (proportional) truth else 1
    apply(values, 1, function(own) {
      Reduce(`*`, lapply(own, stats::dnorm, truth, sd)) * stats::dnorm(truth, 1, 1)
    })
  })
  weight <- vapply(density, \(d) prod(colSums(d)), 0) *
    stats::dgamma(1 / variance, 4, 0.6) / variance
  cumulative <- lapply(density, \(d) t(apply(d, 2, cumsum)) / colSums(d))
  function() {
    k <- sample(length(variance), 1, prob = weight)
    drawn <- truth[1 + rowSums(cumulative[[k]] < stats::runif(12))]
    list(variance = variance[k], error = drawn - rowMeans(values))
  }
}

uncertain_cases <- function() {
  values <- case_measurements()
  spatial <- spatial_cases()
  # These take seconds to make, and most tests do not draw from them.
  delayedAssign("samplers", Map(replicate_sampler, values, c(TRUE, FALSE)))
  list(
    uncertain_replicates = list(
      field = spatial$lcar$field,
      exposure = exposure_uncertain(
        case_draws(), NULL, "replicates", prior_inv_gamma(4, 0.6), prior_normal(1, 1)
      ),
      prior = function() {
        drawn <- spatial$lcar$prior()
        own <- lapply(samplers, \(sampler) sampler())
        drawn$hyper[c("sigma2_p", "sigma2_r")] <- vapply(own, `[[`, 0, "variance")
        c(drawn, list(errors = vapply(own, `[[`, numeric(12), "error")))
      }
    ),
    # These errors dwarf the residual's own variation, so the moves of its coefficient
    # matter most.
    uncertain_prior = list(
      settings = list(warmup = 300, stress = 6),
      field = spatial$iid$field,
      exposure = exposure_uncertain(case_draws(), method = "prior"),
      prior = function() {
        sd <- vapply(values, \(own) apply(own, 1, stats::sd), numeric(12))
        c(spatial$iid$prior(), list(errors = sd * stats::rnorm(24)))
      }
    )
  )
}
