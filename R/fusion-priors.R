#' Priors for the variances of the fusion model
#'
#' The defaults are those of Huang, Lee and Scott (2018). `kappa` is always uniform
#' between 0 and 1.
#'
#' @param tau2,delta2 [prior_inv_gamma()], [prior_uniform()] or [prior_pc()], for the
#'   variance of the steps in the coefficients, and in \eqn{\log \sigma_t^2}. Unless it is
#'   uniform, the prior of `delta2` is cut off at 25, a typical change of 150-fold in a
#'   period, so that the variance of a period with few readings stays finite.
#' @param df,scale Numbers. \eqn{C} is inverse-Wishart with `df` degrees of freedom and
#'   `scale` times the identity matrix. `df = NULL` is the number of pollutants. If
#'   `level` is `NULL`, `scale` has no effect.
#' @param level A [prior_normal()] for \eqn{\log \sigma_1^2}, or `NULL` for a flat prior.
#' @param lasting A variance prior, as for `tau2`, for each of the two parts of any
#'   lasting effects. With `NULL` each SD is exponential, and exceeds that of its
#'   pollutant's transformed readings with probability 0.05. Their correlation matrices
#'   are uniform.
#' @return An object of class `lcar_fusion_priors`, for [fit_fusion()]. `format()` gives a
#'   named character vector, and `print()` returns its argument invisibly.
#' @examples
#' fusion_priors()
#' fusion_priors(tau2 = prior_pc(0.2, 0.05), df = 4)
#' @export
fusion_priors <- function(tau2 = prior_inv_gamma(0.001, 0.001),
                          delta2 = prior_inv_gamma(0.001, 0.001), df = NULL,
                          scale = 100, level = NULL, lasting = NULL) {
  check_variance_prior(tau2, "tau2")
  check_variance_prior(delta2, "delta2")
  if (!is.null(df)) check_positive(df, "df")
  check_positive(scale, "scale")
  ok <- is.null(level) || is_prior(level, "normal") && all(lengths(level$parameters) == 1)
  check_that(ok, level, "level", "NULL, or `prior_normal()` with one mean and SD")
  priors <- list(tau2 = tau2, delta2 = delta2, df = df, scale = scale, level = level)
  if (!is.null(lasting)) priors$lasting <- check_variance_prior(lasting, "lasting")
  structure(priors, class = "lcar_fusion_priors")
}

#' @export
format.lcar_fusion_priors <- function(x, ...) {
  df <- x$df %||% "number of pollutants"
  c(
    C = sprintf("inverse-Wishart(df = %s, scale = %s)", df, x$scale),
    level = if (is.null(x$level)) "flat" else format(x$level),
    tau2 = format(x$tau2), kappa = "uniform", delta2 = format(x$delta2),
    lasting = if (!is.null(x[["lasting"]])) format(x$lasting)
  )
}

#' @export
print.lcar_fusion_priors <- function(x, ...) {
  print_labelled(format(x))
  invisible(x)
}

# Fills in `df`, and checks that the posterior is proper.
complete_fusion_priors <- function(priors, frame) {
  ok <- inherits(priors, "lcar_fusion_priors")
  check_that(ok, priors, "variance_priors", "the result of `fusion_priors()`")
  size <- length(frame$pollutants)
  priors$df <- priors$df %||% size
  expected <- sprintf("above %d, one less than the number of pollutants", size - 1)
  check_that(priors$df > size - 1, priors$df, "df", expected)
  if (!is.null(priors[["lasting"]]) && is.null(frame[["places"]])) {
    stop_input(c(
      "{.arg variance_priors} has a prior for lasting effects, but the model has none.",
      i = "Set {.code lasting = TRUE}, or leave that prior out."
    ))
  }
  if (is.null(priors$level)) {
    for (pollutant in frame$pollutants) check_residual_variation(pollutant, frame$period)
  }
  priors
}

# If every period's regression fits exactly, the likelihood does not vanish as the
# variances go to zero, and under a flat prior neither does the posterior.
check_residual_variation <- function(pollutant, period) {
  read <- which(!is.na(pollutant$y))
  varies <- vapply(split(read, period[read]), function(rows) {
    y <- pollutant$y[rows] - pollutant$offset[rows]
    sum(qr.resid(qr(pollutant$x[rows, , drop = FALSE]), y)^2) > 1e-20 * sum(y^2)
  }, TRUE)
  if (!any(varies)) {
    stop_input(c(
      "The formula for {.field {pollutant$name}} fits each period's readings exactly, so
       their variance cannot be estimated.",
      i = "Some period needs more readings than the {ncol(pollutant$x)} coefficient{?s}.
           Add sites, drop terms, or set {.arg level} in {.fn fusion_priors}."
    ))
  }
}

# The priors as the core takes them.
fusion_prior_spec <- function(model) {
  coefficients <- coefficient_prior(model$coef_prior, fusion_terms(model)$name)
  priors <- model$variance_priors
  level <- priors$level$parameters %||% list(mean = 0, sd = Inf)
  c(priors[c("tau2", "delta2", "df", "scale")], list(
    mean = coefficients$mean, variance = coefficients$sd^2,
    max_delta2 = if (priors$delta2$name == "uniform") Inf else 25,
    level_mean = level$mean, level_precision = 1 / level$sd^2,
    lasting = unname(lasting_priors(model))
  ))
}

# By pollutant; empty without lasting effects.
lasting_priors <- function(model) {
  lapply(if (!is.null(model[["places"]])) model$pollutants, function(pollutant) {
    spread <- stats::sd(pollutant$y - pollutant$offset, na.rm = TRUE)
    model$variance_priors[["lasting"]] %||% prior_pc(if (spread > 0) spread else 1, 0.05)
  })
}
