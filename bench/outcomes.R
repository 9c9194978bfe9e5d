# Several diseases, excess zeros, dissimilarity and AR(2), each against its peer.

source("tools/peer-models.R")

compare_pair <- function(name, iterations, draws) {
  function(settings) {
    pair <- peer_pairs()[[name]]
    contenders <- list(
      lcar = do.call(lcar_contender, c(pair$ours, draws = draws)),
      peer = contender(
        function(seed) fit_theirs(pair, iterations, 2000, seed),
        function(result) posterior::as_draws_array(unname(pair$read(result$samples)))
      )
    )
    compare(contenders, list(names(contenders)), settings$rounds)
  }
}

benchmarks <- c(benchmarks, list(
  zeros = compare_pair("zeros", 20000, 20000),
  binary = compare_pair("binary", 10000, 10000),
  dissimilarity = compare_pair("dissimilarity", 10000, 10000),
  ar2 = compare_pair("ar2", 20000, 10000),
  outcomes = compare_pair("outcomes", 10000, 10000),
  outcomes_ar1 = compare_pair("outcomes_ar1", 10000, 5000)
))

# Three years of simulated counts stand in for three diseases.
benchmarks$msoa_outcomes <- function(settings) {
  run_nation(
    settings, "england_msoa2011_adjacency.csv", "E02006781", "outcomes", years = 3
  )
}
