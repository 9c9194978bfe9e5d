# The false discovery rate and power of risk_clusters(), beside smerc's circular scan
# test, with simulated counts on Glasgow's map. Updates inst/studies/clusters.csv.
#
# Usage: Rscript validation/clusters.R [scenario ...] [--replicates=100] [--seed=1]
#
# Both rates are of areas, averaged over the replicates. An area is truly high if its
# risk is above 1. Only the seed 1 is stored, so that any tuning can use others.

source("tools/setup.R")
source("tools/arguments.R")
install_needs(c(sf = "0.0", smerc = "0.0"))
library(lcar)

map <- study_map(glasgow_zones, area = "zone")
zones <- subset(glasgow, year == 2011)
zones <- zones[match(map$graph$ids, zones$zone), c("zone", "expected")]
links <- as.matrix(lcar:::graph_matrix(map$graph))

# The 20 areas nearest to a random one.
round_cluster <- function() {
  centre <- map$points[sample(nrow(zones), 1), ]
  utils::head(order(colSums((t(map$points) - centre)^2)), 20)
}

# A path of 20 areas, none of which touches any but the one before and the one after.
winding_cluster <- function() {
  path <- sample(nrow(zones), 1)
  while (length(path) < 20) {
    touched <- colSums(links[path[-1], , drop = FALSE]) > 0
    free <- setdiff(which(links[path[1], ] > 0 & !touched), path)
    path <- if (length(free) > 0) c(free[sample(length(free), 1)], path)
    if (is.null(path)) path <- sample(nrow(zones), 1)
  }
  path
}

# The cluster has this `risk`, over a background with this `sd` on the log scale. The
# expected counts are Glasgow's times `size`. As in most studies they are then scaled to
# the true total, unless they are `external`: the background is then just at 1.
# With no `cluster` the log risk is a smooth surface, of SD 0.25.
scenario <- function(cluster, risk, size = 1, sd = 0, external = FALSE) {
  list(cluster = cluster, risk = risk, size = size, sd = sd, external = external)
}
scenarios <- list(
  round = scenario(round_cluster, 1.4), winding = scenario(winding_cluster, 1.4),
  rare = scenario(round_cluster, 2, size = 0.1),
  uneven = scenario(winding_cluster, 1.4, sd = 0.1),
  external = scenario(round_cluster, 1.4, external = TRUE),
  none = scenario(function() integer(), 1), smooth = scenario(NULL, 1, sd = 0.05)
)

methods <- data.frame(
  method = c("BYM2", "BYM2", "Robust", "Robust", "Scan"),
  confirm = c(FALSE, TRUE, FALSE, TRUE, FALSE)
)

one_replicate <- function(scenario) {
  log_risk <- stats::rnorm(nrow(zones), 0, scenario$sd)
  if (is.null(scenario$cluster)) {
    log_risk <- log_risk + 0.25 * lcar:::matern_surface(map, 2000)
    inside <- log_risk > log(1.2 * stats::weighted.mean(exp(log_risk), zones$expected))
  } else {
    inside <- seq_len(nrow(zones)) %in% scenario$cluster()
  }
  risk <- scenario$risk^inside * exp(log_risk)
  data <- zones
  data$expected <- scenario$size * data$expected
  data$observed <- stats::rpois(nrow(data), data$expected * risk)
  level <- if (scenario$external) 1 else stats::weighted.mean(risk, data$expected)
  data$expected <- level * data$expected
  by_fit <- function(field) {
    fit <- suppressMessages(fit_car(
      observed ~ offset(log(expected)), data, glasgow_neighbours, field, area = "zone",
      chains = 1, warmup = 100, draws = 400, cores = 1, check = FALSE
    ))
    vapply(c(FALSE, TRUE), function(confirm) {
      areas <- risk_clusters(fit, confirm = confirm)$areas
      data$zone %in% areas$area[!is.na(areas$cluster)]
    }, inside)
  }
  utils::capture.output(scan <- suppressWarnings(suppressMessages(smerc::scan.test(
    map$points, data$observed, data$expected, nsim = 99, alpha = 0.05, ubpop = 0.2
  ))))
  significant <- Filter(function(cluster) cluster$pvalue <= 0.05, scan$clusters)
  found <- cbind(
    by_fit(field_bym2()), by_fit(field_robust(glasgow_zones)),
    seq_len(nrow(data)) %in% unlist(lapply(significant, `[[`, "locids"))
  )
  is_low <- risk <= level * (1 + 1e-9)
  rbind(
    fdr = colSums(found & is_low) / pmax(colSums(found), 1),
    power = colSums(found & inside) / sum(inside)
  )
}

settings <- read_arguments(list(replicates = 100, seed = 1), names(scenarios))
path <- "inst/studies/clusters.csv"
for (name in settings$chosen) {
  set.seed(1000 * settings$seed + match(name, names(scenarios)))
  results <- replicate(settings$replicates, one_replicate(scenarios[[name]]))
  rows <- data.frame(
    scenario = name, methods, replicates = settings$replicates,
    round(t(apply(results, 1:2, mean, na.rm = TRUE)), 4),
    fdr_se = round(apply(results["fdr", , ], 1, stats::sd) / sqrt(settings$replicates), 4)
  )
  print(rows, row.names = FALSE)
  if (settings$seed != 1) next
  others <- if (file.exists(path)) subset(utils::read.csv(path), scenario != name)
  utils::write.csv(rbind(others, rows), path, row.names = FALSE)
}
