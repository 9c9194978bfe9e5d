# Intervals for a fit that could keep only a few draws of its effects. The quantiles of so
# few would be too close together.

keeps_few_effects <- function(fit) {
  length(fit$effects$draw) < min(400, prod(dim(fit$draws)[1:2]))
}

# Like column_intervals(), for the kept `draws` of something that is roughly normal after
# `link`. From few draws, this is the interval that holds `level` of the posterior on
# average.
kept_intervals <- function(fit, draws, level, link = "identity") {
  size <- nrow(draws)
  if (!keeps_few_effects(fit) || size > length(fit$effects$draw)) {
    return(column_intervals(draws, level))
  }
  link <- link_record(link)
  draws <- link$forward(draws)
  reach <- stats::qt(interval_tails(level)[2], size - 1) * sqrt(1 + 1 / size) *
    column_sds(draws)
  centre <- unname(colMeans(draws))
  data.frame(lower = link$inverse(centre - reach), upper = link$inverse(centre + reach))
}

kept_estimates <- function(fit, draws, level, link = "identity") {
  data.frame(estimate = unname(colMeans(draws)), kept_intervals(fit, draws, level, link))
}

report_few_draws <- function(fit, noisy = FALSE) {
  if (keeps_few_effects(fit)) {
    inform_user(c(
      "A model of this size keeps only {length(fit$effects$draw)} draws of its effects.",
      i = if (!noisy) {
        "So these intervals are normal approximations from those, and each is imprecise."
      },
      i = if (noisy) "So these intervals are imprecise, and tend to be too narrow."
    ))
  }
}

# The fitted rows whose mean and variance on the link's scale were summed over many more
# draws, if the fit has need of those.
summarised_rows <- function(fit) {
  which(keeps_few_effects(fit) & !has_zeros(fit) & !is.na(fit$pointwise$log_risk))
}

# For some summarised_rows(), the normal `centre` and `sd` of the predictor of a `type`,
# and the function that takes it `back` to that type's scale.
row_normals <- function(fit, rows, type) {
  link <- link_record(fit$family$link)
  offset <- fit$design$offset[rows] * (type == "link" || !models_rates(fit))
  scale <- if (type == "response") baseline_counts(fit, rows) else 1
  list(
    centre = fit$pointwise$log_risk[rows] + offset,
    sd = sqrt(fit$pointwise$log_risk_var[rows]),
    back = if (type == "link") identity else function(values) scale * link$inverse(values)
  )
}

# The table of predict(), from those.
normal_summaries <- function(normals, level) {
  at <- function(score) normals$back(normals$centre + score * normals$sd)
  rule <- cpp_normal_quadrature(15)
  values <- matrix(vapply(rule$nodes, at, normals$sd), ncol = length(rule$nodes))
  mean <- drop(values %*% rule$weights)
  reach <- stats::qnorm(interval_tails(level)[2])
  data.frame(
    estimate = mean, sd = sqrt(drop((values - mean)^2 %*% rule$weights)),
    lower = at(-reach), upper = at(reach)
  )
}
