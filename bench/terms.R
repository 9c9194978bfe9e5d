# Models of several terms.

benchmarks$smooth <- function(settings) {
  curved <- observed ~ offset(log(expected)) + s(pm10) + jsa
  loadNamespace("mgcv")
  contenders <- list(
    smooth = lcar_contender(
      curved, glasgow_study, lcar::glasgow_neighbours, area = "zone"
    ),
    linear = glasgow_ours(lcar::field_leroux())
  )
  compare(contenders, list(names(contenders)), settings$rounds)
}

# CARBayesST's trend is a Leroux field on the chain of periods, and ours is intrinsic.
benchmarks$anova <- function(settings) {
  field <- lcar::field_leroux() + lcar::field_trend() + lcar::field_interaction()
  compare_panel(glasgow_panel(), field, "ST.CARanova", 40000, settings)
}

# Time is centred and scaled as CARBayesST does it, and the priors are its own.
benchmarks$linear <- function(settings) {
  panel <- glasgow_panel()
  panel$data$t <- (panel$data$year - 2009) / 5
  slopes <- lcar::field_leroux(variance = lcar::prior_inv_gamma(1, 0.01), by = "t")
  compare_panel(
    panel, lcar::field_leroux() + slopes, "ST.CARlinear", 40000, settings,
    formula = stats::update(panel$formula, . ~ . + t)
  )
}

# `size` columns from the intrinsic field, given that each sums to zero. Anchoring one
# area of each component leaves the differences within it as they are.
draw_intrinsic <- function(graph, size) {
  component <- lcar:::cpp_components(lcar:::domain_graph(list(graph = graph), "area")) + 1
  sizes <- tabulate(component)
  normals <- function(rows) matrix(stats::rnorm(rows * size), rows)
  anchors <- Matrix::Diagonal(x = as.double(!duplicated(component)))
  root <- Matrix::Cholesky(lcar:::graph_laplacian(graph) + anchors, LDL = FALSE)
  permuted <- Matrix::solve(root, normals(nrow(root)), system = "Lt")
  draws <- as.matrix(Matrix::solve(root, permuted, system = "Pt"))
  levels <- normals(length(sizes))
  levels <- levels - sizes %*% crossprod(sizes, levels) / sum(sizes^2)
  draws + (levels - rowsum(draws, component) / sizes)[component, , drop = FALSE]
}

# simulate_nation()'s first year, plus a shared trend and a type 4 interaction drawn from
# its prior, with tau2 = 0.005. The exposure falls at a different rate in each area.
simulate_type4 <- function(edges, island, years) {
  areas <- simulate_nation(edges, island, 1)
  size <- nrow(areas)
  graph <- lcar:::link_areas(rbind(edges, list(island, NA)), areas, "zone")$graph
  steps <- draw_intrinsic(graph, years)
  walks <- sqrt(0.005) * t(apply(steps[match(areas$zone, graph$ids), ], 1, cumsum))
  data <- data.frame(
    zone = areas$zone, year = rep(seq_len(years), each = size), expected = areas$expected
  )
  data$pm10 <- areas$pm10 - stats::runif(size, 0.05, 0.15) * data$year +
    stats::rnorm(nrow(data), 0, 0.3)
  lasting <- log(areas$observed / areas$expected) - 0.02 * (areas$pm10 - 13)
  trend <- cumsum(stats::rnorm(years, 0, 0.03))
  risk <- 0.02 * (data$pm10 - 13) + lasting + trend[data$year] +
    c(walks - rowMeans(walks))
  data$observed <- stats::rpois(nrow(data), data$expected * exp(risk))
  data
}

benchmarks$msoa_type4 <- function(settings) {
  edges <- read_data(settings, "england_msoa2011_adjacency.csv")
  data <- simulate_type4(edges, "E02006781", 25)
  edges <- rbind(edges, data.frame(from = "E02006781", to = NA))
  report_alone("type 4", national_job, "type4", data, edges)
}
