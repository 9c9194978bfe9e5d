# The formulas and words of each family, for the results that are computed in R.
#
# `inverse_link` maps the linear predictor to the mean of one trial. `variance`,
# `deviance` and `random` give a value per element of the mean `mu`, from the response
# `y`, the trials `n` and the family's extra parameter `extra`.
family_formulas <- function(fit) {
  switch(fit$family$name,
    poisson = list(
      label = "Poisson", inverse_link = exp,
      variance = function(mu, n, extra) mu,
      deviance = function(y, mu, n, extra) 2 * (log_ratio_term(y, mu) - (y - mu)),
      random = function(mu, n, extra) stats::rpois(length(mu), mu)
    ),
    binomial = list(
      label = "binomial", inverse_link = stats::plogis,
      variance = function(mu, n, extra) mu * (1 - mu / n),
      deviance = function(y, mu, n, extra) {
        2 * (log_ratio_term(y, mu) + log_ratio_term(n - y, n - mu))
      },
      random = function(mu, n, extra) stats::rbinom(length(mu), n, mu / n)
    ),
    gaussian = list(
      label = "Gaussian", inverse_link = identity,
      variance = function(mu, n, extra) rep_len(extra, length(mu)),
      deviance = function(y, mu, n, extra) (y - mu)^2,
      random = function(mu, n, extra) stats::rnorm(length(mu), mu, sqrt(extra))
    ),
    negative_binomial = list(
      label = "negative binomial", inverse_link = exp,
      variance = function(mu, n, extra) mu + mu^2 / extra,
      deviance = function(y, mu, n, extra) {
        2 * (log_ratio_term(y, mu) - log_ratio_term(y + extra, mu + extra))
      },
      random = function(mu, n, extra) stats::rnbinom(length(mu), size = extra, mu = mu)
    ),
    stop_input(c(
      "This version of lcar has no {.val {fit$family$name}} family.",
      i = "Update the package to use this fit."
    ))
  )
}

log_ratio_term <- function(y, mu) {
  ifelse(y > 0, y * log(y / mu), 0)
}

# What an area's `risk` and a covariate's `effect` are called under a link.
link_words <- function(link) {
  switch(link,
    log = list(risk = "Risk", effect = "Relative risk"),
    logit = list(risk = "Probability", effect = "Odds ratio"),
    identity = list(risk = "Mean", effect = "Difference in mean")
  )
}

# From a difference in the linear predictor to that effect.
as_effect <- function(difference, link) {
  if (link == "identity") difference else exp(difference)
}

mean_dispersion <- function(fit) {
  name <- fit$family[["dispersion"]]
  if (!is.null(name)) mean(parameter_draws(fit, name))
}

# The variance of the response in `rows`, at the posterior means.
fitted_variance <- function(fit, rows = seq_along(fit$design$y)) {
  family_formulas(fit)$variance(
    fit$pointwise$fitted[rows], fit$design$trials[rows], mean_dispersion(fit)
  )
}

# What a row's risk is multiplied by to give its expected response.
baseline_counts <- function(fit, rows = seq_along(fit$design$y)) {
  if (fit$family$link == "log") {
    return(exp(fit$design$offset[rows]))
  }
  fit$design$trials[rows] %||% rep(1, length(rows))
}

# These give a matrix with a row per kept draw and a column for each of `rows`.

link_draws <- function(fit, rows) {
  log_risk_draws(fit, rows) + per_draw(fit, fit$design$offset[rows])
}

risk_draws <- function(fit, rows) {
  predictor <- if (fit$family$link == "log") log_risk_draws else link_draws
  family_formulas(fit)$inverse_link(predictor(fit, rows))
}

mean_draws <- function(fit, rows) {
  risk_draws(fit, rows) * per_draw(fit, baseline_counts(fit, rows))
}

# New responses, from the `chosen` kept draws. The mean of an area with neither data nor
# neighbours can overflow, so it is capped.
response_draws <- function(fit, rows, chosen = seq_along(fit$effects$draw)) {
  mu <- pmin(mean_draws(fit, rows)[chosen, , drop = FALSE], 1e150)
  name <- fit$family[["dispersion"]]
  extra <- if (!is.null(name)) kept_coefficients(fit, name)[chosen]
  trials <- rep(fit$design$trials[rows], each = length(chosen))
  array(family_formulas(fit)$random(mu, trials, extra), dim(mu))
}

per_draw <- function(fit, values) {
  rep(values, each = length(fit$effects$draw))
}
