# The measure of speed: the smallest bulk ESS per second of a whole call, on one core.

# A contender is a function `fit(seed)`, which is timed, and a function that takes its
# result to a draws array of the coefficients and hyperparameters.
contender <- function(fit, draws) {
  list(fit = fit, draws = draws)
}

lcar_contender <- function(..., draws = 20000) {
  contender(
    function(seed) {
      lcar::fit_car(..., chains = 1, cores = 1, draws = draws, seed = seed, check = FALSE)
    },
    posterior::as_draws_array
  )
}

# `fit` is a function of CARBayes or CARBayesST. Fixed parameters come back as NA.
carbayes_contender <- function(fit, ..., iterations, thin = 10) {
  kept <- c("beta", "alpha", "tau2", "sigma2", "rho", "delta")
  contender(
    function(seed) {
      set.seed(seed)
      fit(
        ...,
        family = "poisson", burnin = 2000, n.sample = 2000 + iterations, thin = thin,
        verbose = FALSE
      )
    },
    function(result) {
      samples <- result$samples[intersect(kept, names(result$samples))]
      # In CARBayesST, `delta` holds random effects.
      if (NCOL(samples$delta) > 1) samples$delta <- NULL
      draws <- do.call(cbind, samples)
      posterior::as_draws_array(unname(draws[, !is.na(draws[1, ])]))
    }
  )
}

measure <- function(contender, seed, answers) {
  seconds <- system.time(result <- contender$fit(seed))[["elapsed"]]
  draws <- contender$draws(result)
  if (answers && seed == 1) {
    report(
      "%s", toString(sprintf("%.4f (%.4f)", apply(draws, 3, mean), apply(draws, 3, sd)))
    )
  }
  ess <- min(suppressWarnings(apply(draws, 3, posterior::ess_bulk)))
  c(seconds = seconds, ess = ess, rate = ess / seconds)
}

# Runs the contenders in turn, `rounds` times over. Each of `pairs` names one of ours and
# the peer it is compared with; the ratio is the median over the rounds. If `answers`,
# each contender's posterior means and SDs are printed too.
compare <- function(contenders, pairs, rounds, answers = FALSE) {
  runs <- simplify2array(lapply(seq_len(rounds), function(round) {
    vapply(contenders, measure, numeric(3), seed = round, answers = answers)
  }))
  print(signif(t(apply(runs, 1:2, stats::median)), 3))
  report_ratios(
    matrix(runs["rate", , ], ncol = rounds, dimnames = list(names(contenders))), pairs
  )
}

# The same for the seconds that each of some functions takes.
compare_seconds <- function(runs, pairs, rounds) {
  seconds <- replicate(rounds, vapply(runs, \(run) system.time(run())[["elapsed"]], 0))
  print(apply(seconds, 1, stats::median))
  report_ratios(seconds, pairs)
}

# `values` has a named row for each contender, and a column for each round.
report_ratios <- function(values, pairs) {
  for (pair in pairs) {
    ratios <- values[pair[1], ] / values[pair[2], ]
    report(
      "%s / %s: %.4g (%s)", pair[1], pair[2], stats::median(ratios),
      toString(signif(ratios, 3))
    )
  }
}

report <- function(...) {
  writeLines(sprintf(...))
}

median_seconds <- function(run, rounds) {
  stats::median(replicate(rounds, system.time(run())[["elapsed"]]))
}

# Runs `work(...)` in a new R process, and reports its time and that process's peak memory
# (on Linux). `work` returns a line to add to the report. The seconds are returned.
report_alone <- function(label, work, ...) {
  result <- callr::r(function(work, ...) {
    loadNamespace("lcar")
    seconds <- system.time(note <- work(...))[["elapsed"]]
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
    peak <- as.double(gsub("\\D", "", grep("^VmHWM", status, value = TRUE)))
    list(seconds = seconds, megabytes = c(peak / 1024, NA)[1], note = note)
  }, list(work, ...))
  report("%s: %.2f s, %.0f MB; %s", label, result$seconds, result$megabytes, result$note)
  invisible(result$seconds)
}
