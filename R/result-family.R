# The formulas of each family, for the results that are computed in R.
#
# `inverse_link` maps the linear predictor to the mean. `variance` and
# `deviance` give a value per row, from the response `y` and its mean `mu`.
family_formulas <- function(fit) {
  switch(fit$family$name,
    poisson = list(
      label = "Poisson",
      inverse_link = exp,
      variance = function(mu) mu,
      deviance = function(y, mu) 2 * (ifelse(y > 0, y * log(y / mu), 0) - (y - mu))
    ),
    binomial = list(label = "binomial", inverse_link = stats::plogis),
    gaussian = list(label = "Gaussian", inverse_link = identity),
    negative_binomial = list(label = "negative binomial", inverse_link = exp),
    stop_input(c(
      "This version of lcar has no {.val {fit$family$name}} family.",
      i = "Update the package to use this fit."
    ))
  )
}
