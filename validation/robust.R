# field_robust() beside BYM2, on simulated data and on real counts with made-up exposures.
# Writes inst/studies/robust.csv.
#
# Usage: Rscript validation/robust.R [part ...] [--replicates=400] [--workers=2]
#          [--seed=1] [--directory=PATH] [--data=DIRECTORY]
#
# Finished replicates are kept under PATH, as in studies.R. The parts `confounding` and
# `england` need DIRECTORY: see docs/validation.md. Each robust fit is one short
# chain, whose Monte Carlo error can only lower its coverage. Tune on another seed.

source("tools/setup.R")
source("tools/arguments.R")
install_needs(c(future = "0.0", sf = "0.0"))
library(lcar)
source("validation/maps.R")

# The counts stay as they are, and each data set has a placebo in place of `term`.
placebo_design <- function(name, formula, data, map, term) {
  points <- map_points(map)
  edges <- lcar:::map_neighbours(map)
  fit <- fit_car(
    formula, data, edges, field_none(), area = map$area, seed = 1, check = FALSE
  )
  places <- lcar:::placebo_map(fit, lcar:::area_points(fit, points, ""))
  law <- lcar:::placebo_law(term, fit, places)
  study_design(name, function() {
    data[[term]] <- drop(lcar:::placebo_columns(lcar:::draw_placebos(law, places, 1)))
    list(
      formula = formula, data = data, neighbours = edges, area = map$area,
      truth = stats::setNames(0, term)
    )
  })
}

part <- function(map, designs) list(map = map, designs = designs(map))

parts <- list(
  lcar = \() part(glasgow_map(), design_lcar),
  rough = \() part(glasgow_map(), \(map) design_lcar(map, range_ratio = 0.1)),
  confounding = \() part(england_map(settings), design_confounding),
  glasgow = \() part(glasgow_map(), function(map) {
    data <- glasgow[glasgow$year == 2011, ]
    formula <- observed ~ offset(log(expected)) + pm10 + jsa
    placebo_design("Glasgow 2011", formula, data, map, "pm10")
  }),
  england = \() part(england_map(settings), function(map) {
    data <- read_data(settings, "england_lad_pneumonia.csv")
    data <- data[data$Year == 2010 & data$Code %in% map$graph$ids, ]
    data$code <- data$Code
    placebo_design("England 2010", Y ~ offset(log(E)) + PM25 + IMD, data, map, "PM25")
  })
)

# A first, short fit works out the surface's patterns, and the rest reuse them.
models_on <- function(map) {
  points <- map_points(map)
  field <- fit_car(
    y ~ 1, cbind(points, y = 1), lcar:::map_neighbours(map), field_robust(points),
    area = map$area, chains = 1, warmup = 0, draws = 2, seed = 1
  )$field
  list(
    BYM2 = study_model(field_bym2(), method = "laplace", chains = 1, draws = 2000),
    Robust = study_model(field, chains = 1, warmup = 100, draws = 300)
  )
}

settings <- read_arguments(
  list(
    replicates = 400, workers = future::availableCores(), seed = 1, data = "",
    directory = file.path(tools::R_user_dir("lcar", "cache"), "robust")
  ),
  names(parts)
)
chosen <- lapply(parts[settings$chosen], function(make) make())
future::plan(future::multisession, workers = settings$workers)
columns <- c(
  "design", "model", "replicates", "failed", "ess", "bias", "rmse", "coverage",
  "coverage_mcse", "width", "rmse_ratio", "rmse_ratio_lower", "rmse_ratio_upper"
)
table <- do.call(rbind, Map(function(name, one) {
  result <- run_study(
    one$designs, models_on(one$map), settings$replicates,
    seed = settings$seed, directory = file.path(settings$directory, name), batch = 10
  )
  rows <- summary(result, baseline = "BYM2")
  rows <- data.frame(part = name, rows[rows$term != "(fitted)", columns])
  print(rows[c("design", "model", "ess", "rmse", "coverage", "rmse_ratio")], digits = 3)
  rows
}, names(chosen), chosen))
table[] <- lapply(table, \(column) if (is.double(column)) signif(column, 5) else column)
utils::write.csv(table, "inst/studies/robust.csv", row.names = FALSE)
