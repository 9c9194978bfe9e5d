# Small fusion problems, and their posterior by dense algebra.

fusion_formulas <- list(
  log(no2) ~ log(no2_modelled) + site_type,
  log(pm10) ~ log(pm10_modelled) + temperature
)

quick_fusion <- function(formulas = fusion_formulas, data = lcar::glasgow_monitors,
                         chains = 2, draws = 100, seed = 1, ...) {
  despite_errors(fit_fusion(
    formulas, data, "site", "year",
    chains = chains, warmup = 50, draws = draws, seed = seed, ...
  ))
}

toy_formulas <- list(a = a ~ x, b = b ~ 1, c = c ~ kerb)

toy_priors <- function(pollutants) {
  fusion_priors(
    tau2 = prior_inv_gamma(4, 1), delta2 = prior_pc(1.5, 0.05), df = pollutants + 2,
    scale = 2, level = prior_normal(-0.5, 0.5)
  )
}

# Zero marks a reading to simulate. With four years, the third has no rows and the first
# no kerbside site.
toy_monitors <- function(years = c(1, 2, 4), sites = 5) {
  data <- expand.grid(site = seq_len(sites), year = years)
  k <- seq_len(nrow(data))
  data$x <- sin(k)
  data$kerb <- data$site <= 2 & data$year > 1
  data$a <- ifelse(k %% 4 == 0, NA, 0)
  data$b <- ifelse(k %% 3 == 0, NA, 0)
  data$c <- ifelse(k %% 5 == 3, NA, 0)
  data
}

toy_model <- function(pollutants, data = toy_monitors()) {
  model <- suppressMessages(fusion_frame(toy_formulas[pollutants], data, "site", "year"))
  model$coef_prior <- prior_normal(0.5, 1)
  model$variance_priors <- toy_priors(length(pollutants))
  model
}

# The first two sites are close, and the third is in the same place as the last.
toy_lasting <- function(pollutants, data = toy_monitors(sites = 6)) {
  data$easting <- c(0, 0.5, 3, 1, 6, 3)[data$site]
  data$northing <- c(0, 0, 2, 5, 4, 2)[data$site]
  model <- toy_model(pollutants, data)
  model$places <- fusion_places(model, data, NULL)
  model$variance_priors$lasting <- prior_pc(2, 0.05)
  model
}

# The lasting effects' parameters from their prior, as `values` in the order of the draws;
# and the `covariance` of the effects, by pollutant, at the sites and any further points.
draw_toy_lasting <- function(model, further = NULL) {
  size <- length(model$pollutants)
  # The correlations of a Wishart matrix with one more degree of freedom are uniform.
  parts <- replicate(2, simplify = FALSE, {
    correlation <- stats::cov2cor(matrix(stats::rWishart(1, size + 1, diag(size)), size))
    correlation * tcrossprod(stats::rexp(size, -log(0.05) / 2))
  })
  range <- sample(model$places$ranges, 1)
  distance <- unname(as.matrix(stats::dist(rbind(model$places$points, further))))
  list(
    values = c(unlist(lapply(parts, function(part) {
      c(diag(part), stats::cov2cor(part)[lower.tri(part)])
    })), range),
    covariance = kronecker(parts[[1]], exp(-distance / range)) +
      kronecker(parts[[2]], diag(nrow(distance)))
  )
}

# A draw from toy_priors(), with the variances of each period in `sigma`.
draw_toy_variances <- function(pollutants, periods) {
  wishart <- stats::rWishart(1, pollutants + 2, diag(1 / 2, pollutants))
  delta2 <- stats::rexp(1, -log(0.05) / 1.5)^2
  steps <- c(stats::rnorm(1, -0.5, 0.5), stats::rnorm(periods - 1, 0, sqrt(delta2)))
  list(
    sigma = lapply(exp(cumsum(steps)), `*`, solve(matrix(wishart, pollutants))),
    tau2 = 1 / stats::rgamma(1, 4, 1), kappa = stats::runif(1), delta2 = delta2
  )
}

toy_variance_values <- function(theta) {
  correlation <- stats::cov2cor(theta$sigma[[1]])
  c(
    unlist(lapply(theta$sigma, diag)), correlation[lower.tri(correlation)],
    if (length(theta$sigma) > 1) c(theta$tau2, theta$kappa, theta$delta2)
  )
}

# The readings `y` in one vector, with their `row`, `pollutant`, `period`, and design `x`
# for the coefficients as the draws order them.
stack_readings <- function(model) {
  y <- bind_designs(model$pollutants, "y")
  read <- which(!is.na(y), arr.ind = TRUE)
  period <- model$period[read[, 1]]
  owner <- fusion_shape(model)$owner
  columns <- length(model$periods) + (length(model$periods) > 1)
  x <- bind_designs(model$pollutants, "x")[read[, 1], rep(seq_along(owner), columns)]
  own <- outer(read[, 2], rep(owner, columns), `==`) &
    outer(period, rep(seq_len(columns), each = length(owner)), `==`)
  list(
    y = y[read], x = ifelse(own, x, 0), row = read[, 1], pollutant = read[, 2],
    period = period, size = length(owner)
  )
}

# The covariances of the coefficients and of the residuals, from equations 1 and 2.
dense_covariances <- function(stacked, theta) {
  periods <- seq_along(theta$sigma)
  lags <- outer(periods, periods, `-`)
  carry <- rbind(ifelse(lags >= 0, theta$kappa^abs(lags), 0), 0)
  in_time <- if (length(periods) > 1) 1 + theta$tau2 * tcrossprod(carry) else matrix(1)
  pairs <- which(outer(stacked$row, stacked$row, `==`), arr.ind = TRUE)
  sigma <- array(unlist(theta$sigma), c(dim(theta$sigma[[1]]), length(periods)))
  noise <- diag(length(stacked$y))
  noise[pairs] <- sigma[cbind(
    stacked$pollutant[pairs[, 1]], stacked$pollutant[pairs[, 2]],
    stacked$period[pairs[, 1]]
  )]
  list(prior = kronecker(in_time, diag(stacked$size)), noise = noise)
}

# Given `theta`: the `log_lik`, the coefficients' `mean` and `variance`, and each
# reading's held-out `error` and `sd`.
dense_fusion <- function(stacked, theta) {
  parts <- dense_covariances(stacked, theta)
  cross <- tcrossprod(parts$prior, stacked$x)
  root <- chol(stacked$x %*% cross + parts$noise)
  precision <- chol2inv(root)
  centred <- stacked$y - 0.5 * rowSums(stacked$x)
  score <- drop(precision %*% centred)
  list(
    log_lik = -sum(log(diag(root))) - sum(centred * score) / 2,
    mean = 0.5 + drop(cross %*% score),
    variance = diag(parts$prior) - rowSums(cross %*% precision * cross),
    error = -score / diag(precision), sd = 1 / sqrt(diag(precision))
  )
}

# Coefficients `beta` and readings `y`, given `theta`.
draw_toy_readings <- function(stacked, theta) {
  draw <- function(covariance) drop(stats::rnorm(nrow(covariance)) %*% chol(covariance))
  parts <- dense_covariances(stacked, theta)
  beta <- 0.5 + draw(parts$prior)
  list(beta = beta, y = drop(stacked$x %*% beta) + draw(parts$noise))
}

# A toy fit whose every draw is `values`.
fixed_fusion <- function(model, values, draws = 2) {
  names <- fusion_spec(model)$names
  parameters <- array(rep(values, each = draws), c(draws, 1, length(names)))
  dimnames(parameters) <- list(NULL, NULL, names)
  new_fusion(model, sampling_settings(1, 0, NULL, 1, 1, 1), list(parameters = parameters))
}
