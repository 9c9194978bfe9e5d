#' Priors
#'
#' `prior_normal()` is for the `coef_prior` of [fit_car()]. `prior_inv_gamma()`,
#' `prior_uniform()`, `prior_pc()` and `prior_half_t()` are for the `variance` of a
#' [field][fields], not its precision. `prior_beta()`, `prior_logit_normal()` and
#' `prior_uniform()` are for a field's `rho` or `gamma`, which lie between 0 and 1.
#'
#' @param mean,sd Numeric vectors. Each is one value for every coefficient, a
#'   value per coefficient in the order of the model matrix, or values named
#'   after coefficients, the rest keeping the default. They are in the units of
#'   the covariates. In `prior_logit_normal()` they are single numbers, for the log-odds.
#' @param shape,scale Positive numbers. The density of the variance \eqn{v} is
#'   proportional to \eqn{v^{-shape - 1} \exp(-scale / v)}. In `prior_half_t()`, the
#'   standard deviation is `scale` times the absolute value of a t variable.
#' @param df A number, 1 or more: the degrees of freedom.
#' @param a,b Positive numbers. The beta distribution's mean is `a / (a + b)`.
#' @param lower,upper Numbers, with `0 <= lower < upper`: the range of the
#'   parameter.
#' @param u,alpha A positive number and a probability. Under the
#'   penalised-complexity prior the standard deviation is exponential, and
#'   exceeds `u` with probability `alpha`.
#' @return An object of class `lcar_prior`.
#' @examples
#' prior_normal(sd = c(pm10 = 0.1))
#' field_leroux(variance = prior_pc(u = 0.5, alpha = 0.05))
#' field_bym(variance = prior_uniform(0, 10), iid_variance = prior_inv_gamma(1, 0.01))
#' @name priors
NULL

#' @rdname priors
#' @export
prior_normal <- function(mean = 0, sd = sqrt(1000)) {
  check_that(are_numbers(mean), mean, "mean", "finite numbers")
  check_that(are_numbers(sd) && all(sd > 0), sd, "sd", "positive, finite numbers")
  new_prior("normal", mean = mean, sd = sd)
}

#' @rdname priors
#' @export
prior_inv_gamma <- function(shape = 1, scale = 0.01) {
  check_positive(shape, "shape")
  check_positive(scale, "scale")
  new_prior("inv_gamma", shape = shape, scale = scale)
}

#' @rdname priors
#' @export
prior_uniform <- function(lower = 0, upper = 1000) {
  check_that(is_number(lower) && lower >= 0, lower, "lower", "one number, 0 or more")
  ok <- is_number(upper) && upper > lower
  check_that(ok, upper, "upper", "one finite number above `lower`")
  new_prior("uniform", lower = lower, upper = upper)
}

#' @rdname priors
#' @export
prior_pc <- function(u = 1, alpha = 0.01) {
  check_positive(u, "u")
  check_probability(alpha, "alpha")
  new_prior("pc", u = u, alpha = alpha)
}

#' @rdname priors
#' @export
prior_half_t <- function(df = 2, scale = 1) {
  check_that(is_number(df) && df >= 1, df, "df", "one number, 1 or more")
  check_positive(scale, "scale")
  new_prior("half_t", df = df, scale = scale)
}

#' @rdname priors
#' @export
prior_beta <- function(a = 1, b = 1) {
  check_positive(a, "a")
  check_positive(b, "b")
  new_prior("beta", a = a, b = b)
}

#' @rdname priors
#' @export
prior_logit_normal <- function(mean = 0, sd = 1.5) {
  check_number(mean, "mean")
  check_positive(sd, "sd")
  new_prior("logit_normal", mean = mean, sd = sd)
}

new_prior <- function(name, ...) {
  structure(list(name = name, parameters = list(...)), class = "lcar_prior")
}

#' @export
format.lcar_prior <- function(x, ...) {
  label <- switch(x$name,
    inv_gamma = "inverse-gamma",
    pc = "penalised-complexity",
    chartr("_", "-", x$name)
  )
  values <- vapply(x$parameters, function(value) {
    paste(deparse(signif(value, 4)), collapse = "")
  }, "")
  sprintf("%s(%s)", label, paste(names(values), "=", values, collapse = ", "))
}

#' @export
print.lcar_prior <- function(x, ...) {
  writeLines(paste("Prior:", format(x)))
  invisible(x)
}

check_variance_prior <- function(prior, arg) {
  check_that(
    is_prior(prior, c("inv_gamma", "uniform", "pc", "half_t")), prior, arg,
    "`prior_inv_gamma()`, `prior_uniform()` or `prior_pc()`, or `prior_half_t()`"
  )
}

is_prior <- function(x, kinds = x$name) {
  inherits(x, "lcar_prior") && x$name %in% kinds
}

# The prior `mean` and `sd` of each of the named coefficients.
coefficient_prior <- function(prior, coefficients, arg = "coef_prior") {
  check_that(is_prior(prior, "normal"), prior, arg, "`prior_normal()`")
  Map(
    per_coefficient, prior$parameters, prior_normal()$parameters, list(coefficients), arg
  )
}

per_coefficient <- function(values, default, coefficients, arg) {
  if (!is.null(names(values))) {
    names(values) <- check_coefficients(names(values), coefficients, arg)
    result <- rep(default, length(coefficients))
    return(replace(result, match(names(values), coefficients), values))
  }
  if (!length(values) %in% c(1, length(coefficients))) {
    stop_input(c(
      "{.arg {arg}} has {length(values)} values for {length(coefficients)}
       coefficient{?s}.",
      i = "Give one value, or one for each of: {enumerate(coefficients, 20)}."
    ))
  }
  rep_len(values, length(coefficients))
}
