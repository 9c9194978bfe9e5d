# Drawing terms forward, and for new groups. The rules are stated in ?predict.lcar_fit.

# The fit with effects for the nodes in its design that lie beyond the fitted ones.
with_future <- function(fit) {
  for (term in Filter(Negate(reads_only_covariates), fit$terms)) {
    node <- fit$design$z[[term$name]]$node
    fitted <- ncol(fit$effects$values[[term$name]])
    if (!is.null(term[["basis"]])) fitted <- nrow(term$basis) * fitted / ncol(term$basis)
    if (any(node > fitted)) fit <- with_future_nodes(fit, term, node)
  }
  fit
}

# The new steps are renumbered to follow the fitted ones without gaps. A basis that is
# `each_period` serves the new steps too, and any other is multiplied out.
with_future_nodes <- function(fit, term, node) {
  keeps_basis <- isTRUE(term[["each_period"]])
  past <- if (keeps_basis) fit$effects$values[[term$name]] else node_draws(fit, term)
  width <- copy_count(term) * step_size(term, fit)
  effects <- if (keeps_basis) ncol(term$basis) else width
  fitted <- ncol(past) / effects
  step <- (node - 1) %/% width + 1
  future <- sort(unique(step[step > fitted]))
  check_forecast_size(
    nrow(past) * as.double(effects), length(future), max(future) - fitted
  )
  forecaster <- term_forecaster(term, fit)
  scale <- sqrt(c(forecaster[["weights"]] %||% 1))
  later <- cpp_forecast(
    forecaster, scale * (forecaster[["start"]] %||% past), effects,
    diff(c(fitted, future)), random_seed()
  ) / scale
  fit$effects$values[[term$name]] <- cbind(past, later)
  if (!keeps_basis) fit$terms[[term$name]]$basis <- NULL
  renumbered <- match(step, c(seq_len(fitted), future))
  fit$design$z[[term$name]]$node <- node + (renumbered - step) * width
  fit
}

# Each of the `steps` ahead draws so many `numbers`, and those of the `kept` ones stay.
check_forecast_size <- function(numbers, kept, steps) {
  fix <- "Forecast fewer periods."
  check_size(24 * numbers * kept, "A forecast of {format_count(kept)} periods", fix)
  if (numbers * steps > operations_limit()) {
    stop_input(c(
      "A forecast {format_count(steps)} periods ahead needs
       {format(signif(numbers * steps, 2))} operations, and the limit is
       {format(operations_limit())}.",
      i = fix, i = "Or raise {.code options(lcar.max_operations)}."
    ))
  }
}

# The number of nodes that one copy of a term has at each step.
step_size <- function(term, fit) {
  if (term$domain == "cell") length(fit$graph$ids) else 1
}

# How a term goes on, as src/model/forecast.h reads it. Its effects at each step are the
# `lags` times those at the steps before, the latest first, plus an innovation with the
# term's variance. The innovation has the precision of the core's `structure` on `graph`,
# and by default is independent between nodes. Each of the `lags` and of the structure's
# `settings` is one number, or one for each kept draw. Its `constants` are further
# settings, of any length. A forecaster may add the variance of `shocks` that do not carry
# on, with the effects to `start` from, which must be without theirs; or the `weights`
# that multiply the precision of each node's series, with a row for each kept draw.
autoregression <- function(term, fit, lags, structure = "intrinsic", settings = list(),
                           graph = edgeless_graph(step_size(term, fit)),
                           constants = list()) {
  by_draw <- function(values) lapply(values, rep_len, length(fit$effects$draw))
  copies <- copy_count(term)
  list(
    lags = do.call(cbind, by_draw(lags)),
    structure = structure, settings = by_draw(settings), constants = constants,
    graph = graph,
    variances = kept_coefficients(fit, term$names[seq_len(copies)]),
    correlations = kept_coefficients(fit, utils::tail(term$names, choose(copies, 2))),
    levels = as.matrix(fit$effects$levels[[term$name]] %||% per_draw(fit, 0))
  )
}
