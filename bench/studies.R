# Default fits of the recommended models beside simpler ones, in processor time.

# A row for each of the `fits`, which are functions of a seed, and a column for each
# round.
default_seconds <- function(fits, settings) {
  do.call(cbind, lapply(seq_len(settings$rounds), function(seed) {
    vapply(names(fits), function(name) {
      fit <- NULL
      seconds <- processor_seconds(fit <- suppressMessages(fits[[name]](seed)))
      report(
        "%s, seed %d: %.2f s, %d draws a chain, converged %s", name, seed, seconds,
        fit$sampling$draws, summary(fit)$converged
      )
      seconds
    }, 0)
  }))
}

# --models chooses among the `pairs` of their names.
compare_defaults <- function(fits, pairs, settings) {
  pairs <- Filter(function(pair) grepl(settings$models, pair[1]), pairs)
  report_ratios(default_seconds(fits[unique(unlist(pairs))], settings), pairs)
}

default_fit <- function(study, field, ...) {
  function(seed) fit_study(study, field, ..., seed = seed, cores = 1)
}

# One period: the robust field, and the negative binomial.
one_period_fits <- function(study) {
  robust <- lcar::field_robust(study$points)
  list(
    leroux = default_fit(study, lcar::field_leroux()),
    bym2 = default_fit(study, lcar::field_bym2()), robust = default_fit(study, robust),
    nb_bym2 = default_fit(study, lcar::field_bym2(), family = lcar::negative_binomial()),
    nb_robust = default_fit(study, robust, family = lcar::negative_binomial())
  )
}

negative_binomial_pairs <- list(c("nb_bym2", "bym2"), c("nb_robust", "robust"))

benchmarks$city_defaults <- function(settings) {
  fits <- one_period_fits(glasgow_real_study(glasgow_study))
  suppressWarnings(fits$leroux(1)) # A process's first fit loads other packages.
  compare_defaults(
    fits, c(list(c("robust", "leroux")), negative_binomial_pairs), settings
  )
}

benchmarks$national_defaults <- function(settings) {
  fits <- one_period_fits(english_deaths(settings))
  compare_defaults(fits, c(list(c("robust", "bym2")), negative_binomial_pairs), settings)
}

benchmarks$monthly_defaults <- function(settings) {
  study <- english_deaths(settings, monthly = TRUE)
  type_1 <- lcar::field_bym2() + lcar::field_trend() + lcar::field_interaction()
  fits <- list(
    robust = default_fit(study, lcar::field_st_robust(study$points)),
    type_1 = default_fit(study, type_1)
  )
  compare_defaults(fits, list(names(fits)), settings)
}

# The size of a default fit of the English panel, as saveRDS() writes it.
benchmarks$saved <- function(settings) {
  study <- english_panel(settings)
  type_4 <- lcar::field_leroux() + lcar::field_trend() + lcar::field_interaction(4)
  file <- withr::local_tempfile()
  for (field in list(type_4, lcar::field_st_robust(study$points))) {
    fit <- fit_study(study, field, seed = 1)
    saveRDS(fit, file)
    report(
      "%s: %.0f MB in memory, %.0f MB saved", field$label, utils::object.size(fit) / 1e6,
      file.size(file) / 1e6
    )
  }
}

# Posteriors whose hyperparameters the effects pin, with simulated counts: a seasonal
# autoregression, and 0.3 cases an area on England's two graphs.
benchmarks$pinned_defaults <- function(settings) {
  rare <- function(name) {
    edges <- read_data(settings, sprintf("england_%s2011_adjacency.csv", name))
    data <- data.frame(id = unique(unlist(edges)))
    data$x <- stats::rnorm(nrow(data))
    noise <- stats::rnorm(nrow(data), 0, 0.2)
    data$y <- stats::rpois(nrow(data), 0.3 * exp(0.1 * data$x + noise))
    real_study(y ~ x, data, edges, data["id"], "x")
  }
  seasonal <- function() {
    cell <- matrix(1:49, 7)
    data <- expand.grid(id = c(cell), month = 1:120)
    data$x <- stats::rnorm(nrow(data))
    lasting <- 0.2 * (sin(row(cell) / 2) + cos(col(cell) / 2.5))
    risk <- 0.1 * data$x + lasting[data$id] + 0.3 * sin(2 * pi * data$month / 12)
    data$y <- stats::rpois(nrow(data), 10 * exp(risk))
    edges <- cbind(c(cell[-1, ], cell[, -1]), c(cell[-7, ], cell[, -7]))
    real_study(y ~ x, data, edges, data["id"], "x", "month")
  }
  set.seed(1)
  fits <- list(
    seasonal = default_fit(seasonal(), lcar::field_st_ar1()),
    msoa = default_fit(rare("msoa"), lcar::field_leroux()),
    lsoa = default_fit(rare("lsoa"), lcar::field_leroux())
  )
  default_seconds(fits[grepl(settings$models, names(fits))], settings)
}
