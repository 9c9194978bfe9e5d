# BYM on England's deaths by the Laplace engine, beside TMB's Laplace fit and sdreport().
# TMB gives the two variances one value each, and its compilation is not timed.
benchmarks$tmb <- function(settings) {
  install_needs(c(TMB = "0.0"))
  source <- file.path(withr::local_tempdir(), "bym.cpp")
  file.copy("bench/bym.cpp", source)
  TMB::compile(source, "-O2 -g0")
  dyn.load(TMB::dynlib(sub("[.]cpp$", "", source)))

  study <- english_deaths(settings)
  areas <- study$arguments$data
  ends <- sapply(study$arguments$neighbours, match, areas$msoa)
  links <- Matrix::sparseMatrix(c(ends), c(ends[, 2:1]), x = 1)
  data <- list(
    y = areas$all, offset = log(areas$expected_approx),
    x = stats::model.matrix(~ no2 + imd, areas),
    precision = Matrix::Diagonal(x = 1e-6 + Matrix::rowSums(links)) - links
  )
  start <- list(
    beta = numeric(3), log_variance = c(-4, -4), smooth = 0 * data$y, nugget = 0 * data$y
  )
  theirs <- function() {
    model <- TMB::MakeADFun(
      data, start, random = c("beta", "smooth", "nugget"), DLL = "bym", silent = TRUE
    )
    stats::nlminb(model$par, model$fn, model$gr)
    summary(TMB::sdreport(model), "random")[1:3, ]
  }
  ours <- function() {
    fit_study(study, lcar::field_bym(), method = "laplace", cores = 1, check = FALSE)
  }
  print(cbind(summary(ours())$coefficients[1:2], theirs()), digits = 4)
  seconds <- replicate(
    settings$rounds,
    c(tmb = processor_seconds(theirs()), ours = processor_seconds(ours()))
  )
  print(seconds)
  report_ratios(seconds, list(c("tmb", "ours")))
}
