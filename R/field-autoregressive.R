#' A Leroux field that is autoregressive in time
#'
#' `field_st_ar1()` is the model of Rushworth, Lee and Mitchell, as equation 5 of Huang,
#' Lee and Scott (2018). The first period's effects are a [Leroux field][fields] with
#' variance `tau2` and spatial dependence `rho`. Each later period's are `gamma` times
#' those before, plus another such field. Both need the `time` of [fit_car()].
#'
#' In `field_st_ar2()` the first two periods are independent Leroux fields. Each later one
#' is `gamma1` times the last, plus `gamma2` times the one before that, plus another such
#' field. The two are uniform over the values for which the series is stationary, so
#' either may be negative.
#'
#' @param rho A [prior][priors] for the spatial dependence, or a number from 0 to 0.999999
#'   to fix it; or `NULL` for a uniform prior on (0, 1).
#' @param gamma For order 1, a prior, or a number from 0 to 1 to fix it; or `NULL` for a
#'   uniform prior on (0, 1). For order 2, two numbers to fix them; or `NULL`.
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
field_st_ar1 <- function(variance = prior_inv_gamma(1, 0.01), rho = NULL, gamma = NULL) {
  field <- new_field(
    "st_ar1", "AR(1) Leroux CAR", variance_priors(missing(variance), variance),
    domains = "cell"
  )
  with_shapes(field, rho = check_proper_rho(rho), gamma = check_shape(gamma, "gamma"))
}

#' @rdname field_st_ar1
#' @export
field_st_ar2 <- function(variance = prior_inv_gamma(1, 0.01), rho = NULL, gamma = NULL) {
  ok <- is.null(gamma) || is.numeric(gamma) && length(gamma) == 2 &&
    isTRUE(abs(gamma[1]) <= 1 - gamma[2] & gamma[2] >= -1 & gamma[2] < 1)
  expected <- "NULL, or two numbers with |gamma1| <= 1 - gamma2 and -1 <= gamma2 < 1"
  check_that(ok, gamma, "gamma", expected)
  field <- new_field(
    "st_ar2", "AR(2) Leroux CAR", variance_priors(missing(variance), variance),
    domains = "cell"
  )
  with_shapes(field, rho = check_proper_rho(rho), gamma = gamma)
}

check_proper_rho <- function(rho) {
  check_shape(rho, "rho", c(0, 0.999999))
}

#' @export
field_terms.lcar_field_st_ar1 <- function(field, frame) { # nolint
  shapes <- list(rho = field[["rho"]], gamma = field[["gamma"]])
  list(autoregressive_term(field, frame, shapes, shape_settings(shapes)))
}

# The core has the partial autocorrelations. These priors on them are uniform over the
# stationary triangle.
#' @export
field_terms.lcar_field_st_ar2 <- function(field, frame) { # nolint
  check_steps(length(frame$periods), 3, frame$time, "An autoregression of order 2")
  gamma <- field[["gamma"]]
  shapes <- list(rho = field[["rho"]], gamma1 = gamma[1], gamma2 = gamma[2])
  partial <- if (is.null(gamma)) {
    list(gamma = c(-1, 1, 0, 1, 1), second = c(-1, 1, 0, 1, 2))
  } else {
    list(gamma = gamma[1] / (1 - gamma[2]), second = gamma[2])
  }
  list(
    autoregressive_term(field, frame, shapes, c(shape_settings(shapes["rho"]), partial))
  )
}

autoregressive_term <- function(field, frame, shapes, settings) {
  new_term(
    "autoregressive", frame, field$priors$tau2, c("tau2", free_shapes(shapes)),
    settings = c(periods = length(frame$periods), settings), domain = "cell",
    graph = domain_graph(frame, "area"), shapes = shapes, copyable = TRUE
  )
}

# The state is the last two periods, each with a column for every copy of the field.
#' @export
term_forecaster.lcar_term_autoregressive <- function(term, fit) { # nolint
  shape <- function(name) shape_draws(term, fit, name)
  rho <- shape("rho")
  lags <- cbind(shape("gamma") + shape("gamma1"), shape("gamma2"))
  noise <- leroux_sampler(fit$graph)
  root <- covariance_roots(term, fit)
  level <- as.matrix(fit$effects$levels[[term$name]] %||% folded_levels(fit, term))
  areas <- length(fit$graph$ids)
  function(past, gaps, draw) {
    centre <- rep(level[draw, ], each = areas)
    state <- past[, pmax(ncol(past) - 0:1, 1)] + centre
    white <- noise(rho[draw], 2 * length(gaps) * nrow(past) / areas)
    shocks <- matrix(white, ncol = nrow(past) / areas) %*% root(draw)
    dim(shocks) <- c(areas, 2, length(gaps), ncol(shocks))
    vapply(seq_along(gaps), function(k) {
      step <- lag_step(lags[draw, ], gaps[k])
      state <<- state %*% step$carry + cbind(
        c(shocks[, 1, k, ]), c(shocks[, 2, k, ])
      ) %*% step$root
      state[, 1] - centre
    }, state[, 1])
  }
}

# Over `gap` periods the state is multiplied by `carry`, and gains standard shocks times
# `root`.
lag_step <- function(lags, gap) {
  once <- cbind(lags, 1:0)
  carry <- diag(2)
  covariance <- matrix(0, 2, 2)
  for (k in seq_len(gap)) {
    covariance <- covariance + tcrossprod(carry[1, ])
    carry <- carry %*% once
  }
  first <- covariance[1, ] / sqrt(covariance[1, 1])
  list(
    carry = carry, root = rbind(first, c(0, sqrt(max(covariance[2, 2] - first[2]^2, 0))))
  )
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
folded_levels <- function(fit, term) {
  parameters <- cbind(
    tau2 = term_sd(term, fit)^2, rho = shape_draws(term, fit, "rho"),
    gamma = shape_draws(term, fit, "gamma")
  )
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
