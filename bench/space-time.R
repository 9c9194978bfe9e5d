# The space-time fields, on Glasgow 2007-2011 and on England's local authorities.

# Each panel has a `formula`, `data` with columns `zone` and `year`, and `neighbours`.
glasgow_panel <- function() {
  list(
    formula = observed ~ offset(log(expected)) + pm10 + jsa + price,
    data = lcar::glasgow, neighbours = lcar::glasgow_neighbours
  )
}

england_panel <- function(settings) {
  data <- read_data(settings, "england_lad_pneumonia.csv")
  list(
    formula = stats::as.formula("Y ~ offset(log(E)) + PM25 + IMD", globalenv()),
    data = transform(data, zone = data$Code, year = data$Year),
    neighbours = read_data(settings, "england_lad_adjacency.csv")
  )
}

fit_adaptive_panel <- function(panel) {
  fit <- lcar::fit_car(
    panel$formula, panel$data, panel$neighbours, lcar::field_st_adaptive(),
    area = "zone", time = "year", cores = 1, seed = 1
  )
  steps <- lcar::adaptive_steps(fit)
  sprintf("%d iterations, %d edges removed", nrow(steps) - 1, steps$removed[steps$chosen])
}

benchmarks$adaptive <- function(settings) {
  for (round in seq_len(settings$rounds)) {
    report_alone("Glasgow", fit_adaptive_panel, glasgow_panel())
    report_alone("England", fit_adaptive_panel, england_panel(settings))
  }
}

# CARBayesST wants every area in every period, in the order of its matrix. `...` goes to
# its function `peer`.
compare_panel <- function(panel, field, peer, iterations, settings, ...,
                          formula = panel$formula) {
  need_peer("CARBayesST")
  ours <- lcar_contender(
    formula, panel$data, panel$neighbours, field,
    area = "zone", time = "year", draws = 10000
  )
  graph <- lcar:::link_areas(panel$neighbours, panel$data, "zone")$graph
  w <- matrix(0, length(graph$ids), length(graph$ids))
  w[cbind(c(graph$from, graph$to), c(graph$to, graph$from))] <- 1
  data <- panel$data[order(panel$data$year, match(panel$data$zone, graph$ids)), ]
  theirs <- carbayes_contender(
    getExportedValue("CARBayesST", peer), panel$formula,
    data = data, W = w, iterations = iterations, ...
  )
  contenders <- stats::setNames(list(ours, theirs), c("lcar", peer))
  compare(contenders, list(names(contenders)), settings$rounds, answers = TRUE)
}

compare_ar1 <- function(panel, iterations, settings) {
  compare_panel(panel, lcar::field_st_ar1(), "ST.CARar", iterations, settings, AR = 1)
}

benchmarks$ar1_glasgow <- function(settings) {
  compare_ar1(glasgow_panel(), 20000, settings)
}

benchmarks$ar1_england <- function(settings) {
  compare_ar1(england_panel(settings), 12000, settings)
}
