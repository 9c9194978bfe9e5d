# How often a fit's own checks are right, and how well quick placebos agree with refits.
#
# Usage: Rscript validation/checks.R [flags | agreement] [--replicates=100] [--seed=1]
#
# The data of `flags` are simulated. Tune on another seed.

source("tools/setup.R")
source("tools/arguments.R")
install_needs(c(sf = "0.0"))
library(lcar)
source("validation/space-time-scenarios.R")

# One period on all Glasgow, with a smooth exposure and a rougher covariate.
map_simulator <- function(map, residual, expected = 75) {
  edges <- lcar:::map_neighbours(map)
  draw <- map_patterns(map)
  function() {
    data <- data.frame(
      zone = map$graph$ids, x = draw$smooth() + 0.05 * draw$independent(), z = draw$car()
    )
    risk <- exp(0.03 * data$x + 0.1 * data$z + residual(draw))
    data$observed <- stats::rpois(nrow(data), expected * risk)
    list(formula = observed ~ x + z, data = data, neighbours = edges, truth = c(x = 0.03))
  }
}

trial <- function(map, simulate, field, right = FALSE, ...) {
  list(map = map, simulate = simulate, field = field, right = right, others = list(...))
}

trials <- function() {
  city <- study_map(glasgow_zones, area = "zone")
  half <- scenario_map()
  panels <- panel_simulators(half)
  in_city <- function(residual, field, ..., expected = 75) {
    trial(city, map_simulator(city, residual, expected), field, ...)
  }
  noise <- function(draw) 0.2 * draw$independent()
  car <- function(draw) 0.2 * draw$car()
  smooth <- function(draw) 0.3 * draw$smooth() + 0.05 * draw$independent()
  patterns <- lcar:::surface_patterns(city$points)
  size <- ncol(patterns$basis)
  root <- chol(array(patterns$precisions, c(size, size, length(patterns$values)))[, , 3])
  own_surface <- function(draw) {
    0.3 * drop(patterns$basis %*% backsolve(root, stats::rnorm(size))) +
      0.05 * draw$independent()
  }
  steps <- function(draw) 0.5 * draw$steps()
  independent <- field_leroux() + field_trend() + field_interaction()
  list(
    `None, none` = in_city(\(draw) 0, field_none(), TRUE),
    `Noise, independent` = in_city(noise, field_iid(), TRUE),
    `Gamma noise, negative binomial` = in_city(
      \(draw) log(stats::rgamma(271, 10, 10)), field_none(), TRUE,
      family = negative_binomial()
    ),
    `CAR, Leroux` = in_city(car, field_leroux(), TRUE),
    `CAR and rare, Leroux` = in_city(car, field_leroux(), TRUE, expected = 2),
    `CAR and noise, BYM2` = in_city(\(draw) car(draw) + noise(draw), field_bym2(), TRUE),
    `Smooth, robust` = in_city(smooth, field_robust(map_points(city)), TRUE),
    `Its own surface, robust` =
      in_city(own_surface, field_robust(map_points(city)), TRUE),
    `Panel of CAR, AR(1)` =
      trial(half, panels$CAR, field_st_ar1(stationary = TRUE), TRUE),
    `Panel of none, type 1` = trial(half, panels$None, independent, TRUE),
    `CAR, none` = in_city(car, field_none()),
    `CAR, independent` = in_city(car, field_iid()),
    `Smooth, Leroux` = in_city(smooth, field_leroux()),
    `Smooth, BYM2` = in_city(smooth, field_bym2()),
    `Steps, Leroux` = in_city(steps, field_leroux()),
    `Steps, independent` = in_city(steps, field_iid()),
    `Panel of moving steps, type 1` = trial(half, panels$`Moving steps`, independent),
    `Panel of smooth trends, type 1` = trial(half, panels$`Smooth trends`, independent),
    `Panel of yearly shocks, type 1` = trial(half, panels$`Yearly shocks`, independent),
    `Panel of trends by area, Leroux` =
      trial(half, panels$`Trends by area`, field_leroux())
  )
}

short_fit <- function(set, field, ..., draws = 300) {
  suppressMessages(fit_car(
    set$formula, set$data, set$neighbours, field, ...,
    area = "zone", time = set[["time"]], chains = 1, warmup = 150, draws = draws,
    cores = 1, check = FALSE
  ))
}

# Whether the interval held the truth, and whether the fit was flagged without the areas'
# positions and with them.
one_replicate <- function(trial) {
  set <- trial$simulate()
  fit <- do.call(short_fit, c(list(set, trial$field), trial$others))
  limits <- stats::confint(fit, "x")
  flagged <- function(points) {
    fit$points <- points
    !all(lcar:::run_checks(fit, 1)$passed)
  }
  c(
    coverage = limits[1] < set$truth[[1]] && limits[2] > set$truth[[1]],
    on_graph = flagged(NULL),
    with_positions = flagged(lcar:::area_points(fit, map_points(trial$map), ""))
  )
}

report_flags <- function() {
  all <- trials()
  for (name in names(all)) {
    set.seed(settings$seed)
    shares <- rowMeans(replicate(settings$replicates, one_replicate(all[[name]])))
    writeLines(sprintf(
      "%-34s %s: covers %3.0f%%; flagged %3.0f%% on the graph, %3.0f%% with positions",
      name, if (all[[name]]$right) "right" else "wrong",
      100 * shares[1], 100 * shares[2], 100 * shares[3]
    ))
  }
}

# On Glasgow's real counts.
report_agreement <- function() {
  fields <- list(
    field_leroux(), field_bym2(), field_robust(glasgow_zones),
    field_st_ar1(), field_st_robust(glasgow_zones)
  )
  for (field in fields) {
    set.seed(settings$seed)
    years <- if (lcar:::is_temporal(field)) 2007:2011 else 2011
    set <- list(
      formula = observed ~ offset(log(expected)) + pm10 + jsa, time = "year",
      data = glasgow[glasgow$year %in% years, ], neighbours = glasgow_neighbours
    )
    fit <- short_fit(set, field, draws = 1000)
    z <- sapply(c("quick", "refit"), function(method) {
      check <- placebo_check(
        fit, "pm10", glasgow_zones, 30, seed = 1, cores = 1, method = method
      )
      lcar:::needed_widths(check$placebos) * sign(check$placebos$estimate)
    })
    writeLines(sprintf(
      "%s: correlation of z %.3f; SD of quick z over that of refits %.2f", field$label,
      stats::cor(z)[1, 2], stats::sd(z[, 1]) / stats::sd(z[, 2])
    ))
  }
}

settings <- read_arguments(list(replicates = 100, seed = 1), c("flags", "agreement"))
if ("flags" %in% settings$chosen) report_flags()
if ("agreement" %in% settings$chosen) report_agreement()
