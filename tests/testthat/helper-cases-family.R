# The cases of the other families: see helper-cases.R. A case's `family` has a function to
# `apply` it to a Poisson model, and perhaps one to `censor` the counts.

with_family <- function(case, name, dispersion = NULL, censor = NULL) {
  field_prior <- case$prior
  case$prior <- function() {
    drawn <- field_prior()
    replace(drawn, "hyper", list(c(drawn$hyper, if (!is.null(dispersion)) dispersion())))
  }
  case$family <- list(censor = censor, apply = function(frame) {
    frame$family <- as_family(name, if (!is.null(dispersion)) prior_inv_gamma(4, 0.6))
    expected <- exp(frame$design$offset)
    if (name == "binomial") {
      frame$design$trials <- ceiling(3 * expected + 2)
      frame$design$offset <- -0.5 - expected / max(expected)
    }
    frame
  })
  case
}

# Counts are published in bands of three, with the top ones open-ended, but zero is exact.
censor_in_bands <- function(y, model, top = ceiling(2 * mean(exp(model$design$offset)))) {
  lower <- pmin(ifelse(y == 0, 0, 1 + 3 * ((y - 1) %/% 3)), top)
  list(
    y = ifelse(y >= top, top, lower),
    upper = ifelse(y >= top, Inf, pmin(lower + 2 * (y > 0), top - 1))
  )
}

# The responses are ones that a Gaussian prior can reach by importance sampling.
as_gaussian <- function(case) {
  case$y <- c(0.5, 1.1, 0.2, 0.8, 1.2, NA, 0.6, 0.9, 1.4, 1, 0.4, 0.3, 0.8)
  with_family(case, "gaussian", \() c(nu2 = draw_inv_gamma()))
}

as_negative_binomial <- function(case) {
  with_family(case, "negative_binomial", \() c(theta = 1 / draw_inv_gamma()))
}

# With one response an area, the dispersion moves with the field integrated out.
one_response_each <- function(case, y) {
  replace(case, c("one_response_each", "y"), list(TRUE, y))
}

family_cases <- function() {
  spatial <- spatial_cases()
  list(
    family_binomial = with_family(spatial$bym2, "binomial"),
    family_gaussian = as_gaussian(spatial$leroux),
    family_negative_binomial = as_negative_binomial(spatial$iar),
    # The responses are near their offsets, or the reference's own CPO is too rough.
    collapsed_gaussian = one_response_each(
      as_gaussian(spatial$leroux), log(case_data(2)$e[1:12]) + 0.15 * sin(2 * 1:12)
    ),
    collapsed_negative_binomial = one_response_each(
      as_negative_binomial(spatial$leroux), c(1, 3, 0, 2, 4, 2, 1, 2, 5, 3, 1, 0)
    ),
    family_censored = with_family(spatial$leroux, "poisson", censor = censor_in_bands)
  )
}
