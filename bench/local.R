# The clustered field and within-area exposure.

# The models differ: see docs/performance.md. CARBayes' intercepts depend on the labels,
# so its ESS is taken over the slopes, tau2 and delta.
benchmarks$clustered <- function(settings) {
  need_peer("CARBayes")
  contenders <- list(
    clustered = glasgow_ours(lcar::field_clustered(5)),
    carbayes_localised = glasgow_theirs(
      CARBayes::S.CARlocalised, G = 5, iterations = 50000
    )
  )
  compare(contenders, list(names(contenders)), settings$rounds)
}

# Simulated cells and counts on a 17 x 19 lattice of 323 areas.
benchmarks$cells <- function(settings) {
  set.seed(1)
  w <- unname(as.matrix(stats::dist(expand.grid(1:17, 1:19))) == 1)
  level <- stats::runif(323, 10, 30)
  cells <- data.frame(id = c(1:323, sample(323, 130000 - 323, replace = TRUE)))
  cells$no2 <- stats::rnorm(130000, level[cells$id], sqrt(level[cells$id]))
  cells$people <- stats::rexp(130000)
  risk <- exp(0.0244 * (level - 20) + stats::rnorm(323, 0, 0.1))
  data <- data.frame(id = 1:323, y = stats::rpois(323, 100 * risk), no2 = level)
  seconds <- function(formula, exposure) {
    system.time(lcar::fit_car(
      formula, data, w,
      area = "id", exposure = exposure, draws = 1000, cores = 1, seed = 1
    ))[["elapsed"]]
  }
  runs <- replicate(settings$rounds + 1, c(
    seconds(y ~ 1, lcar::exposure_within(cells, "no2", "people")), seconds(y ~ no2, NULL)
  ))[, -1, drop = FALSE]
  report(
    "130,000 cells %.2f s, one value an area %.2f s, ratio %.2f",
    stats::median(runs[1, ]), stats::median(runs[2, ]),
    stats::median(runs[1, ] / runs[2, ])
  )
}
