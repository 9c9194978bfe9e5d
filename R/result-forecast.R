# Drawing a space-time field forward. The rules are stated in ?predict.lcar_fit.

# The fit with effects for the future periods in its design, which are renumbered to
# follow the fitted ones without gaps.
with_future <- function(fit) {
  fitted <- length(fit$periods)
  period <- fit$design$period
  if (!is_temporal(fit$field) || all(period <= fitted)) {
    return(fit)
  }
  future <- sort(unique(period[period > fitted]))
  term <- which(fit$field$domains != "area")
  past <- fit$effects$values[[term]]
  forecast <- if (fit$field$name == "st_ar1") ar1_forecaster(fit) else walk_forward
  gaps <- diff(c(fitted, future))
  later <- matrix(0, nrow(past), ncol(past) / fitted * length(future))
  for (draw in seq_len(nrow(past))) {
    later[draw, ] <- forecast(matrix(past[draw, ], ncol = fitted), gaps, draw)
  }
  fit$effects$values[[term]] <- cbind(past, later)
  fit$design$period <- match(period, c(seq_len(fitted), future))
  fit
}

# From one draw's node x period matrix to the like for periods `gaps` steps apart.
walk_forward <- function(past, gaps, draw) {
  changes <- diff(t(past))
  shared <- rowMeans(changes)
  sds <- sqrt(c(mean(shared^2), mean((changes - shared)^2)))
  state <- past[, ncol(past)]
  vapply(gaps, function(gap) {
    step <- sds[1] * stats::rnorm(1) + sds[2] * stats::rnorm(nrow(past))
    state <<- state + sqrt(gap) * step
    state
  }, state)
}

# A function like walk_forward(), for the AR(1) field.
ar1_forecaster <- function(fit) {
  parameters <- kept_coefficients(fit, c("tau2", "rho", "gamma"))
  noise <- leroux_sampler(fit$graph)
  level <- folded_levels(fit, parameters)
  function(past, gaps, draw) {
    gamma <- parameters[draw, "gamma"]
    innovations <- noise(parameters[draw, "rho"], length(gaps))
    state <- past[, ncol(past)] + level[draw]
    vapply(seq_along(gaps), function(k) {
      variance <- parameters[draw, "tau2"] * sum(gamma^(2 * (seq_len(gaps[k]) - 1)))
      state <<- gamma^gaps[k] * state + sqrt(variance) * innovations[, k]
      state - level[draw]
    }, state)
  }
}

# A function that draws `size` columns with precision rho (D - W) + (1 - rho) I.
leroux_sampler <- function(graph) {
  areas <- length(graph$ids)
  laplacian <- Matrix::sparseMatrix(
    c(graph$from, seq_len(areas)), c(graph$to, seq_len(areas)),
    x = c(rep(-1, length(graph$from)), tabulate(c(graph$from, graph$to), areas)),
    symmetric = TRUE
  )
  pattern <- Matrix::Cholesky(laplacian, LDL = FALSE, Imult = 1)
  function(rho, size) {
    rho <- min(max(rho, 1e-12), 1 - 1e-12)
    root <- Matrix::update(pattern, laplacian, mult = (1 - rho) / rho)
    white <- matrix(stats::rnorm(areas * size), areas)
    permuted <- Matrix::solve(root, white, system = "Lt")
    as.matrix(Matrix::solve(root, permuted, system = "Pt")) / sqrt(rho)
  }
}

# The field decays towards its own zero, but the results move its mean into the
# intercept. The likelihood does not see that mean, so it is drawn again from its normal
# conditional given the centred effects. The default intercept prior counts as flat.
folded_levels <- function(fit, parameters) {
  intercept <- match("(Intercept)", coefficient_names(fit))
  if (is.na(intercept)) {
    return(numeric(nrow(parameters)))
  }
  areas <- length(fit$graph$ids)
  last <- length(fit$periods)
  means <- vapply(seq_len(last), function(period) {
    rowMeans(effect_draws(fit, period = period))
  }, numeric(nrow(parameters)))
  gamma <- parameters[, "gamma"]
  weight <- areas * (1 - parameters[, "rho"]) / parameters[, "tau2"]
  surprises <- rowSums(means[, -1, drop = FALSE] - gamma * means[, -last, drop = FALSE])
  precision <- weight * (1 + (last - 1) * (1 - gamma)^2)
  shift <- -weight * (means[, 1] + (1 - gamma) * surprises)
  if (!is_default_prior(fit$coef_prior)) {
    prior <- coefficient_prior(fit$coef_prior, coefficient_names(fit))
    excess <- drop(kept_coefficients(fit, "(Intercept)")) - prior$mean[intercept]
    precision <- precision + 1 / prior$sd[intercept]^2
    shift <- shift + excess / prior$sd[intercept]^2
  }
  stats::rnorm(length(shift), shift / precision, 1 / sqrt(precision))
}
