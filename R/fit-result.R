# From an engine's result to a fit.

new_fit <- function(model, spec, settings, result) {
  size <- dim(result$parameters)
  settings$draws <- size[1]
  kept <- outer(seq(1, size[1], result$stride), (seq_len(size[2]) - 1) * size[1], `+`)
  rows <- match(seq_along(model$design$y), spec$rows)
  fit <- as_fit(
    model, settings, result$parameters,
    kept_results(result$effects, as.integer(kept), spec),
    list2DF(lapply(result$pointwise, `[`, rows))
  )
  fit$approximation <- result$approximation
  fit$pointwise$fitted[is.na(rows)] <- predicted_means(fit, which(is.na(rows)))
  fit
}

as_fit <- function(model, settings, draws, effects, pointwise) {
  results <- list(
    draws = draws, effects = effects, pointwise = pointwise,
    sampling = settings[c("chains", "warmup", "draws", "thin", "seed")]
  )
  structure(c(list(format_version = format_version), model, results), class = "lcar_fit")
}

# The core's matrices are the terms' effects, then the classes, then the exposures'
# errors.
kept_results <- function(matrices, draw, spec) {
  effects <- list(draw = draw, values = matrices[seq_along(spec$terms)])
  if (!is.null(spec$classes)) {
    effects$classes <- matrices[[length(spec$terms) + 1]]
    storage.mode(effects$classes) <- "integer"
  }
  if (!is.null(spec$uncertain)) {
    effects$errors <- utils::tail(matrices, length(spec$uncertain$pollutants))
  }
  effects
}

# The posterior mean of the expected response in `rows`, from the kept draws.
predicted_means <- function(fit, rows) {
  inverse_link <- family_formulas(fit)$inverse_link
  means <- lapply(split(rows, seq_along(rows) %/% 1000), function(chunk) {
    rowMeans(inverse_link(t(log_risk_draws(fit, chunk)) + fit$design$offset[chunk]))
  })
  as.double(unlist(means)) * (fit$design$trials[rows] %||% 1)
}
