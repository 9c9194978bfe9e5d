# The working tree beside an earlier commit, built alike, on models that both have.

# Runs in a new process. The smallest bulk ESS per second of each of the `models` that a
# pattern chooses, or for the Laplace engine the fits per second. A fit's own checks are
# left out, since early releases have none, and `checks` measures them.
release_rates <- function(library, seed, models) {
  loadNamespace("lcar", c(library, .libPaths()))
  panel <- lcar::glasgow
  study <- panel[panel$year == 2011, ]
  history <- panel[panel$year %in% 2008:2010, ]
  fit_car <- lcar::fit_car
  if ("check" %in% names(formals(fit_car))) {
    fit_car <- function(...) lcar::fit_car(..., check = FALSE)
  }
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
  vapply(runs[grepl(models, names(runs))], eval, 0, environment())
}

benchmarks$release <- function(settings) {
  libraries <- list(
    now = build_lcar("release", byte_compiled = TRUE),
    before = build_commit(settings$release)
  )
  ratios <- do.call(cbind, lapply(seq_len(settings$rounds), function(round) {
    rates <- lapply(libraries, function(library) {
      callr::r(release_rates, list(library, round, settings$models))
    })
    rates$now / rates$before
  }))
  print(round(cbind(median = apply(ratios, 1, stats::median), ratios), 2))
}
