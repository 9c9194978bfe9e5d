# The cases of the steps, the surface and the robust field: see helper-cases.R.

case_points <- function() {
  data.frame(
    id = letters[1:12], east = c(rep(1:3, 3), 5, 6, 4.5),
    north = c(rep(1:3, each = 3), 1, 1, 4)
  )
}

dense_resistance <- function(w) {
  inverse <- dense_intrinsic(w)
  edges <- dense_edges(w)
  diag(inverse)[edges[, 1]] + diag(inverse)[edges[, 2]] - 2 * inverse[edges]
}

# A function that draws the edges' weights, and gives the steps' covariance under them.
# The weights' density is that of independent Gamma(exponent), over the root of their
# Laplacian's determinant. That determinant is a sum over spanning trees, so it is at
# least its unweighted value times prod(weight^resistance), which allows rejection.
steps_covariance <- function(w, df) {
  edges <- dense_edges(w)
  resistance <- dense_resistance(w)
  means <- dense_component_means(w)
  levels <- crossprod(unique(means))
  plain <- dense_log_det(dense_laplacian(w) + levels)
  function() {
    repeat {
      weight <- stats::rgamma(nrow(edges), resistance * df / 2)
      w[rbind(edges, edges[, 2:1])] <- weight
      precision <- dense_laplacian(w) + levels
      excess <- dense_log_det(precision) - plain - sum(resistance * log(weight))
      if (2 * stats::rexp(1) > excess) return(solve(precision))
    }
  }
}

# A function that draws the surface's `range`, with its `covariance` there.
surface_covariance <- function(points) {
  distance <- as.matrix(stats::dist(points))
  matern <- function(scaled) (1 + scaled + scaled^2 / 3) * exp(-scaled)
  half <- stats::uniroot(\(scaled) matern(scaled) - 0.5, c(1, 4), tol = 1e-12)$root
  ranges <- stats::median(stats::dist(points)) / half * 2^(-3:1)
  centring <- diag(nrow(points)) - 1 / nrow(points)
  function(range = sample(ranges, 1)) {
    covariance <- centring %*% matern(distance / range) %*% centring
    list(range = range, covariance = covariance / mean(diag(covariance)))
  }
}

robust_cases <- function() {
  steps <- steps_covariance(case_map(), 6)
  surface <- surface_covariance(case_points()[-1])
  variance <- function() draw_inv_gamma() / 2
  # Ranges are compared as ranks, so rounding must not break their ties.
  ranges <- surface_patterns(as.matrix(case_points()[-1]))$values
  surface_part <- function(hyper, name) {
    drawn <- surface(sample(ranges, 1))
    list(
      hyper = c(hyper, range = drawn$range),
      parts = list(case_part(hyper[[name]] * drawn$covariance, by_area))
    )
  }
  robust <- function() {
    hyper <- c(tau2 = variance(), sigma2 = variance(), tau2_surface = variance())
    covariance <- hyper[["tau2"]] * steps() + hyper[["sigma2"]] * diag(12)
    c(surface_part(hyper, "tau2_surface"), list(covariance = covariance))
  }
  # A batch shares its many weights too, so importance sampling needs more batches.
  whole <- list(
    field = field_robust(case_points(), 6, case_variance()), prior = robust,
    batches = 6000
  )
  in_time <- list(
    field = field_steps(6, case_variance()) +
      field_surface(case_points(), case_variance()) +
      field_interaction(1, case_variance()),
    batches = 6000,
    prior = function() {
      hyper <- replicate(3, variance())
      names(hyper) <- paste0("tau2_", c("steps", "surface", "interaction"))
      drawn <- surface_part(hyper, "tau2_surface")
      names(drawn$hyper)[4] <- "range_surface"
      drawn$parts <- c(drawn$parts, list(
        case_part(hyper[["tau2_steps"]] * steps(), by_area, in_intercept),
        case_part(hyper[["tau2_interaction"]] * diag(48), by_cell, in_intercept)
      ))
      drawn
    }
  )
  alone <- new_case(
    field_steps(6, case_variance()), \() list(tau2 = variance()), \(tau2) tau2 * steps()
  )
  list(
    # The blocks would otherwise mask an error in the coefficients' move with the steps.
    steps = c(alone, list(settings = list(stress = 6))),
    steps_gaussian = as_gaussian(alone),
    steps_negative_binomial = as_negative_binomial(alone),
    surface = list(
      field = field_surface(case_points(), case_variance()),
      prior = function() surface_part(c(tau2 = variance()), "tau2")
    ),
    sum_steps = in_time, robust = whole, robust_within = with_cells(whole)
  )
}

# The covariance of four periods' changes, which sum to zero.
dense_changes <- function(gamma) {
  walk <- dense_laplacian(dense_chain(4))
  summing_to_zero(solve((1 - gamma)^2 * diag(4) + gamma * walk))
}

# The covariance of one step of the regional changes. The patterns are the package's own.
regional_covariance <- function(basis, smoothness, weights = 1) {
  sizes <- colMeans(basis^2)
  basis %*% (t(basis) * sizes^(smoothness - 1) / sum(sizes^smoothness) / weights)
}

st_robust_case <- function(shocks) {
  steps <- steps_covariance(case_map(), 6)
  surface <- surface_covariance(case_points()[-1])
  patterns <- surface_patterns(as.matrix(case_points()[-1]))
  walk <- dense_intrinsic(dense_chain(4))
  variances <- c(
    "tau2", "sigma2", "tau2_surface", "tau2_local", if (shocks) "sigma2_local",
    "tau2_regional", "tau2_trend", "sigma2_trend"
  )
  prior <- function() {
    h <- c(
      sapply(variances, \(name) draw_inv_gamma() / 10, simplify = FALSE),
      range = sample(patterns$values, 1), rho = stats::runif(1), gamma = stats::runif(1),
      smoothness = stats::runif(1, 0, 2), gamma_regional = stats::runif(1)
    )
    weights <- if (shocks) stats::rgamma(ncol(patterns$basis), 3, 3) else 1
    changes <-
      h$tau2_local * dense_changes(h$gamma) %x% solve(dense_leroux(case_map(), h$rho)) +
      (h[["sigma2_local"]] %||% 0) * summing_to_zero(diag(4)) %x% diag(12) +
      h$tau2_regional * dense_changes(h$gamma_regional) %x%
        regional_covariance(patterns$basis, h$smoothness, weights)
    list(hyper = unlist(h), parts = list(
      case_part(h$tau2 * steps() + h$sigma2 * diag(12), by_area, in_intercept),
      case_part(h$tau2_surface * surface(h$range)$covariance, by_area),
      case_part(h$tau2_trend * walk + h$sigma2_trend * diag(4), by_period, in_intercept),
      case_part(changes, by_cell)
    ))
  }
  field <- field_st_robust(
    case_points(), 6, prior_inv_gamma(4, 0.06), shocks, if (shocks) 6 else Inf
  )
  list(field = field, prior = prior)
}
