# The layout of an `lcar_fusion`, version 1.
#
# site, time       Column names.
# data             The data, whole and in the user's order.
# periods, period  The evenly spaced periods, and each row's position among them.
# rows             The rows in order of period and site, as the core sees them.
# pollutants       A named list. Each has its `name`, `transform` and `formula`; the
#                  `covariates`, `terms`, `xlevels` and `contrasts` of its right side; and
#                  by row the transformed `y`, `x` and `offset`, NA without a reading.
# places           With lasting effects, the result of fusion_places().
# coef_prior, variance_priors
# draws            Array: draw x chain x variable, as named by fusion_variables().
# diagnostics      From diagnose(), if the sampler needed it; otherwise NULL.
# design           Any columns' `units`, and the names of those left `classed`.
# sampling         `chains`, `warmup`, `draws`, `thin` and `seed`.

new_fusion <- function(model, settings, result) {
  settings$draws <- nrow(result$parameters)
  fitted <- list(
    draws = result$parameters, diagnostics = result$diagnostics,
    sampling = settings[c("chains", "warmup", "draws", "thin", "seed")],
    format_version = format_version
  )
  structure(c(model, fitted), class = "lcar_fusion")
}

check_fusion <- function(fit, arg = "fit") {
  check_that(inherits(fit, "lcar_fusion"), fit, arg, "a fit from `fit_fusion()`")
  check_format(fit, arg)
}

# As check_method(), for a fusion fit.
check_fusion_method <- function(fit, arg, dots, caller) {
  check_fusion(fit, arg)
  check_unused(dots, caller, option_names(parent.frame()))
}

# Matrix of at most `size` draws, evenly spaced through the chains.
spaced_draws <- function(fit, size) {
  draws <- parameter_draws(fit)
  size <- min(size, nrow(draws))
  draws[ceiling((seq_len(size) - 0.5) * nrow(draws) / size), , drop = FALSE]
}

# The names of a pollutant's coefficients: term x period.
pollutant_coefficients <- function(fit, name) {
  fusion_variables(fit)$coefficients[fusion_terms(fit)$pollutant == name, , drop = FALSE]
}

# Each row's transformed reading, less its posterior mean.
fusion_residuals <- function(fit, name) {
  pollutant <- fit$pollutants[[name]]
  means <- t(coef(fit)[fusion_terms(fit)$pollutant == name, , drop = FALSE])
  fitted <- rowSums(pollutant$x * means[fit$period, , drop = FALSE])
  if (!is.null(fit[["places"]])) {
    lasting <- colMeans(parameter_draws(fit, place_names(fit, name)))
    fitted <- fitted + lasting[fit$places$site]
  }
  pollutant$y - pollutant$offset - unname(fitted)
}
