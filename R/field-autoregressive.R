#' A Leroux field that is autoregressive in time
#'
#' `field_st_ar1()` is the model of Rushworth, Lee and Mitchell, as equation 5 of Huang,
#' Lee and Scott (2018). The first period's effects are a [Leroux field][fields] with
#' variance `tau2` and spatial dependence `rho`. Each later period's are `gamma` times
#' those before, plus another such field. Both orders need the `time` of [fit_car()].
#'
#' In `field_st_ar2()` the first two periods are independent Leroux fields. Each later one
#' is `gamma1` times the last, plus `gamma2` times the one before that, plus another such
#' field. The two coefficients have a uniform prior over the values for which the series
#' is stationary, so either may be negative.
#'
#' @section A stationary start:
#' By default the first period has only the variance of one period's innovation, `tau2`.
#' If the lasting differences between areas are larger than that, as they usually do,
#' `tau2` is inflated and intervals come out too narrow. With `stationary = TRUE` the
#' first periods have the variance that the series settles to, which for order 1 is
#' `tau2 / (1 - gamma^2)`. INLA's `"ar1"` starts in that way, and CARBayesST's
#' `ST.CARar()` does not.
#'
#' @param rho A [prior][priors] for the spatial dependence, or a number from 0 to 0.999999
#'   to fix it; or `NULL` for a uniform prior on (0, 1).
#' @param gamma For order 1, a prior, or a number from 0 to 1 to fix it; or `NULL` for a
#'   uniform prior on (0, 1). For order 2, two numbers to fix them; or `NULL`.
#' @param stationary A logical: start from the stationary distribution?
#' @inheritParams fields
#' @section How far an effect's interval can be trusted:
#' For a smooth exposure it is too narrow if the residual is smooth too, or has
#' steps. See `vignette("choosing")` for the figures, [field_st_robust()] for a safer
#' field, and [placebo_check()] for a test on your own data.
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @inherit exposure_uncertain references
#' @examples
#' fit_car(observed ~ offset(log(expected)) + pm10 + jsa + price,
#'   glasgow, glasgow_neighbours,
#'   field = field_st_ar1(), area = "zone", time = "year", method = "laplace"
#' )
#' @export
field_st_ar1 <- function(variance = prior_inv_gamma(1, 0.01), rho = NULL, gamma = NULL,
                         stationary = FALSE) {
  field <- new_field(
    "st_ar1", "AR(1) Leroux CAR", variance_priors(missing(variance), variance),
    domains = "cell", warmup = 500
  )
  gamma <- check_shape(gamma, "gamma")
  field <- with_start(field, stationary, is.numeric(gamma) && gamma == 1)
  with_shapes(field, rho = check_proper_rho(rho), gamma = gamma)
}

#' @rdname field_st_ar1
#' @export
field_st_ar2 <- function(variance = prior_inv_gamma(1, 0.01), rho = NULL, gamma = NULL,
                         stationary = FALSE) {
  ok <- is.null(gamma) || is.numeric(gamma) && length(gamma) == 2 &&
    isTRUE(abs(gamma[1]) <= 1 - gamma[2] & gamma[2] >= -1 & gamma[2] < 1)
  expected <- "NULL, or two numbers with |gamma1| <= 1 - gamma2 and -1 <= gamma2 < 1"
  check_that(ok, gamma, "gamma", expected)
  field <- new_field(
    "st_ar2", "AR(2) Leroux CAR", variance_priors(missing(variance), variance),
    domains = "cell"
  )
  at_edge <- !is.null(gamma) && (abs(gamma[1]) == 1 - gamma[2] || gamma[2] == -1)
  field <- with_start(field, stationary, at_edge)
  with_shapes(field, rho = check_proper_rho(rho), gamma = gamma)
}

# `wanders` is whether `gamma` is fixed where the series has no stationary distribution.
with_start <- function(field, stationary, wanders) {
  check_flag(stationary, "stationary")
  if (!stationary) {
    return(field)
  }
  if (wanders) {
    stop_input(c(
      "With this {.arg gamma} the variance grows without end, so the field cannot be
       {.arg stationary}.",
      i = "Estimate {.arg gamma}, fix it inside its bounds, or set
           {.code stationary = FALSE}."
    ))
  }
  replace(field, c("label", "stationary"), list(paste("stationary", field$label), TRUE))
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
    settings = c(
      periods = length(frame$periods), settings, stationary = field[["stationary"]]
    ),
    domain = "cell", graph = domain_graph(frame, "area"), shapes = shapes, copyable = TRUE
  )
}

# A rho that has rounded to 1 would make the precision singular.
#' @export
term_forecaster.lcar_term_autoregressive <- function(term, fit) { # nolint
  lags <- if (is.null(term$settings[["second"]])) "gamma" else c("gamma1", "gamma2")
  prior <- autoregression(
    term, fit, lapply(lags, shape_draws, term = term, fit = fit), "leroux",
    list(rho = pmin(shape_draws(term, fit, "rho"), 1 - 1e-12)), term$graph
  )
  if (is.null(fit$effects$levels[[term$name]])) prior$level_prior <- lost_level_prior(fit)
  prior
}

# The field decays towards its own zero, but the results move its mean into any intercept,
# and fits of format 1 did not keep that mean. So the core draws it again, from this prior
# that the intercept's gives it. The default prior of an intercept counts as flat.
lost_level_prior <- function(fit) {
  intercept <- match("(Intercept)", coefficient_names(fit))
  if (!is.na(intercept)) {
    prior <- model_coefficient_prior(fit, fit$coef_prior)
    list(
      mean = kept_coefficients(fit, "(Intercept)") - prior$mean[intercept],
      precision = if (prior$default[intercept]) 0 else 1 / prior$sd[intercept]^2
    )
  }
}
