# The Leroux model on Glasgow 2009, beside a sparse Stan model. Compiling it is not timed.

benchmarks$stan <- function(settings) {
  source("tools/stan.R")
  model <- compile_stan("bench/leroux.stan")
  w <- glasgow_matrix()
  pairs <- which(w == 1 & upper.tri(w), arr.ind = TRUE)
  data <- list(
    n = nrow(w), p = 4, edges = nrow(pairs), from = pairs[, 1], to = pairs[, 2],
    eigenvalues = eigen(diag(rowSums(w)) - w, only.values = TRUE)$values,
    x = cbind(1, scale(glasgow_study[c("pm10", "jsa", "price")])),
    log_expected = log(glasgow_study$expected), y = glasgow_study$observed
  )
  stan <- contender(
    function(seed) {
      rstan::sampling(
        model, data, c("beta", "tau2", "rho"),
        chains = 1, warmup = 1000, iter = 9000, seed = seed, refresh = 0
      )
    },
    # The intercept is left out: ours is centred, which makes it easier to sample.
    function(fit) {
      as.array(fit)[, , c(sprintf("beta[%d]", 2:4), "tau2", "rho"), drop = FALSE]
    }
  )
  contenders <- list(leroux = glasgow_ours(lcar::field_leroux()), stan = stan)
  compare(contenders, list(names(contenders)), settings$rounds)
}
