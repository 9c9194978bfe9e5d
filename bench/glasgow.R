# The spatial fields on Glasgow 2009, beside CARBayes and beside each other.

glasgow_formula <- observed ~ offset(log(expected)) + pm10 + jsa + price
glasgow_study <- lcar::glasgow[lcar::glasgow$year == 2009, ]
glasgow_history <- lcar::glasgow[lcar::glasgow$year %in% 2007:2008, ]

glasgow_matrix <- function() {
  unname(spdep::nb2mat(lcar::glasgow_neighbours, style = "B"))
}

glasgow_ours <- function(field, data = glasgow_study, ...) {
  lcar_contender(
    glasgow_formula, data, lcar::glasgow_neighbours, field, area = "zone", ...
  )
}

glasgow_theirs <- function(fit, data = glasgow_study, ...) {
  carbayes_contender(fit, glasgow_formula, data = data, W = glasgow_matrix(), ...)
}

benchmarks$leroux <- function(settings) {
  need_peer("CARBayes")
  contenders <- list(
    leroux = glasgow_ours(lcar::field_leroux()),
    carbayes = glasgow_theirs(CARBayes::S.CARleroux, iterations = 20000, thin = 2)
  )
  compare(contenders, list(names(contenders)), settings$rounds)
}

benchmarks$shares <- function(settings) {
  contenders <- list(
    leroux = glasgow_ours(lcar::field_leroux()),
    bym = glasgow_ours(lcar::field_bym()), bym2 = glasgow_ours(lcar::field_bym2()),
    negative_binomial = glasgow_ours(
      lcar::field_leroux(), family = lcar::negative_binomial()
    )
  )
  compare(contenders, lapply(names(contenders)[-1], c, "leroux"), settings$rounds)
}

benchmarks$spatial <- function(settings) {
  need_peer("CARBayes")
  contenders <- list(
    iar = glasgow_ours(lcar::field_iar()),
    carbayes_iar = glasgow_theirs(CARBayes::S.CARleroux, rho = 1, iterations = 20000),
    bym = glasgow_ours(lcar::field_bym()),
    lcar = glasgow_ours(lcar::field_lcar(glasgow_history, "year")),
    carbayes_bym = glasgow_theirs(CARBayes::S.CARbym, iterations = 60000)
  )
  pairs <- list(
    c("iar", "carbayes_iar"), c("bym", "carbayes_bym"), c("lcar", "carbayes_bym")
  )
  compare(contenders, pairs, settings$rounds)
}

benchmarks$elicitation <- function(settings) {
  seconds <- median_seconds(function() {
    lcar::elicit_edges(
      glasgow_formula, glasgow_study, lcar::glasgow_neighbours, glasgow_history,
      area = "zone", period = "year"
    )
  }, 11)
  report("Elicitation on Glasgow: %.3f s", seconds)
}

# ngspatial's prior on the precision is gamma with shape 0.5 and scale 2000.
benchmarks$orthogonal <- function(settings) {
  need_peer("ngspatial")
  theirs <- contender(
    function(seed) {
      set.seed(seed)
      # Its glm() call finds the offset only as a column of that name.
      data <- cbind(glasgow_study, offset = log(glasgow_study$expected))
      ngspatial::sparse.sglmm(
        observed ~ pm10 + jsa + price, stats::poisson, data,
        offset = offset, A = glasgow_matrix(), method = "RSR", attractive = 50,
        minit = 102000, maxit = 102000
      )
    },
    function(fit) {
      draws <- cbind(fit$beta.sample, 1 / fit$tau.s.sample)
      posterior::as_draws_array(unname(draws[-(1:2000), ]))
    }
  )
  ours <- glasgow_ours(lcar::field_orthogonal(50, lcar::prior_inv_gamma(0.5, 1 / 2000)))
  contenders <- list(orthogonal = ours, ngspatial = theirs)
  compare(contenders, list(names(contenders)), settings$rounds, answers = TRUE)
}
