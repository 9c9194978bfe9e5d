# How the sampler's cost depends on the counts, the cores and the map.

# The Glasgow counts, thinned at random to a mean near 2.
benchmarks$small_counts <- function(settings) {
  need_peer("CARBayes")
  set.seed(1)
  data <- glasgow_study
  data$observed <- stats::rbinom(nrow(data), data$observed, 1 / 40)
  data$expected <- data$expected / 40
  contenders <- list(
    leroux = glasgow_ours(lcar::field_leroux(), data),
    carbayes_leroux = glasgow_theirs(CARBayes::S.CARleroux, data, iterations = 30000),
    bym = glasgow_ours(lcar::field_bym(), data),
    carbayes_bym = glasgow_theirs(CARBayes::S.CARbym, data, iterations = 30000)
  )
  pairs <- list(c("leroux", "carbayes_leroux"), c("bym", "carbayes_bym"))
  compare(contenders, pairs, settings$rounds)
}

benchmarks$cores <- function(settings) {
  on_cores <- function(cores) {
    fit <- function(seed) {
      lcar::fit_car(
        glasgow_formula, glasgow_study, lcar::glasgow_neighbours,
        area = "zone", chains = 2, cores = cores, draws = 20000, seed = seed
      )
    }
    contender(fit, posterior::as_draws_array)
  }
  contenders <- list(two = on_cores(2), one = on_cores(1))
  compare(contenders, list(names(contenders)), settings$rounds)
}

# The Leroux field on a square lattice with simulated counts, as the core reads it.
lattice_spec <- function(side) {
  data <- data.frame(y = stats::rpois(side^2, 80 * exp(stats::rnorm(side^2, 0, 0.2))))
  cell <- matrix(seq_len(side^2), side)
  edges <- cbind(c(cell[-1, ], cell[, -1]), c(cell[-side, ], cell[, -side]))
  frame <- lcar:::model_frame(y ~ 1, data, edges, lcar:::as_family("poisson"), NULL, NULL)
  model <- lcar:::with_field_terms(c(frame, list(field = lcar::field_leroux(0.5))))
  lcar:::add_terms(lcar:::regression_spec(model, lcar::prior_normal()), model)
}

# Nanoseconds per area for the site update and for a whole iteration, beside one
# exponential and one normal draw. The sizes alternate, three times in each round.
benchmarks$sweep <- function(settings) {
  set.seed(1)
  sides <- c(32, 101, 320)
  specs <- lapply(sides, lattice_spec)
  runs <- replicate(
    3 * settings$rounds, mapply(lcar:::cpp_time_parts, specs, ceiling(2e6 / sides^2))
  )
  print(round(cbind(areas = sides^2, t(apply(runs, 1:2, stats::median))), 1))
  for (part in c("site", "iteration")) {
    growth <- apply(10 * runs[part, -1, ] / runs[part, -3, ], 1, stats::median)
    report("%s, for ten times the areas: %s", part, toString(signif(growth, 3)))
  }
}
