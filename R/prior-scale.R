# Default priors follow the units of the data. One that the user gives is used as given.

# The mark is an attribute, which a study's fingerprint of a field does not see.
mark_default <- function(prior, is_default = TRUE) {
  attr(prior, "default") <- if (is_default) TRUE
  prior
}

is_default <- function(prior) {
  isTRUE(attr(prior, "default"))
}

# If `prior` is a default, the prior of `factor` times its variance.
scale_default <- function(prior, factor) {
  if (!is_default(prior) || factor == 1) {
    return(prior)
  }
  values <- prior$parameters
  mark_default(switch(prior$name,
    inv_gamma = prior_inv_gamma(values$shape, factor * values$scale),
    uniform = prior_uniform(factor * values$lower, factor * values$upper),
    pc = prior_pc(sqrt(factor) * values$u, values$alpha),
    half_t = prior_half_t(values$df, sqrt(factor) * values$scale)
  ))
}

# The term with default priors for effects of about `size`.
scale_term <- function(term, size) {
  for (name in intersect(c("variance", "nugget"), names(term))) {
    term[[name]] <- scale_default(term[[name]], size^2)
  }
  if (is_default(term[["classes"]])) term$classes$sd <- size * term$classes$sd
  if (!is.null(term[["step"]])) term$step <- size * term$step
  term
}

# The typical `spread` and `size` of the linear predictor: 1 unless the response has
# units.
response_units <- function(frame) {
  family_record(frame$family)$units(frame$design)
}

model_dispersion_prior <- function(frame) {
  scale_default(frame$family$dispersion_prior, response_units(frame)$spread^2)
}

# Outcomes may be in different units. This is the spread of each, over that of them all;
# NULL if they have no units. `outcome` numbers each row's.
outcome_spreads <- function(frame, outcome) {
  spreads <- vapply(split(seq_along(outcome), outcome), function(rows) {
    own <- lapply(frame$design[c("y", "offset")], take_rows, rows)
    if (sum(!is.na(own$y)) < 2) own <- frame$design
    response_units(replace(frame, "design", list(own)))$spread
  }, 0)
  if (any(spreads != 1)) unname(spreads) / response_units(frame)$spread
}

# What each outcome's dispersion is divided by, for model_dispersion_prior() to apply.
dispersion_units <- function(frame) {
  spreads <- outcome_term(frame)[["spreads"]]
  if (!is.null(spreads) && is_default(frame$family$dispersion_prior)) spreads^2
}

# Each coefficient's prior `mean` and `sd`, and whether that is the vague `default`.
model_coefficient_prior <- function(frame, coef_prior) {
  prior <- coefficient_prior(coef_prior, coefficient_names(frame))
  vague <- prior_normal()$parameters
  prior$default <- prior$mean == vague$mean & prior$sd == vague$sd
  named <- unlist(lapply(coef_prior$parameters, names))
  unnamed <- length(named) > 0 & !coefficient_names(frame) %in% named
  scaled <- prior$default & (is_default(coef_prior) | unnamed)
  prior$sd[scaled] <- prior$sd[scaled] * response_units(frame)$size
  prior
}
