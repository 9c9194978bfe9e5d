# Small models whose priors can be simulated. A case is a `field`, and a function `prior`
# that draws its `hyper`parameters and gives the `covariance` of the effects under them,
# and perhaps their `mean`. A case may have an `exposure`, and a function `added` that
# gives what that adds to the log risks, beyond its columns, for a matrix of coefficients;
# or its prior may draw `errors`, by area and pollutant, or such a function of the
# coefficients and the model. A case may also `adjust` its model frame, and its prior may
# give a function of the model for further `watched` quantities.

# Twelve areas: a 3 x 3 grid with one diagonal, a pair, and an island.
case_map <- function() {
  w <- matrix(0, 12, 12, dimnames = list(letters[1:12], letters[1:12]))
  w[1:9, 1:9] <- as.matrix(stats::dist(expand.grid(1:3, 1:3))) == 1
  w[cbind(c(1, 5, 10, 11), c(5, 1, 11, 10))] <- 1
  w
}

# Area b has a second row, and the count of area f is missing. Period 3 is a gap. If
# `full`, every area has one more row, in period 2.
case_data <- function(expected, full = FALSE) {
  row <- seq_len(if (full) 25 else 13)
  area <- c(1:12, 2, 1:12)[row]
  data.frame(
    id = letters[area], t = c(rep(c(1, 2, 4), 4), 4, rep(2, 12))[row],
    e = expected * (0.7 + 0.05 * (row * 5) %% 13), x = sin(row) + 0.5,
    y = replace(row^0, 6:7, c(NA, 0)), z = cos(3 * row),
    g = 1 + (row * 7) %/% 3 %% 3,
    sex = c("f", "m", "m")[1 + row %% 3], poverty = sin(2 * area), age = area %% 4
  )
}

case_formula <- y ~ offset(log(e)) + x
case_coef_sd <- 0.4

draw_inv_gamma <- function() 1 / stats::rgamma(1, 4, 0.6)

case_edges <- function() {
  history <- data.frame(id = letters[1:12], y = 20 + (1:12 * 7) %% 11, e = 25)
  elicit_edges(case_formula, case_data(1), case_map(), history, "id", epsilon = 0.3)
}

new_case <- function(field, hyper, covariance, ...) {
  list(field = field, ..., prior = function() {
    values <- hyper()
    list(hyper = unlist(values), covariance = do.call(covariance, values))
  })
}

spatial_cases <- function() {
  w <- case_map()
  inv_gamma <- prior_inv_gamma(4, 0.6)
  intrinsic <- dense_intrinsic(w)
  scaled <- dense_intrinsic(w, scaled = TRUE)
  edges <- case_edges()
  order <- apply(as.data.frame(edges), 2, match, rownames(w))
  localised <- lapply(0:nrow(order), function(k) {
    solve(dense_extended(w, order[seq_len(k), , drop = FALSE], 0.3))[1:12, 1:12]
  })
  list(
    none = new_case(field_none(), list, function() NULL),
    iid = new_case(
      field_iid(prior_uniform(0.02, 0.5)), \() list(tau2 = stats::runif(1, 0.02, 0.5)),
      \(tau2) tau2 * diag(12)
    ),
    iar = new_case(
      field_iar(inv_gamma), \() list(tau2 = draw_inv_gamma()), \(tau2) tau2 * intrinsic
    ),
    bym = new_case(
      field_bym(inv_gamma, prior_inv_gamma(4, 0.3)),
      \() list(tau2 = draw_inv_gamma(), sigma2 = draw_inv_gamma() / 2),
      \(tau2, sigma2) tau2 * intrinsic + sigma2 * diag(12),
      settings = list(stress = 6)
    ),
    bym2 = new_case(
      field_bym2(prior_pc(1, 0.02)),
      \() list(tau2 = stats::rexp(1, -log(0.02))^2, rho = stats::runif(1)),
      \(tau2, rho) tau2 * (rho * scaled + (1 - rho) * diag(12))
    ),
    leroux = new_case(
      field_leroux(variance = inv_gamma),
      \() list(tau2 = draw_inv_gamma(), rho = stats::rbeta(1, 1, 1)),
      \(tau2, rho) tau2 * solve(dense_leroux(w, rho))
    ),
    lcar = new_case(
      field_lcar(edges, variance = prior_uniform(0, 0.5)),
      \() list(tau2 = stats::runif(1, 0, 0.5), edges_removed = sample(0:nrow(order), 1)),
      \(tau2, edges_removed) tau2 * localised[[edges_removed + 1]]
    )
  )
}

# Some areas' weights sum to less than 1, and some to much more.
weighted_cases <- function() {
  w <- case_map() * outer(1:12, 1:12, \(i, j) c(0.1, 0.4, 4)[1 + (i + j) %% 3])
  cases <- list(
    weighted_iar = new_case(
      field_iar(prior_inv_gamma(4, 0.6)), \() list(tau2 = draw_inv_gamma()),
      \(tau2) tau2 * dense_intrinsic(w)
    ),
    weighted_bym2 = new_case(
      field_bym2(prior_pc(1, 0.02)),
      \() list(tau2 = stats::rexp(1, -log(0.02))^2, rho = stats::runif(1)),
      \(tau2, rho) tau2 * (rho * dense_intrinsic(w, TRUE) + (1 - rho) * diag(12))
    ),
    weighted_leroux = new_case(
      field_leroux(variance = prior_inv_gamma(4, 0.6)),
      \() list(tau2 = draw_inv_gamma(), rho = stats::runif(1)),
      \(tau2, rho) tau2 * solve(dense_leroux(w, rho))
    )
  )
  lapply(cases, c, list(map = w))
}

# The package's description of a case, ready for fit_model().
case_model <- function(case, expected, full = FALSE) {
  temporal <- is_temporal(case$field)
  data <- case_data(expected, full && temporal)
  if (isTRUE(case$one_response_each)) data <- replace(data[1:12, ], "y", 0:1)
  frame <- suppressMessages(despite_errors(model_frame(
    case$formula %||% case_formula, data,
    case[["map"]] %||% case_map(), as_family("poisson"), "id", if (temporal) "t",
    temporal, field_columns(case$field), case$exposure, case$term_prior
  )))
  if (!is.null(case$family)) frame <- case$family$apply(frame)
  if (!is.null(case$adjust)) frame <- case$adjust(frame)
  prior <- prior_normal(0, case_coef_sd)
  with_field_terms(
    c(list(field = case$field, coef_prior = prior, method = "mcmc"), frame)
  )
}

# `n` draws from the prior that share their hyperparameters: a matrix of `parameters` as
# the package reports them, and one of each row's `log_risk`.
draw_case <- function(case, model, n = 1) {
  design <- model$design
  drawn <- case$prior()
  beta <- matrix(stats::rnorm(n * ncol(design$x), 0, case_coef_sd), n)
  log_risk <- tcrossprod(beta, design$x)
  if (!is.null(case$added)) log_risk <- log_risk + case$added(beta, design)
  if (!is.null(drawn$added)) log_risk <- log_risk + drawn$added(beta, model)
  if (!is.null(drawn$errors)) {
    log_risk <- log_risk + tcrossprod(
      beta[, -(1:2), drop = FALSE], drawn$errors[design$area, ]
    )
  }
  colnames(beta) <- colnames(design$x)
  whole <- if (!is.null(drawn$covariance)) {
    rows <- if (nrow(drawn$covariance) == 12) by_area else by_cell
    list(c(case_part(drawn$covariance, rows, in_intercept), list(mean = drawn$mean)))
  }
  for (part in c(whole, drawn$parts)) {
    spectrum <- eigen(part$covariance, symmetric = TRUE)
    root <- t(spectrum$vectors) * sqrt(pmax(spectrum$values, 0))
    effects <- matrix(stats::rnorm(n * nrow(root)), n) %*% root
    if (!is.null(part$mean)) effects <- effects + rep(part$mean, each = n)
    log_risk <- log_risk + tcrossprod(effects, part$design(model))
    fold <- if (is.function(part$fold)) part$fold(model) else part$fold
    for (name in names(fold)) {
      beta[, name] <- beta[, name] + fold[[name]] * rowMeans(effects)
    }
  }
  parameters <- cbind(beta, matrix(rep(as.double(drawn$hyper), each = n), n))
  colnames(parameters) <- c(colnames(design$x), names(drawn$hyper))
  if (!is.null(drawn$watched)) {
    parameters <- cbind(parameters, drawn$watched(model)[rep(1, n), , drop = FALSE])
  }
  list(parameters = parameters, log_risk = unname(log_risk))
}

# Matrix of each draw's log-likelihood in each row that has a response.
case_log_lik <- function(model, log_risk, parameters = NULL) {
  design <- model$design
  rows <- which(!is.na(design$y))
  by_draw <- function(values) rep(values[rows], each = nrow(log_risk))
  linear <- log_risk[, rows, drop = FALSE] + by_draw(design$offset)
  law <- case_law(model, rows, c(linear), by_draw(design$trials), parameters)
  y <- by_draw(design$y)
  upper <- by_draw(design$upper %||% design$y)
  log_lik <- law("d", y, log = TRUE)
  if (any(upper > y)) {
    above <- \(count) law("p", count, lower.tail = FALSE)
    inside <- pmax(law("p", upper) - law("p", y - 1), above(y - 1) - above(upper))
    log_lik <- ifelse(upper > y, log(inside), log_lik)
  }
  zero <- case_zeros(model, rows, parameters)
  if (!is.null(zero)) log_lik <- log(zero * (y == 0) + (1 - zero) * exp(log_lik))
  matrix(log_lik, nrow(log_risk))
}

# The probability of an excess zero for each draw and row, or NULL.
case_zeros <- function(model, rows, parameters) {
  if ("zero_z" %in% colnames(parameters)) {
    c(
      stats::plogis(
        parameters[, "zero_(Intercept)"] + outer(parameters[, "zero_z"], cos(3 * rows))
      )
    )
  }
}

# A function that calls R's d, p or r function of the family.
case_law <- function(model, rows, linear, trials, parameters) {
  theta <- "theta"
  if ("theta[f]" %in% colnames(parameters)) {
    theta <- sprintf("theta[%s]", model$data$sex[rows])
  }
  law <- switch(model$family$name,
    poisson = list("pois", exp(linear)),
    binomial = list("binom", trials, stats::plogis(linear)),
    gaussian = list("norm", linear, sqrt(parameters[, "nu2"])),
    negative_binomial = list("nbinom", size = c(parameters[, theta]), mu = exp(linear))
  )
  function(kind, x, ...) do.call(paste0(kind, law[[1]]), c(list(x), law[-1], list(...)))
}

# The model with responses simulated from one draw of the prior.
with_response <- function(case, model, truth) {
  design <- model$design
  linear <- drop(truth$log_risk) + design$offset
  law <- case_law(model, seq_along(linear), linear, design$trials, truth$parameters)
  y <- law("r", length(linear))
  zero <- case_zeros(model, seq_along(y), truth$parameters)
  if (!is.null(zero)) y[stats::runif(length(y)) < zero] <- 0
  publish_response(case, model, replace(as.double(y), is.na(design$y), NA))
}

publish_response <- function(case, model, y) {
  censor <- case$family$censor
  published <- if (is.null(censor)) list(y = y) else censor(y, model)
  model$design[names(published)] <- published
  model
}
