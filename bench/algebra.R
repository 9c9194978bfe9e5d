# The linear algebra beside CHOLMOD's, how the Laplace engine scales, and results beside
# their fit.

# The precisions of England's two maps, and its districts over 16 years.
real_precisions <- function(settings) {
  leroux <- function(name) {
    edges <- read_data(settings, sprintf("england_%s_adjacency.csv", name))
    ends <- matrix(as.integer(factor(unlist(edges))), ncol = 2)
    links <- Matrix::sparseMatrix(c(ends), c(ends[, 2:1]), x = 1)
    Matrix::Diagonal(x = 0.5 + Matrix::rowSums(links)) - links
  }
  in_time <- stats::toeplitz(c(1.64, -0.8, numeric(14)))
  list(
    msoa = leroux("msoa2011"), lsoa = leroux("lsoa2011"),
    panel = Matrix::kronecker(Matrix::Matrix(in_time, sparse = TRUE), leroux("lad"))
  )
}

# One numeric factorisation, after the pattern has been analysed. CHOLMOD's supernodal
# method uses R's BLAS.
benchmarks$cholesky <- function(settings) {
  precisions <- real_precisions(settings)
  for (name in names(precisions)) {
    precision <- Matrix::forceSymmetric(precisions[[name]])
    links <- Matrix::mat2triplet(Matrix::triu(precisions[[name]], 1))
    graph <- list(size = nrow(precision), from = links$i, to = links$j)
    theirs <- function(super) {
      factor <- Matrix::Cholesky(precision, super = super)
      processor_seconds(for (k in 1:20) Matrix::update(factor, precision)) / 20
    }
    seconds <- replicate(settings$rounds, c(
      ours = lcar:::cpp_time_factor(graph, Matrix::diag(precision), links$x, 20),
      simplicial = theirs(FALSE), supernodal = theirs(TRUE)
    ))
    report("%s: %.2f ms", name, 1000 * stats::median(seconds["ours", ]))
    report_ratios(seconds, list(c("simplicial", "ours"), c("supernodal", "ours")))
  }
}

# Ten times the periods of an AR(1) field, and the areas of a type 4 interaction, with
# simulated counts on a lattice.
benchmarks$laplace_scaling <- function(settings) {
  seconds_of <- function(side, periods, expected, field, seed) {
    set.seed(seed)
    cell <- matrix(seq_len(side^2), side)
    edges <- cbind(c(cell[-1, ], cell[, -1]), c(cell[-side, ], cell[, -side]))
    data <- expand.grid(id = c(cell), t = seq_len(periods))
    data$x <- stats::rnorm(nrow(data))
    lasting <- 0.2 * sin(row(cell) / 2) * cos(col(cell) / 3) + stats::rnorm(cell, 0, 0.05)
    data$y <- stats::rpois(nrow(data), expected * exp(0.1 * data$x + lasting[data$id]))
    processor_seconds(lcar::fit_car(
      y ~ x, data, edges, field, area = "id", time = "t", method = "laplace", seed = seed,
      check = FALSE
    ))
  }
  type_4 <- lcar::field_leroux() + lcar::field_trend() + lcar::field_interaction(4)
  seconds <- vapply(seq_len(settings$rounds), function(seed) {
    c(
      periods_4 = seconds_of(7, 4, 5, lcar::field_st_ar1(), seed),
      periods_40 = seconds_of(7, 40, 5, lcar::field_st_ar1(), seed),
      areas_49 = seconds_of(7, 5, 50, type_4, seed),
      areas_484 = seconds_of(22, 5, 50, type_4, seed)
    )
  }, numeric(4))
  print(seconds)
  report_ratios(seconds, list(c("periods_40", "periods_4"), c("areas_484", "areas_49")))
}

# On Glasgow, and on England's small areas.
benchmarks$results <- function(settings) {
  for (study in list(glasgow_real_study(glasgow_study), english_deaths(settings))) {
    seconds <- vapply(seq_len(settings$rounds), function(seed) {
      fit <- NULL
      c(
        fit = processor_seconds(
          fit <- fit_study(study, lcar::field_leroux(), seed = seed, check = FALSE)
        ),
        line = processor_seconds(lcar::exposure_response(fit, study$exposure)),
        loo = processor_seconds(lcar::loo(fit))
      )
    }, numeric(3))
    report("%d areas", nrow(study$arguments$data))
    report_ratios(seconds, list(c("line", "fit"), c("loo", "fit")))
  }
}

# One chain of the robust field on England's real deaths, by the clock.
benchmarks$chain_cores <- function(settings) {
  study <- english_deaths(settings)
  runs <- lapply(c(one = 1, two = 2), function(cores) {
    function() {
      fit_study(
        study, lcar::field_robust(study$points),
        chains = 1, draws = 1000, cores = cores, seed = 1, check = FALSE
      )
    }
  })
  compare_seconds(runs, list(names(runs)), settings$rounds)
}

# Laplace fits of England's real counts, by the clock.
benchmarks$laplace_cores <- function(settings) {
  models <- list(
    `Small areas, BYM` = list(english_deaths(settings), lcar::field_bym()),
    `Districts, AR(1)` = list(english_panel(settings), lcar::field_st_ar1())
  )
  for (name in names(models)) {
    on_cores <- function(cores) {
      function() {
        fit_study(
          models[[name]][[1]], models[[name]][[2]],
          method = "laplace", cores = cores, check = FALSE
        )
      }
    }
    report("%s", name)
    runs <- list(one = on_cores(1), two = on_cores(2))
    compare_seconds(runs, list(names(runs)), settings$rounds)
  }
}
