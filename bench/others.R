# The intrinsic field on Glasgow 2009: the sampler beside nimble's, and the Laplace engine
# beside mgcv's bam().

# BUGS code, which nimble reads as text.
nimble_code <- "{
  phi[1:n] ~ dcar_normal(
    adj[1:links], weights[1:links], num[1:n], precision, zero_mean = 1
  )
  precision ~ dgamma(1, 0.01)
  for (k in 1:4) beta[k] ~ dnorm(0, var = 1000)
  for (i in 1:n) y[i] ~ dpois(e[i] * exp(inprod(x[i, 1:4], beta[1:4]) + phi[i]))
}"

# Its default samplers. Compiling them is not timed.
benchmarks$nimble <- function(settings) {
  peer_library()
  install_needs(c(nimble = "0.0"))
  suppressPackageStartupMessages(library(nimble))
  nimble::nimbleOptions(verbose = FALSE)
  map <- spdep::nb2WB(lcar::glasgow_neighbours)
  n <- nrow(glasgow_study)
  constants <- c(map, list(
    n = n, links = length(map$adj), e = glasgow_study$expected,
    x = cbind(1, scale(glasgow_study[c("pm10", "jsa", "price")]))
  ))
  model <- nimble::nimbleModel(
    str2lang(nimble_code), constants, list(y = glasgow_study$observed),
    list(phi = numeric(n), beta = numeric(4), precision = 10)
  )
  chain <- nimble::compileNimble(model, nimble::buildMCMC(model, print = FALSE))[[2]]
  theirs <- contender(
    \(seed) nimble::runMCMC(chain, 22000, 2000, setSeed = seed, progressBar = FALSE),
    posterior::as_draws_array
  )
  contenders <- list(iar = glasgow_ours(lcar::field_iar()), nimble = theirs)
  compare(contenders, list(names(contenders)), settings$rounds)
}

# Neither has an ESS, so whole fits are timed. bam() gives the variance one value.
benchmarks$bam <- function(settings) {
  ids <- attr(lcar::glasgow_neighbours, "region.id")
  data <- transform(glasgow_study, zone = factor(glasgow_study$zone, ids))
  formula <- stats::update(
    glasgow_formula, . ~ . + s(zone, bs = "mrf", xt = list(nb = neighbours))
  )
  environment(formula) <- list2env(
    list(neighbours = stats::setNames(unclass(lcar::glasgow_neighbours), ids))
  )
  fits <- list(
    bam = \() mgcv::bam(formula, stats::poisson(), data, discrete = TRUE),
    laplace = function() {
      lcar::fit_car(
        glasgow_formula, glasgow_study, lcar::glasgow_neighbours, lcar::field_iar(),
        area = "zone", method = "laplace", cores = 1
      )
    }
  )
  for (name in names(fits)) {
    fit <- fits[[name]]()
    report(
      "%s: pm10 %.4f (%.4f)", name, stats::coef(fit)[["pm10"]],
      sqrt(stats::vcov(fit)["pm10", "pm10"])
    )
  }
  compare_seconds(fits, list(names(fits)), settings$rounds)
}
