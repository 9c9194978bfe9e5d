# Checks of a model as a whole, made before any sampling.

check_engine <- function(method, field, exposure, family = NULL) {
  reasons <- c(
    field = field$needs_mcmc, exposure = exposure$needs_mcmc,
    family = family[["zero"]]$needs_mcmc
  )
  if (method == "laplace" && length(reasons) > 0) {
    stop_input(c(
      "The Laplace engine cannot fit this {.arg {names(reasons)[1]}}: {reasons[[1]]}.",
      i = "Set {.code method = \"mcmc\"}."
    ))
  }
}

check_tuning <- function(method, given) {
  if (method == "laplace" && any(given)) {
    inform_user(c(
      "The Laplace engine has no use for {.arg {names(given)[given]}}.",
      i = "To sample, set {.code method = \"mcmc\"}."
    ))
  }
}

check_model <- function(model) {
  check_outcomes(model)
  check_terms(model)
  check_adaptive(model)
  if (model$method == "laplace" && length(terms_with(model, "discrete")) > 1) {
    stop_input(c(
      "The Laplace engine cannot sum over the graphs of more than one LCAR field.",
      i = "Set {.code method = \"mcmc\"}."
    ))
  }
  check_events(model, model$coef_prior)
  check_zero_part(model)
  report_unexplained_noise(model)
}

# Under the vague default prior, such data would return little but that prior's tail.
check_events <- function(frame, coef_prior) {
  design <- frame$design
  vague <- model_coefficient_prior(frame, coef_prior)$default
  intercept <- coefficient_names(frame) == "(Intercept)"
  if (!family_record(frame$family)$counts || !all(vague[intercept | !any(intercept)])) {
    return(invisible())
  }
  extreme <- extreme_counts(design)
  if (!is.null(extreme)) {
    stop_input(c(
      "Every count in {.arg data} {extreme}, so no risk can be estimated.",
      i = "Check the response, pool more periods, or give an informative
           {.arg coef_prior}."
    ))
  }
}

# Why the likelihood has no maximum in the intercept; NULL if it has one.
extreme_counts <- function(design) {
  verb <- if (is.null(design$upper)) "is" else "could be"
  upper <- design$upper %||% design$y
  if (all(design$y == 0, na.rm = TRUE)) {
    paste(verb, "zero")
  } else if (all(upper == (design$trials %||% Inf), na.rm = TRUE)) {
    paste(verb, "at its maximum")
  }
}

# The matrix that takes the core's coefficients to those that the prior is on. That is
# `basis$transform`, unless the default prior would not be vague. A covariate far from
# zero makes the intercept huge, and then the prior goes on the intercept at the
# covariates' means.
prior_transform <- function(basis, response, x, prior) {
  transform <- basis$transform
  if (!any(prior$default) || nrow(x) <= ncol(x) || ncol(x) == 0) {
    return(transform)
  }
  is_tight <- tight_prior_test(basis$x, response, prior)
  if (colnames(x)[1] == "(Intercept)" && is_tight(transform)[1]) {
    transform[1, ] <- colMeans(x) %*% transform
    far <- colnames(x)[-1][abs(colMeans(x)[-1]) > 10 * column_sds(x)[-1]]
    if (!is_tight(transform)[1]) {
      inform_user(c(
        "The intercept lies far from the data, so its default prior is applied at the
         covariates' means instead.",
        i = if (length(far) > 0) "Centring {enumerate(far)} would do the same."
      ))
    }
  }
  if (any(is_tight(transform))) {
    warn_user(c(
      "The default {.arg coef_prior} is not vague for
       {enumerate(colnames(x)[is_tight(transform)])}, and will pull the estimate towards
       zero.",
      i = "Rescale the variables, or set a wider prior with {.fn prior_normal}."
    ))
  }
  transform
}

# A function that says which rows of a transform the default prior would noticeably
# shrink, judged by a weighted least-squares fit.
tight_prior_test <- function(x, response, prior) {
  working <- cpp_working_response(response)
  information <- cpp_crossprod(x, x, working$weight)
  covariance <- chol2inv(chol(information + diag(1e-10 / max(prior$sd)^2, ncol(x))))
  estimate <- covariance %*% crossprod(x, working$weight * working$eta)
  spread <- sum(working$weight * (working$eta - x %*% estimate)^2) / (nrow(x) - ncol(x))
  variance <- prior$sd^2
  function(transform) {
    se <- sqrt(max(spread, 1) * rowSums((transform %*% covariance) * transform))
    pull <- drop(abs(transform %*% estimate)) * se
    prior$default & (se^2 > variance / 20 | pull > variance / 10)
  }
}
