# The working tree beside an earlier commit, built alike, on models that both have.

# Runs in a process of its own, and leaves there `rate_of(model, seed)`: the smallest bulk
# ESS per second, or for the Laplace engine the fits per second. It returns the models'
# names. A fit's own checks are left out, since early releases have none.
define_rates <- function(library) {
  loadNamespace("lcar", c(library, .libPaths()))
  panel <- lcar::glasgow
  study <- panel[panel$year == 2011, ]
  history <- panel[panel$year %in% 2008:2010, ]
  fit_car <- lcar::fit_car
  if ("check" %in% names(formals(fit_car))) {
    fit_car <- function(...) lcar::fit_car(..., check = FALSE)
  }
  seed <- 1
  rate <- function(field, draws = 20000, data = study, ...) {
    seconds <- system.time(fit <- fit_car(
      stats::as.formula("observed ~ offset(log(expected)) + pm10 + jsa"), data,
      lcar::glasgow_neighbours, field, ...,
      area = "zone", time = "year", chains = 1, cores = 1, draws = draws, seed = seed
    ))[["elapsed"]]
    ess <- suppressWarnings(apply(fit$draws, 3, posterior::ess_bulk))
    (if (fit$method == "mcmc") min(ess) else 1) / seconds
  }
  rate(lcar::field_orthogonal(), 100) # Loads what the first fit would otherwise pay for.
  cells <- study[rep(seq_len(nrow(study)), 5), c("zone", "price")]
  cells$price <- cells$price + 0.2 * sin(seq_len(nrow(cells)))
  runs <- alist(
    leroux = rate(lcar::field_leroux()), iar = rate(lcar::field_iar()),
    bym = rate(lcar::field_bym(), 40000), bym2 = rate(lcar::field_bym2(), 40000),
    lcar = rate(lcar::field_lcar(history, "year")),
    orthogonal = rate(lcar::field_orthogonal()),
    clustered = rate(lcar::field_clustered()),
    negative_binomial = rate(lcar::field_leroux(), family = lcar::negative_binomial()),
    within = rate(lcar::field_leroux(), exposure = lcar::exposure_within(cells, "price")),
    ar1 = rate(lcar::field_st_ar1(), 10000, panel),
    separable = rate(lcar::field_st_bym(TRUE), 20000, panel),
    adaptive_laplace = rate(lcar::field_st_adaptive(), 4000, panel)
  )
  assign("rate_of", envir = globalenv(), function(model, round) {
    seed <<- round
    eval(runs[[model]])
  })
  names(runs)
}

# The libraries of the working tree and of the earlier commit.
both_builds <- function(settings) {
  list(
    now = build_lcar("release", byte_compiled = TRUE),
    before = build_commit(settings$release)
  )
}

# A shared machine's speed can change by half within seconds. So the two fits of a pair
# follow each other at once, and take turns to go first.
benchmarks$release <- function(settings) {
  libraries <- both_builds(settings)
  sessions <- lapply(libraries, function(library) callr::r_session$new())
  on.exit(for (session in sessions) session$close())
  for (side in names(sessions)) {
    models <- sessions[[side]]$run(define_rates, list(libraries[[side]]))
  }
  ratio <- function(round, model) {
    rates <- lapply(sessions[if (round %% 2 == 1) 1:2 else 2:1], function(session) {
      session$run(\(...) get("rate_of")(...), list(model, round))
    })
    rates$now / rates$before
  }
  for (model in grep(settings$models, models, value = TRUE)) {
    ratios <- vapply(seq_len(settings$rounds), ratio, 0, model)
    report(
      "%s: %.2f (%.2f to %.2f)", model, stats::median(ratios), min(ratios), max(ratios)
    )
  }
}

# The default AR(1) fit of Scotland's prescriptions, in processor time. Allow ten minutes
# a round.
benchmarks$scotland_ar1 <- function(settings) {
  libraries <- both_builds(settings)
  fit_once <- function(library, arguments, seed) {
    loadNamespace("lcar", c(library, .libPaths()))
    arguments[c("field", "seed", "cores")] <- list(lcar::field_st_ar1(), seed, 1)
    times <- system.time(fit <- do.call(lcar::fit_car, arguments, quote = TRUE))
    c(seconds = sum(times[1:2]), draws = nrow(fit$draws), summary(fit)["converged"])
  }
  arguments <- scottish_practices(settings)$arguments
  environment(arguments$formula) <- globalenv()
  seconds <- vapply(seq_len(settings$rounds), function(seed) {
    vapply(libraries, function(library) {
      run <- callr::r(fit_once, list(library, arguments, seed))
      report("%.1f s, %d draws, converged %s", run$seconds, run$draws, run$converged)
      run$seconds
    }, 0)
  }, numeric(2))
  report_ratios(seconds, list(names(libraries)))
}
