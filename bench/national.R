# England's real graphs with simulated counts. Each job runs in a new process, with the
# default four chains on two cores, until it converges.

source("tools/nation.R")

national_job <- function(job, data, edges, seed = 1, cores = 2) {
  formula <- stats::as.formula("observed ~ offset(log(expected)) + pm10", globalenv())
  study <- data[data$year == 4, ]
  history <- data[data$year < 4, ]
  if (job == "elicit") {
    elicited <- lcar::elicit_edges(formula, study, edges, history, "zone", "year")
    saveRDS(elicited, Sys.getenv("LCAR_ELICITED"))
    return(sprintf("%d edges", length(elicited$order)))
  }
  field <- switch(job,
    lcar = lcar::field_lcar(readRDS(Sys.getenv("LCAR_ELICITED"))),
    bym2 = lcar::field_bym2(),
    leroux = lcar::field_leroux(),
    robust = lcar::field_robust(readRDS(Sys.getenv("LCAR_POINTS"))),
    outcomes = lcar::field_correlated(lcar::field_leroux(), "year"),
    ar1 = lcar::field_st_ar1(),
    type4 = lcar::field_leroux() + lcar::field_trend() + lcar::field_interaction(4)
  )
  temporal <- job %in% c("ar1", "type4")
  if (job == "outcomes") {
    formula <- stats::update(formula, . ~ . + factor(year) * pm10)
    study <- data
  }
  fit <- lcar::fit_car(
    formula, if (temporal) data else study, edges, field,
    area = "zone", time = if (temporal) "year", cores = cores, seed = seed
  )
  sprintf(
    "%s at %d draws a chain; pm10 %.4f, SD %.4f (0.02); fit %.0f MB before compression",
    if (summary(fit)$converged) "converged" else "NOT converged", nrow(fit$draws),
    stats::coef(fit)[["pm10"]], sqrt(stats::vcov(fit)["pm10", "pm10"]),
    utils::object.size(fit) / 1e6
  )
}

# The largest relative gap between the elicitation's log-determinants and fresh
# factorisations.
log_det_gap <- function(elicited) {
  graph <- elicited$graph
  size <- length(graph$ids) + 1
  removals <- round(length(elicited$order) * c(0.001, 0.03, 0.25, 0.5, 0.75, 0.99))
  max(vapply(removals, function(removed) {
    gone <- elicited$order[seq_len(removed)]
    linked <- unique(c(graph$from[gone], graph$to[gone]))
    w <- Matrix::sparseMatrix(
      c(graph$from[-gone], linked), c(graph$to[-gone], rep(size, length(linked))),
      x = 1, dims = c(size, size), symmetric = TRUE
    )
    precision <- Matrix::Diagonal(x = Matrix::rowSums(w) + elicited$epsilon) - w
    abs(elicited$log_det[removed + 1] / Matrix::determinant(precision)$modulus - 1)
  }, 0))
}

# The seconds that each job takes.
run_nation <- function(settings, file, island, jobs, years = 4, seed = 1, cores = 2) {
  edges <- read_data(settings, file)
  data <- simulate_nation(edges, island, years)
  edges <- rbind(edges, data.frame(from = island, to = NA))
  withr::local_envvar(LCAR_ELICITED = withr::local_tempfile())
  vapply(jobs, function(job) {
    seconds <- report_alone(job, national_job, job, data, edges, seed, cores)
    if (job == "elicit") {
      gap <- log_det_gap(readRDS(Sys.getenv("LCAR_ELICITED")))
      report("log-determinants within %.1e", gap)
    }
    seconds
  }, 0)
}

benchmarks$msoa <- function(settings) {
  run_nation(settings, "england_msoa2011_adjacency.csv", "E02006781", c("elicit", "lcar"))
}

benchmarks$lsoa <- function(settings) {
  jobs <- c("elicit", "lcar", "bym2", "leroux")
  files <- sprintf("england_%s2011_adjacency.csv", c("msoa", "lsoa"))
  seconds <- sapply(seq_len(settings$rounds), function(round) {
    c(
      msoa = run_nation(settings, files[1], "E02006781", "elicit"),
      run_nation(settings, files[2], "E01019077", jobs, seed = round)
    )
  })
  seconds <- rbind(seconds, both = seconds["elicit", ] + seconds["lcar", ])
  print(apply(seconds, 1, stats::median))
  report_ratios(
    seconds, list(c("elicit", "msoa.elicit"), c("both", "leroux"), c("bym2", "leroux"))
  )
}

benchmarks$lsoa_ar1 <- function(settings) {
  run_nation(settings, "england_lsoa2011_adjacency.csv", "E01019077", "ar1", years = 10)
}
