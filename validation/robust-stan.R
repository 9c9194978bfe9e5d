# field_robust() on Glasgow 2011, beside Stan's fit of the same model. Only the surface's
# covariances come from lcar; the tests check those against dense matrices.
#
# Usage: Rscript validation/robust-stan.R [--draws=4000]

source("tools/setup.R")
source("tools/arguments.R")
source("tools/stan.R")
install_needs(c(sf = "0.0"))
library(lcar)

settings <- read_arguments(list(draws = 4000), "glasgow")
data <- glasgow[glasgow$year == 2011, ]
fit <- fit_car(
  observed ~ offset(log(expected)) + pm10 + jsa, data, glasgow_neighbours,
  field_robust(glasgow_zones),
  area = "zone", draws = 10000, cores = 2, seed = 1
)
data <- data[match(fit$graph$ids, data$zone), ]
n <- nrow(data)

pairs <- cbind(fit$graph$from, fit$graph$to)
w <- matrix(0, n, n)
w[rbind(pairs, pairs[, 2:1])] <- 1
spectrum <- eigen(diag(rowSums(w)) - w, symmetric = TRUE)
flat <- spectrum$values < 1e-9
root <- sweep(spectrum$vectors[, !flat], 2, sqrt(spectrum$values[!flat]), `/`)
means <- tcrossprod(spectrum$vectors[, flat])
means <- means[!duplicated(means > 1e-9), , drop = FALSE]

patterns <- lcar:::surface_patterns(lcar:::area_points(fit, glasgow_zones, ""))
size <- ncol(patterns$basis)
precisions <- array(patterns$precisions, c(size, size, length(patterns$values)))
surfaces <- apply(precisions, 3, simplify = FALSE, function(precision) {
  svd(patterns$basis %*% backsolve(chol(precision), diag(size)))
})

model <- compile_stan("validation/robust.stan")
covariates <- scale(data[c("pm10", "jsa")])
stan <- rstan::sampling(
  model,
  list(
    n = n, p = 3, y = data$observed, log_expected = log(data$expected),
    x = cbind(1, covariates), edges = nrow(pairs), from = pairs[, 1], to = pairs[, 2],
    exponent = rowSums((root[pairs[, 1], ] - root[pairs[, 2], ])^2),
    components = nrow(means), component_means = means, ranges = length(surfaces),
    patterns = size, values = patterns$values,
    vectors = lapply(surfaces, \(one) t(one$u)),
    variances = lapply(surfaces, \(one) one$d^2), rate = -log(0.05) / 3
  ),
  c("beta", "tau", "sigma", "tau_surface", "range"),
  chains = 2, cores = 2, warmup = 700, iter = 700 + settings$draws, seed = 1, refresh = 0
)

# Both as the coefficients, the three SDs and the logarithm of the range.
ours <- unclass(fit$draws)[, , -1]
ours[, , 3:5] <- sqrt(ours[, , 3:5])
theirs <- as.array(stan)[, , 2:7]
theirs[, , 1:2] <- sweep(theirs[, , 1:2], 3, attr(covariates, "scaled:scale"), `/`)
describe <- function(draws) {
  draws[, , 6] <- log(draws[, , 6])
  list(
    mean = apply(draws, 3, mean), sd = apply(draws, 3, stats::sd),
    error = apply(draws, 3, posterior::mcse_mean)
  )
}
a <- describe(ours)
b <- describe(theirs)
print(digits = 3, data.frame(
  lcar = a$mean, stan = b$mean, lcar_sd = a$sd, stan_sd = b$sd,
  gap_in_sd = (a$mean - b$mean) / b$sd,
  z = (a$mean - b$mean) / sqrt(a$error^2 + b$error^2),
  row.names = c("pm10", "jsa", "tau", "sigma", "tau_surface", "log range")
))
cat("Divergent transitions:", rstan::get_num_divergent(stan), "\n")
