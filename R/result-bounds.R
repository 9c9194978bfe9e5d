# Posteriors that reach an end of their prior, which then decides the answer.

# A flat posterior has a tenth of its draws in the top tenth of the range.
presses_on <- function(fit, name, upper) {
  mean(parameter_draws(fit, name) > 0.9 * upper) > 0.04
}

# The variances that do. A range that starts above zero is taken to be meant as a bound.
pressed_variances <- function(fit) {
  priors <- variance_priors_of(fit)
  bounded <- Filter(function(prior) {
    prior$name == "uniform" && prior$parameters$lower == 0
  }, priors[names(priors) %in% hyperparameter_names(fit)])
  unlist(Map(function(prior, name) {
    upper <- prior$parameters$upper
    if (presses_on(fit, name, upper)) {
      sprintf(
        "The posterior of %s presses on its prior's upper bound of %s. Raise that bound,
         or choose a prior without one.", name, signif(upper, 4)
      )
    }
  }, bounded, names(bounded)), use.names = FALSE)
}

pressed_delta <- function(fit) {
  term <- if (is_clustered(fit)) clustered_term(fit)
  if (!is.null(term) && presses_on(fit, term$names[3], term$classes$max_delta)) {
    sprintf(
      "The posterior of %s reaches its prior's upper bound, `max_delta` = %s, as it does
       when one class is enough. The odds of more classes then depend on that bound.",
      term$names[3], term$classes$max_delta
    )
  }
}

# For a parameter that takes one of a few `values`, such as a surface's range.
piled_values <- function(fit) {
  unlist(lapply(terms_with(fit, "discrete"), function(term) {
    values <- term$settings[["values"]]
    name <- term$names[term$discrete]
    draws <- parameter_draws(fit, name)
    ends <- if (!is.null(values)) c(smallest = min(values), largest = max(values))
    piled <- ends[vapply(ends, function(end) mean(draws == end) > 0.9, NA)]
    sprintf(
      "The posterior of %s piles up at its %s value, %s, so the data might prefer one
       beyond it. See `placebo_check()` for whether an interval suffers.",
      name, names(piled), signif(as.double(piled), 3)
    )
  }), use.names = FALSE)
}

bound_verdict <- function(fit) {
  gsub("\\s+", " ", c(pressed_variances(fit), pressed_delta(fit), piled_values(fit)))
}

report_bounds <- function(fit) {
  for (text in pressed_variances(fit)) warn_user("{gsub('\\\\s+', ' ', text)}")
  for (text in c(pressed_delta(fit), piled_values(fit))) {
    inform_user("{gsub('\\\\s+', ' ', text)}")
  }
  fit
}
