# What each of the sampler's special updates gains: the smallest bulk ESS per second with
# it, over that without it. An update that gains under 10% on every model should go.

# Without one of these, some parameter would never move.
essential_updates <- c(
  "coefficients", "sites", "interaction", "hyperparameters", "covariance", "edge_weights",
  "classes", "true_exposure", "dispersion", "zeros"
)

# `model` holds the arguments of fit_car(). Four chains show whether they find one mode.
rate_without <- function(model, update, seed) {
  withr::local_options(lcar.policy = list(off = update))
  seconds <- system.time(fit <- suppressMessages(suppressWarnings(
    do.call(lcar::fit_car, c(model, cores = 1, seed = seed))
  )))[["user.self"]]
  ess <- lcar:::diagnose_fit(fit)$ess_bulk
  list(rate = min(replace(ess, is.na(ess), 0)) / seconds, plan = fit$updates$update)
}

report_gains <- function(models, settings) {
  for (name in grep(settings$models, names(models), value = TRUE)) {
    rounds <- lapply(seq_len(settings$rounds), function(seed) {
      whole <- rate_without(models[[name]], character(), seed)
      special <- setdiff(whole$plan, essential_updates)
      special <- special[grepl(settings$updates, special)]
      # A fit that fails without the update has no effective draws.
      whole$rate / vapply(special, function(off) {
        tryCatch(rate_without(models[[name]], off, seed)$rate, lcar_error = \(error) 0)
      }, 0)
    })
    for (update in names(rounds[[1]])) {
      gains <- vapply(rounds, `[[`, 0, update)
      report(
        "%s, %s: %.2f (%s)", name, update, stats::median(gains), toString(round(gains, 2))
      )
    }
  }
}

# Simulated counts with three levels of risk, which classes or a smooth field can explain.
steps_grid_model <- function() {
  cells <- expand.grid(1:12, 1:12)
  class <- (cells[[1]] > 8 & cells[[2]] > 4) - (cells[[1]] < 5 & cells[[2]] < 8)
  data <- data.frame(y = stats::rpois(144, 200 * exp(1.5 * class)))
  w <- unname(as.matrix(stats::dist(cells)) == 1) + 0
  list(y ~ 1, data, w, lcar::field_clustered(3))
}

# The models of the other benchmarks on Glasgow, and on simulated grids.
benchmarks$updates <- function(settings) {
  set.seed(1)
  glasgow <- function(field, ..., data = glasgow_study, formula = glasgow_formula,
                      draws = 2000) {
    map <- lcar::glasgow_neighbours
    list(formula, data, map, field, ..., area = "zone", draws = draws)
  }
  panel <- function(field, ...) {
    glasgow(field, ..., data = lcar::glasgow, time = "year", draws = 1000)
  }
  leroux <- lcar::field_leroux()
  robust <- lcar::field_robust(lcar::glasgow_zones)
  cells <- lcar::glasgow_grid[lcar::glasgow_grid$year == 2010, ]
  cells$year <- NULL
  within <- lcar::exposure_within(cells, "no2_modelled", "population")
  # Counts a fiftieth of Glasgow's, as a rare disease would have.
  rare <- transform(lcar::glasgow, expected = lcar::glasgow$expected / 50)
  rare$observed <- stats::rbinom(nrow(rare), rare$observed, 1 / 50)
  correlated <- lcar::field_correlated(leroux, "year")
  report_gains(list(
    leroux = glasgow(leroux), bym = glasgow(lcar::field_bym()),
    bym2 = glasgow(lcar::field_bym2()),
    lcar = glasgow(lcar::field_lcar(glasgow_history, "year")),
    negative_binomial = glasgow(leroux, family = lcar::negative_binomial()),
    clustered = glasgow(lcar::field_clustered()), robust = glasgow(robust, draws = 1000),
    within = glasgow(leroux, exposure = within),
    within_bym = glasgow(lcar::field_bym(), exposure = within),
    rare = glasgow(leroux, data = rare[rare$year == 2009, ]),
    rare_bym = glasgow(lcar::field_bym(), data = rare[rare$year == 2009, ]),
    outcomes = glasgow(correlated, data = lcar::glasgow[lcar::glasgow$year > 2009, ]),
    rare_outcomes = glasgow(correlated, data = rare[rare$year > 2009, ]),
    separable = panel(lcar::field_st_bym(TRUE)),
    anova = panel(leroux + lcar::field_trend() + lcar::field_interaction()),
    lasting_ar1 = panel(leroux + lcar::field_st_ar1()),
    steps_grid = c(steps_grid_model(), draws = 1000),
    gaussian_grid = c(gaussian_grid_model(), draws = 2000),
    large_errors = c(large_errors_model(), draws = 2000)
  ), settings)
}

# The same on the real maps of England and of Scotland.
benchmarks$national_updates <- function(settings) {
  island <- "E02006781"
  edges <- read_data(settings, "england_msoa2011_adjacency.csv")
  data <- simulate_nation(edges, island, 4)
  points <- english_points(settings, "msoa")
  edges <- rbind(edges, data.frame(from = island, to = NA))
  msoa <- function(field) {
    formula <- observed ~ offset(log(expected)) + pm10
    list(formula, data[data$year == 4, ], edges, field, area = "zone", draws = 1000)
  }
  england <- england_panel(settings)
  report_gains(list(
    england = list(
      england$formula, england$data, england$neighbours,
      lcar::field_leroux() + lcar::field_trend() + lcar::field_interaction(1),
      area = "zone", time = "year", draws = 500
    ),
    bym2 = msoa(lcar::field_bym2()),
    lcar = msoa(lcar::field_lcar(data[data$year < 4, ], "year")),
    robust = msoa(lcar::field_robust(points)),
    scotland = c(scotland_model(settings), draws = 1000)
  ), settings)
}
