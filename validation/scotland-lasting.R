# Lasting effects of place on Scotland's real monitors.
#
# Usage: Rscript validation/scotland-lasting.R [part ...] --data=DIRECTORY [--cores=2]

source("tools/arguments.R")
source("tools/scotland.R")
library(lcar)

yearly_formulas <- list(
  no2 = log(no2) ~ log(no2_modelled) + site_type + temperature,
  pm10 = log(pm10) ~ log(pm10_modelled) + site_type + temperature
)

# The rows that have every covariate.
yearly_monitors <- function() {
  monitors <- read_data(settings, "scotland_monitors.csv")
  monitors$pm10[monitors$pm10 %in% 0] <- NA
  covariates <- monitors[c("temperature", "no2_modelled", "pm10_modelled")]
  monitors[stats::complete.cases(covariates), ]
}

fuse <- function(data, lasting, ...) {
  suppressWarnings(classes = "lcar_persistence_warning", fit_fusion(
    yearly_formulas, data, "site", "year", lasting = lasting, cores = settings$cores,
    seed = 1, ...
  ))
}

# For each pollutant, a row x draw matrix on the log scale. Each site is an area of one
# cell.
site_draws <- function(fit, rows) {
  draws <- predict_exposure(
    fit, rows, "site", draws = 400, seed = 1, cores = settings$cores
  )
  at <- match(paste(rows$site, rows$year), paste(draws$site, draws$year))
  lapply(draws[names(yearly_formulas)], function(own) log(matrix(own, ncol = 400))[at, ])
}

# The correlation of a site's `errors` in two years, which are any of the `lags` apart.
persistence <- function(errors, rows, lags = 1) {
  pairs <- which(
    outer(rows$site, rows$site, `==`) & outer(rows$year, rows$year, `-`) %in% lags,
    arr.ind = TRUE
  )
  errors <- as.matrix(errors)
  stats::cor(c(errors[pairs[, 1], ]), c(errors[pairs[, 2], ]))
}

coverage <- function(draws, truth) {
  limits <- apply(draws, 1, stats::quantile, c(0.025, 0.975))
  mean(limits[1, ] < truth & truth < limits[2, ])
}

# Each tenth of the sites is predicted from a short fit to the rest. A site of a type that
# the rest have not read cannot be.
held_out <- function(monitors, lasting) {
  sites <- unique(monitors$site)
  set.seed(1)
  fold <- sample(rep_len(1:10, length(sites)))[match(monitors$site, sites)]
  drawn <- lapply(1:10, function(k) {
    fit <- fuse(monitors[fold != k, ], lasting, chains = 1, warmup = 100, draws = 400)
    types <- Reduce(intersect, lapply(fit$pollutants, \(own) own$xlevels$site_type))
    rows <- monitors[fold == k & monitors$site_type %in% types, ]
    c(site_draws(fit, rows), list(rows = rows))
  })
  rows <- do.call(rbind, lapply(drawn, `[[`, "rows"))
  do.call(rbind, lapply(names(yearly_formulas), function(name) {
    read <- !is.na(rows[[name]])
    draws <- do.call(rbind, lapply(drawn, `[[`, name))[read, ]
    own <- rows[read, ]
    truth <- log(own[[name]])
    by_site <- function(values) rowsum(values, own$site) / c(table(own$site))
    data.frame(
      lasting, name, readings = nrow(own), sites = length(unique(own$site)),
      rmspe = sqrt(mean((truth - rowMeans(draws))^2)), years = coverage(draws, truth),
      means = coverage(by_site(draws), by_site(truth)),
      residuals_persist = persistence(truth - rowMeans(draws), own),
      at_any_lag = persistence(truth - rowMeans(draws), own, 1:9),
      draws_persist = persistence(draws - rowMeans(draws), own)
    )
  }))
}

parts <- list(
  yearly = function() {
    monitors <- yearly_monitors()
    plain <- fuse(monitors, FALSE, chains = 1, warmup = 100, draws = 200)
    writeLines(summary(plain)$checks_verdict)
    print(rbind(held_out(monitors, TRUE), held_out(monitors, FALSE)), digits = 3)
  },
  # Three pollutants by month, and then every populated cell in every month. The grid has
  # only a long-term mean of each, which stands for all the months.
  monthly = function() {
    monitors <- read_data(settings, "scotland_gp/monitors_monthly.csv.gz")
    formulas <- lapply(
      sprintf("log(%1$s) ~ log(%1$s_modelled) + Type", c("NO2", "PM10", "PM25")),
      stats::as.formula
    )
    print(system.time(fit <- fit_fusion(
      formulas, monitors, "Site", "Temp_Trend", lasting = TRUE, cores = settings$cores,
      seed = 1
    )))
    print(fit)
    cells <- read_data(settings, "scotland_pcm_1km.csv")
    grid <- merge(data.frame(Temp_Trend = fit$periods), with(cells, data.frame(
      x, y, population, square = paste(x %/% 1e4, y %/% 1e4), Type = "Rest",
      NO2_modelled = no2, PM10_modelled = pm10, PM25_modelled = pm25
    )))
    invisible(gc(reset = TRUE))
    print(system.time(draws <- predict_exposure(
      fit, grid, "square", weight = "population", seed = 1, cores = settings$cores
    )))
    writeLines(sprintf(
      "%d cells in %d months gave %d rows; R's memory peaked at %.0f MB.", nrow(cells),
      length(fit$periods), nrow(draws), sum(gc()[, 6])
    ))
    print(summary(draws[c("NO2", "PM10", "PM25")]))
  },
  # Both stages, for the respiratory admissions of 2015-16. The grid stands for 2015.
  both = function() {
    scotland <- read_scotland(settings)
    counts <- read_data(settings, "scotland_iz/respiratory_2015_16.csv")
    counts <- counts[counts$IZ %in% scotland$cells$code, ]
    fusion <- fit_fusion(
      lapply(yearly_formulas, stats::update, ~ . - temperature), yearly_monitors(),
      "site", "year", lasting = TRUE, cores = settings$cores, seed = 1
    )
    grid <- with(scotland$cells, data.frame(
      IZ = code, x, y, people, year = 2015, site_type = "Urban Background",
      no2_modelled = no2, pm10_modelled = pm10
    ))
    draws <- predict_exposure(
      fusion, grid, "IZ", weight = "people", seed = 1, cores = settings$cores
    )
    draws$year <- NULL
    exposures <- list(
      joint = exposure_uncertain(draws, method = "joint"),
      means = exposure_fixed(draws, residuals = FALSE)
    )
    for (exposure in exposures) {
      print(system.time(fit <- fit_car(
        YhospResp ~ offset(log(EhospResp)) + income, counts, scotland$graph, field_bym2(),
        area = "IZ", exposure = exposure, cores = settings$cores, seed = 1
      )))
      print(relative_risk(fit, c(no2 = 5, pm10 = 2)))
      print(summary(fit)$converged)
    }
  }
)

settings <- read_arguments(list(data = "", cores = 2), names(parts))
options(width = 120, warn = 1)
for (name in settings$chosen) parts[[name]]()
