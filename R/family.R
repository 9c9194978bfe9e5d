# The properties of each family and link. Other code asks for a property, never a name.

# A family's record holds:
#   label, link   For printing; the name of its one link.
#   inverse_link  From the linear predictor to the mean of one trial.
#   support       The values that a response can take. The record also holds the
#                 properties of that support: see support_record().
#   rates         Whether a row's mean is its risk times an expected count, whose
#                 logarithm is the offset. If not, any offset is part of the risk.
#   takes_zeros   Whether zero_inflated() can add the parameters of excess zeros.
#   dispersion    The name of any extra parameter. `as_variance` takes it to the scale of
#                 the core, `prior_on` is that scale's name, and `dispersion_prior` is its
#                 default prior.
#   variance, deviance, cdf, random
#                 A value for each element of the mean `mu`, from the response `y`, the
#                 trials `n` and the `extra` parameter.
known_families <- function() {
  list(
    poisson = new_family(
      "Poisson", "log", "counts",
      rates = TRUE, takes_zeros = TRUE,
      variance = function(mu, n, extra) mu,
      deviance = function(y, mu, n, extra) 2 * (log_ratio_term(y, mu) - (y - mu)),
      cdf = function(y, mu, n, extra, ...) stats::ppois(y, mu, ...),
      random = function(mu, n, extra) stats::rpois(length(mu), mu)
    ),
    binomial = new_family(
      "binomial", "logit", "counts of trials",
      variance = function(mu, n, extra) mu * (1 - mu / pmax(n, 1)),
      deviance = function(y, mu, n, extra) {
        2 * (log_ratio_term(y, mu) + log_ratio_term(n - y, n - mu))
      },
      cdf = function(y, mu, n, extra, ...) stats::pbinom(y, n, mu / pmax(n, 1), ...),
      random = function(mu, n, extra) stats::rbinom(length(mu), n, mu / pmax(n, 1))
    ),
    gaussian = new_family(
      "Gaussian", "identity", "numbers",
      dispersion = "nu2", prior_on = "nu2",
      dispersion_prior = mark_default(prior_inv_gamma(1, 0.01)),
      variance = function(mu, n, extra) rep_len(extra, length(mu)),
      deviance = function(y, mu, n, extra) (y - mu)^2,
      cdf = function(y, mu, n, extra, ...) stats::pnorm(y, mu, sqrt(extra), ...),
      random = function(mu, n, extra) stats::rnorm(length(mu), mu, sqrt(extra))
    ),
    negative_binomial = new_family(
      "negative binomial", "log", "counts",
      rates = TRUE, takes_zeros = TRUE,
      dispersion = "theta", as_variance = function(theta) 1 / theta,
      prior_on = "1 / theta", dispersion_prior = prior_pc(2, 0.05),
      variance = function(mu, n, extra) mu + mu^2 / extra,
      deviance = function(y, mu, n, extra) {
        2 * (log_ratio_term(y, mu) - log_ratio_term(y + extra, mu + extra))
      },
      cdf = function(y, mu, n, extra, ...) stats::pnbinom(y, size = extra, mu = mu, ...),
      random = function(mu, n, extra) stats::rnbinom(length(mu), size = extra, mu = mu)
    )
  )
}

new_family <- function(label, link, support, ...) {
  defaults <- list(
    label = label, link = link, inverse_link = link_record(link)$inverse,
    support = support, rates = FALSE, takes_zeros = FALSE, as_variance = identity
  )
  utils::modifyList(c(defaults, support_record(support)), list(...))
}

# What follows from the values that a response can take:
#   counts        Whether they are counts. If not, the family has residuals of its own.
#   trials        Whether they are out of a number of trials.
#   read          From the response of a model frame to `y`, and any `trials`.
#   check_risk    Checks that an argument is a value that a risk can have.
#   units         From a design to the `spread` and `size` that default priors follow.
support_record <- function(support) {
  unitless <- function(design) list(spread = 1, size = 1)
  switch(support,
    counts = list(
      counts = TRUE, trials = FALSE, check_risk = check_positive, units = unitless,
      read = function(y, name, where) list(y = read_counts(y, name, where))
    ),
    "counts of trials" = list(
      counts = TRUE, trials = TRUE, check_risk = check_probability, units = unitless,
      read = read_binomial
    ),
    numbers = list(
      counts = FALSE, trials = FALSE, check_risk = check_number, units = measured_units,
      read = function(y, name, where) list(y = read_numbers(y, name, where, "numbers"))
    )
  )
}

family_records <- local({
  records <- NULL
  function() records <<- records %||% known_families()
})

# `family` is the element of that name in a fit.
family_record <- function(family) {
  family_records()[[family$name]] %||% stop_input(c(
    "This version of lcar has no {.val {family$name}} family.",
    i = "Update the package to use this fit."
  ))
}

# `fit` is a fit, or the result of model_frame().
models_rates <- function(fit) {
  family_record(fit$family)$rates
}

log_ratio_term <- function(y, mu) {
  ifelse(y > 0, y * log(y / mu), 0)
}

# The SD and the root mean square. Sorting drops missing values, and fixes the rounding.
measured_units <- function(design) {
  values <- sort(design$y - design$offset)
  positive <- function(...) Find(function(value) isTRUE(value > 0), c(..., 1))
  size <- sqrt(mean(values^2))
  list(spread = positive(stats::sd(values), size), size = positive(size))
}

# A link's `forward` and `inverse` functions; what an area's `risk` and a covariate's
# `effect` are called; `effect_of`, from a difference in the linear predictor to that
# effect; and whether it is a `ratio`.
link_record <- function(link) {
  switch(link,
    log = list(
      forward = log, inverse = cpp_quick_exp, risk = "Risk", effect = "Relative risk",
      effect_of = exp, ratio = TRUE
    ),
    logit = list(
      forward = stats::qlogis, inverse = stats::plogis, risk = "Probability",
      effect = "Odds ratio", effect_of = exp, ratio = TRUE, measure = "odds ratio"
    ),
    identity = list(
      forward = identity, inverse = identity, risk = "Mean",
      effect = "Difference in mean", effect_of = identity, ratio = FALSE
    )
  )
}
