# The cases of correlated fields, excess zeros, dissimilarity and shapes: see
# helper-cases.R.

# The covariance of `periods` values of an autoregression whose first ones are its shocks.
dense_autoregression <- function(periods, lags) {
  filter <- diag(periods)
  for (t in seq_len(periods)[-seq_along(lags)]) filter[t, t - seq_along(lags)] <- -lags
  solve(crossprod(filter))
}

draw_stationary_lags <- function() {
  repeat {
    lags <- c(stats::runif(1, -2, 2), stats::runif(1, -1, 1))
    if (abs(lags[1]) < 1 - lags[2]) return(list(gamma1 = lags[1], gamma2 = lags[2]))
  }
}

ar2_case <- function(rho, draw_rho) {
  new_case(
    field_st_ar2(prior_inv_gamma(4, 0.6), rho = rho),
    \() c(list(tau2 = draw_inv_gamma(), rho = draw_rho()), draw_stationary_lags()),
    \(tau2, rho, gamma1, gamma2) {
      in_space <- solve(dense_leroux(case_map(), rho))
      tau2 * dense_autoregression(4, c(gamma1, gamma2)) %x% in_space
    }
  )
}

shape_cases <- function() {
  w <- case_map()
  prior <- prior_inv_gamma(4, 0.6)
  list(
    shape_ar2 = ar2_case(NULL, \() stats::runif(1)),
    shape_ar1 = new_case(
      field_st_ar1(prior, rho = 0.4, gamma = prior_beta(5, 2)),
      \() list(tau2 = draw_inv_gamma(), gamma = stats::rbeta(1, 5, 2)),
      \(tau2, gamma) tau2 * dense_autoregression(4, gamma) %x% solve(dense_leroux(w, 0.4))
    ),
    shape_leroux = new_case(
      field_leroux(prior_logit_normal(-1, 0.8), prior),
      \() list(tau2 = draw_inv_gamma(), rho = stats::plogis(stats::rnorm(1, -1, 0.8))),
      \(tau2, rho) tau2 * solve(dense_leroux(w, rho))
    ),
    shape_bym2 = new_case(
      field_bym2(prior, rho = prior_uniform(0.5, 0.9)),
      \() list(tau2 = draw_inv_gamma(), rho = stats::runif(1, 0.5, 0.9)),
      \(tau2, rho) tau2 * (rho * dense_intrinsic(w, TRUE) + (1 - rho) * diag(12))
    )
  )
}

dissimilarity_case <- function(metrics, binary) {
  gaps <- lapply(
    case_data(1)[1:12, metrics, drop = FALSE], \(x) as.matrix(stats::dist(x))
  )
  bounds <- log(2) / vapply(gaps, function(gap) stats::median(gap[gap > 0]), 0)
  hyper <- function() {
    alpha <- stats::runif(length(metrics), 0, bounds)
    as.list(
      c(tau2 = draw_inv_gamma() / 20, stats::setNames(alpha, paste0("alpha_", metrics)))
    )
  }
  field <- field_dissimilarity(metrics, binary, prior_inv_gamma(4, 0.03))
  new_case(field, hyper, function(tau2, ...) {
    weight <- exp(-Reduce(`+`, Map(`*`, list(...), gaps)))
    tau2 * solve(dense_leroux(case_map() * if (binary) weight >= 0.5 else weight, 0.99))
  })
}

# One metric has a sampler of its own.
dissimilarity_cases <- function() {
  list(
    dissimilarity_binary = dissimilarity_case(c("poverty", "age"), TRUE),
    dissimilarity_weighted = dissimilarity_case(c("poverty", "age"), FALSE),
    one_metric_binary = dissimilarity_case("poverty", TRUE),
    one_metric_weighted = dissimilarity_case("poverty", FALSE)
  )
}

# Huang and Wand's prior, with 8 degrees of freedom and scale 0.4.
draw_covariance <- function(size) {
  scales <- 16 * stats::rgamma(size, 0.5, 1 / 0.4^2)
  solve(stats::rWishart(1, 7 + size, diag(1 / scales))[, , 1])
}

# `shapes()` draws the field's shapes, and `covariance` takes those. Each of the `labels`
# in column `over` has its own intercept if `fold` says where the copies' means go.
correlated_case <- function(field, over, labels, shapes, covariance, design = by_area) {
  size <- length(labels)
  pairs <- which(upper.tri(diag(size)), arr.ind = TRUE)
  names <- c(
    sprintf("tau2[%s]", labels),
    sprintf("cor[%s,%s]", labels[pairs[, 1]], labels[pairs[, 2]])
  )
  by_copy <- function(model) {
    do.call(
      cbind, lapply(labels, function(label) design(model) * (model$data[[over]] == label))
    )
  }
  list(field = field_correlated(field, over, prior_half_t(8, 0.4)), prior = function() {
    sigma <- draw_covariance(size)
    values <- shapes()
    hyper <- stats::setNames(c(diag(sigma), stats::cov2cor(sigma)[pairs]), names)
    part <- case_part(sigma %x% do.call(covariance, values), by_copy, in_intercept)
    list(hyper = c(hyper, unlist(values)), parts = list(part))
  })
}

correlated_cases <- function() {
  w <- case_map()
  leroux <- correlated_case(
    field_leroux(), "g", 1:3, \() list(rho = stats::runif(1)),
    \(rho) solve(dense_leroux(w, rho))
  )
  sexes <- c("f", "m")
  by_sex <- function() {
    stats::setNames(1 / c(draw_inv_gamma(), draw_inv_gamma()), c("theta[f]", "theta[m]"))
  }
  list(
    correlated_leroux = leroux,
    correlated_iar = correlated_case(
      field_iar(), "sex", sexes, list, \() dense_intrinsic(w)
    ),
    correlated_iid = with_family(
      correlated_case(field_iid(), "sex", sexes, list, \() diag(12)), "negative_binomial",
      by_sex
    ),
    correlated_ar1 = correlated_case(
      field_st_ar1(
        rho = prior_uniform(0, 0.9), gamma = prior_uniform(0, 0.8), stationary = TRUE
      ),
      "sex", sexes,
      \() list(rho = stats::runif(1, 0, 0.9), gamma = stats::runif(1, 0, 0.8)),
      \(rho, gamma) dense_stationary(gamma) %x% solve(dense_leroux(w, rho)),
      by_cell
    )
  )
}

# The log-odds of an excess zero are a line in z.
with_zeros <- function(case) {
  inner <- case[c("prior", "family")]
  case$prior <- function() {
    drawn <- inner$prior()
    zero <- c(
      "zero_(Intercept)" = stats::rnorm(1, -1, 0.7), zero_z = stats::rnorm(1, 0, 0.7)
    )
    replace(drawn, "hyper", list(c(drawn$hyper, zero)))
  }
  case$family$apply <- function(frame) {
    frame <- inner$family$apply(frame)
    frame$family$zero <- zero_inflated("poisson", ~z, prior_normal(c(-1, 0), 0.7))$zero
    add_zero_part(frame, cbind(frame$data, z = cos(3 * seq_len(nrow(frame$data)))))
  }
  case$needs_mcmc <- TRUE
  case
}

zero_cases <- function() {
  spatial <- spatial_cases()
  # A published zero stands for 0 or 1.
  suppress <- function(y, model) list(y = ifelse(y <= 1, 0, y), upper = pmax(y, 1))
  list(
    zeros_poisson = with_zeros(with_family(spatial$leroux, "poisson", censor = suppress)),
    zeros_negative_binomial = with_zeros(as_negative_binomial(spatial$iid))
  )
}
