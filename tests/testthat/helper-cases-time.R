# The cases of the adaptive, space-time and orthogonal fields: see helper-cases.R.

# They are made once. LCAR_CASES is a regular expression that picks some of them.
all_cases <- local({
  cases <- NULL
  function() {
    cases <<- cases %||% make_cases()
    cases[grepl(Sys.getenv("LCAR_CASES"), names(cases))]
  }
})

make_cases <- function() {
  cases <- c(
    spatial_cases(), adaptive_cases(), space_time_cases(), orthogonal_case(),
    local_cases(), uncertain_cases(), family_cases(), term_cases(), robust_cases(),
    weighted_cases(), shape_cases(), dissimilarity_cases(), correlated_cases(),
    zero_cases(), stationary_cases(), joint_cases(),
    list(st_robust = st_robust_case(FALSE), st_shocks = st_robust_case(TRUE))
  )
  cases <- c(cases, national_cases(cases))
  c(cases, lone_cases(cases))
}

# The covariance of an effect for the area plus one for the period.
separable_covariance <- function(space, time) {
  kronecker(matrix(1, 4, 4), space) + kronecker(time, matrix(1, 12, 12))
}

draw_variances <- function(...) {
  function() sapply(c(...), function(name) draw_inv_gamma(), simplify = FALSE)
}

space_time_cases <- function() {
  prior <- prior_inv_gamma(4, 0.6)
  cells <- dense_intrinsic(dense_space_time(case_map(), 4))
  areas <- dense_intrinsic(case_map())
  periods <- dense_intrinsic(dense_chain(4))
  list(
    st_ar1 = new_case(
      field_st_ar1(prior),
      \() list(tau2 = draw_inv_gamma(), rho = stats::runif(1), gamma = stats::runif(1)),
      \(tau2, rho, gamma) {
        carried <- outer(1:4, 1:4, \(t, s) ifelse(t >= s, gamma^(t - s), 0))
        tau2 * kronecker(tcrossprod(carried), solve(dense_leroux(case_map(), rho)))
      }
    ),
    st_bym = new_case(
      field_st_bym(FALSE, prior), draw_variances("tau2", "sigma2"),
      \(tau2, sigma2) tau2 * cells + sigma2 * diag(48)
    ),
    st_bym_separable = new_case(
      field_st_bym(TRUE, prior),
      draw_variances("tau2_space", "sigma2_space", "tau2_time", "sigma2_time"),
      \(tau2_space, sigma2_space, tau2_time, sigma2_time) {
        separable_covariance(
          tau2_space * areas + sigma2_space * diag(12),
          tau2_time * periods + sigma2_time * diag(4)
        )
      }
    )
  )
}

# An adaptive field whose graph is given rather than estimated.
frozen_field <- function(field, removed) {
  field$adaptation$removed <- removed
  field
}

# Every third edge is removed.
adaptive_cases <- function() {
  prior <- prior_inv_gamma(4, 0.6)
  frame <- case_model(list(field = field_st_bym()), 1)
  adapted <- function(domain, w) {
    graph <- domain_graph(frame, domain)
    removed <- seq_along(graph$from) %% 3 == 2
    edges <- cbind(graph$from, graph$to)[removed, , drop = FALSE]
    list(removed = removed, covariance = dense_adaptive(w, edges))
  }
  areas <- adapted("area", case_map())
  periods <- adapted("period", dense_chain(4))
  cells <- adapted("cell", dense_space_time(case_map(), 4))
  list(
    adaptive = new_case(
      frozen_field(field_adaptive(variance = prior), list(areas$removed)),
      draw_variances("tau2"), \(tau2) tau2 * areas$covariance
    ),
    st_adaptive = new_case(
      frozen_field(field_st_adaptive(variance = prior), list(cells$removed)),
      draw_variances("tau2"), \(tau2) tau2 * cells$covariance
    ),
    st_adaptive_separable = new_case(
      frozen_field(
        field_st_adaptive(TRUE, variance = prior), list(areas$removed, periods$removed)
      ),
      draw_variances("tau2_space", "tau2_time"),
      \(tau2_space, tau2_time) {
        separable_covariance(
          tau2_space * areas$covariance, tau2_time * periods$covariance
        )
      }
    )
  )
}

orthogonal_case <- function() {
  data <- case_data(1)
  covariance <- dense_orthogonal(case_map(), cbind(1, tapply(data$x, data$id, mean)), 3)
  list(orthogonal = new_case(
    field_orthogonal(3, prior_inv_gamma(4, 0.6)), draw_variances("tau2"),
    \(tau2) tau2 * covariance
  ))
}

# The covariance of four periods of a stationary series, with innovations of variance 1.
dense_stationary <- function(lags) {
  correlation <- stats::ARMAacf(lags, lag.max = 3)
  stats::toeplitz(unname(correlation)) /
    (1 - sum(lags * correlation[1 + seq_along(lags)]))
}

# Near the edge of the stationary triangle, the variances of order 2 are too large for
# counts, and importance sampling needs more batches.
stationary_cases <- function() {
  prior <- prior_inv_gamma(4, 0.6)
  space <- solve(dense_leroux(case_map(), 0.4))
  list(
    stationary_ar1 = new_case(
      field_st_ar1(prior, 0.4, prior_uniform(0.2, 0.9), stationary = TRUE),
      \() list(tau2 = draw_inv_gamma(), gamma = stats::runif(1, 0.2, 0.9)),
      \(tau2, gamma) tau2 * dense_stationary(gamma) %x% space
    ),
    stationary_ar2 = as_gaussian(new_case(
      field_st_ar2(prior, 0.4, stationary = TRUE),
      \() c(list(tau2 = draw_inv_gamma()), draw_stationary_lags()),
      \(tau2, gamma1, gamma2) tau2 * dense_stationary(c(gamma1, gamma2)) %x% space,
      # The first lag has a small second mode, which a reference must visit often.
      batches = 12000, reference_thin = 10
    ))
  )
}
