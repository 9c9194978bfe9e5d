#' A Leroux field that is autoregressive in time
#'
#' The model of Rushworth, Lee and Mitchell, as equation 5 of Huang, Lee and Scott
#' (2018). The first period's effects are a [Leroux field][fields] with variance
#' `tau2` and spatial dependence `rho`. Each later period's are `gamma` times those
#' before, plus another such field. `rho` and `gamma` are uniform on (0, 1). It needs
#' the `time` of [fit_car()].
#'
#' @inheritParams fields
#' @section How far an effect's interval can be trusted:
#' For a smooth exposure it is too narrow if the residual is smooth too, or has
#' steps. See `vignette("choosing")` for the figures, [field_robust()] for a safer field,
#' and [placebo_check()] for a test on your own data.
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @inherit exposure_uncertain references
#' @examples
#' fit_car(observed ~ offset(log(expected)) + pm10 + jsa + price,
#'   glasgow, glasgow_neighbours,
#'   field = field_st_ar1(), area = "zone", time = "year", method = "laplace"
#' )
#' @export
field_st_ar1 <- function(variance = prior_inv_gamma(1, 0.01)) {
  new_field(
    "st_ar1", "AR(1) Leroux CAR", variance_priors(missing(variance), variance),
    domains = "cell"
  )
}

#' @export
field_terms.lcar_field_st_ar1 <- function(field, frame) { # nolint
  list(new_term(
    "autoregressive", frame, field$priors$tau2, c("tau2", "rho", "gamma"),
    settings = list(periods = length(frame$periods)), domain = "cell",
    graph = domain_graph(frame, "area")
  ))
}

#' @export
term_forecaster.lcar_term_autoregressive <- function(term, fit) { # nolint
  parameters <- kept_coefficients(fit, term$names)
  colnames(parameters) <- c("tau2", "rho", "gamma")
  noise <- leroux_sampler(fit$graph)
  level <- fit$effects$levels[[term$name]] %||% folded_levels(fit, term, parameters)
  function(past, gaps, draw) {
    gamma <- parameters[draw, "gamma"]
    innovations <- noise(parameters[draw, "rho"], length(gaps))
    state <- past[, ncol(past)] + level[draw]
    vapply(seq_along(gaps), function(k) {
      variance <- parameters[draw, "tau2"] * sum(gamma^(2 * (seq_len(gaps[k]) - 1)))
      state <<- gamma^gaps[k] * state + sqrt(variance) * innovations[, k]
      state - level[draw]
    }, state)
  }
}

# A function that draws `size` columns with precision rho (D - W) + (1 - rho) I.
leroux_sampler <- function(graph) {
  laplacian <- graph_laplacian(graph)
  pattern <- Matrix::Cholesky(laplacian, LDL = FALSE, Imult = 1)
  function(rho, size) {
    rho <- min(max(rho, 1e-12), 1 - 1e-12)
    root <- Matrix::update(pattern, laplacian, mult = (1 - rho) / rho)
    correlated_normals(root, size) / sqrt(rho)
  }
}

# The field decays towards its own zero, but the results move its mean into the
# intercept, and fits of format 1 did not keep that mean. The likelihood does not see it,
# so it is drawn again from its normal conditional given the centred effects. The default
# intercept prior counts as flat.
folded_levels <- function(fit, term, parameters) {
  intercept <- match("(Intercept)", coefficient_names(fit))
  if (is.na(intercept)) {
    return(numeric(nrow(parameters)))
  }
  areas <- length(fit$graph$ids)
  last <- length(fit$periods)
  means <- vapply(seq_len(last), function(period) {
    rowMeans(node_draws(fit, term)[, (period - 1) * areas + seq_len(areas), drop = FALSE])
  }, numeric(nrow(parameters)))
  gamma <- parameters[, "gamma"]
  weight <- areas * (1 - parameters[, "rho"]) / parameters[, "tau2"]
  surprises <- rowSums(means[, -1, drop = FALSE] - gamma * means[, -last, drop = FALSE])
  precision <- weight * (1 + (last - 1) * (1 - gamma)^2)
  shift <- -weight * (means[, 1] + (1 - gamma) * surprises)
  prior <- model_coefficient_prior(fit, fit$coef_prior)
  if (!prior$default[intercept]) {
    excess <- drop(kept_coefficients(fit, "(Intercept)")) - prior$mean[intercept]
    precision <- precision + 1 / prior$sd[intercept]^2
    shift <- shift + excess / prior$sd[intercept]^2
  }
  stats::rnorm(length(shift), shift / precision, 1 / sqrt(precision))
}
