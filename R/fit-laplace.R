# Running the Laplace engine.

# The core's result, with its `blocks` and `parameters` in the user's terms.
run_laplace <- function(spec, settings, progress) {
  settings$draws <- settings$draws %||% ceiling(4000 / settings$chains)
  settings <- with_storage(settings, spec, 1000)
  bar <- new_progress(progress)
  on.exit(bar$finish())
  bar$start("Approximating", settings$chains * settings$draws)
  fold <- level_fold(spec)
  watched <- spec$transform %*% fold[seq_len(ncol(spec$x)), , drop = FALSE]
  result <- cpp_laplace(spec, settings, t(watched), bar$update)
  result$blocks <- user_blocks(result$parameters, spec, function(draws) {
    match_moments(draws, fold %*% result$mean, fold %*% result$covariance %*% t(fold))
  })
  result$parameters <- parameter_array(result$blocks, spec, settings$chains)
  check_finite_draws(result$parameters)
  faults <- approximation_faults(result$approximation)
  if (length(faults) > 0) {
    warn_user(c(
      "The Laplace approximation may be poor: {paste(faults, collapse = ', and ')}.",
      i = "This happens with small counts. Refit with {.code method = \"mcmc\"}."
    ))
  }
  result
}

# Shifts and scales the draws to the given moments, so that a coefficient's mean and SD
# carry no Monte Carlo error.
match_moments <- function(draws, mean, covariance) {
  if (ncol(draws) == 0 || nrow(draws) < 10 * ncol(draws)) {
    return(draws)
  }
  centred <- sweep(draws, 2, colMeans(draws))
  correction <- backsolve(chol(stats::cov(centred)), chol(covariance))
  sweep(centred %*% correction, 2, drop(mean), `+`)
}

# Why the approximation is doubtful, if it is. docs/validation.md compares these limits
# with measured errors.
approximation_faults <- function(approximation) {
  c(
    if (!isTRUE(approximation$skewness <= 0.3)) "a coefficient's posterior is skewed",
    if (!isTRUE(approximation$hyper_error <= 0.1)) "the hyperparameters may be biased"
  )
}
