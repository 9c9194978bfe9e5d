# Writes data/glasgow_grid.rda and data/glasgow_monitors.rda, both simulated.
# Usage: Rscript data-raw/glasgow-simulated.R, with lcar and sf installed.

library(lcar)
set.seed(1)

years <- 2006:2010
types <- c("Urban background", "Rural", "Roadside", "Kerbside")

# A row per zone and 1 km cell, with about 4,000 residents in each zone.
zone_cells <- function() {
  box <- round(sf::st_bbox(lcar::glasgow_zones), -3)
  centres <- expand.grid(
    easting = seq(box[["xmin"]] - 500, box[["xmax"]] + 500, 1000),
    northing = seq(box[["ymin"]] - 500, box[["ymax"]] + 500, 1000)
  )
  cells <- assign_cells(centres, lcar::glasgow_zones, "zone", names(centres), crs = 27700)
  share <- stats::ave(stats::rexp(nrow(cells)), cells$zone, FUN = function(x) x / sum(x))
  cells$population <- as.integer(ceiling(4000 * share))
  cells$cell <- as.integer(factor(paste(cells$easting, cells$northing)))
  cells
}

# One year of the grid. A cell's PM10 is that of its zones in the next year, roughened.
# NO2 rises with PM10 and towards the city centre.
grid_year <- function(year, cells, texture) {
  zones <- lcar::glasgow[lcar::glasgow$year == year + 1, ]
  log_pm10 <- stats::ave(log(zones$pm10[match(cells$zone, zones$zone)]), cells$cell)
  km <- sqrt((cells$easting - 259000)^2 + (cells$northing - 665000)^2) / 1000
  own <- texture[cells$cell, ]
  log_no2 <- 2.6 + 1.4 * (log_pm10 - mean(log_pm10)) + 0.5 * exp(-km / 8) -
    0.03 * (year - 2006) + 0.15 * own[, 1]
  rural <- stats::ave(cells$population, cells$cell, FUN = sum) < 150
  data.frame(
    zone = cells$zone, year, cells[c("easting", "northing")],
    site_type = factor(types[1 + rural], types),
    no2_modelled = round(exp(log_no2), 1),
    pm10_modelled = round(exp(log_pm10 + 0.03 * own[, 2]), 1),
    temperature = round(stats::rnorm(1, 9, 0.3) + exp(-km / 10) + 0.3 * own[, 3], 1),
    population = cells$population
  )
}

# Sites, each with its `row` of a year's grid, the year it `opens`, and what it `reads`.
draw_sites <- function(first) {
  type <- factor(rep(types, c(20, 6, 28, 6)), types)
  rural <- first$site_type == "Rural"
  row <- integer(length(type))
  row[type == "Rural"] <- sample(which(rural), sum(type == "Rural"))
  row[type != "Rural"] <- sample(
    which(!rural), sum(type != "Rural"),
    prob = first$population[!rural]
  )
  opens <- sample(years[1:4], length(type), TRUE, c(0.55, 0.2, 0.15, 0.1))
  data.frame(
    site = sprintf("M%02d", seq_along(type)), site_type = type, row,
    easting = first$easting[row] + round(stats::runif(length(type), -490, 490)),
    northing = first$northing[row] + round(stats::runif(length(type), -490, 490)),
    opens = pmax(opens, 2006 + (type == "Kerbside")),
    reads = sample(c("both", "no2", "pm10"), length(type), TRUE, c(0.65, 0.2, 0.15))
  )
}

# One year's readings. The coefficients stray from their long-run means by `drift`.
monitor_year <- function(grid, sites, drift) {
  cells <- grid[sites$row, c("no2_modelled", "pm10_modelled", "temperature")]
  z <- matrix(stats::rnorm(2 * nrow(sites)), ncol = 2)
  noise <- cbind(0.2 * z[, 1], 0.12 * (0.6 * z[, 1] + 0.8 * z[, 2]))
  read <- function(name, k, beta) {
    modelled <- log(cells[[paste0(name, "_modelled")]])
    x <- cbind(stats::model.matrix(~site_type, sites), modelled, cells$temperature)
    taken <- sites$reads %in% c("both", name) & stats::runif(nrow(sites)) > 0.05
    ifelse(taken, round(exp(drop(x %*% (beta + drift[, k])) + noise[, k]), 1), NA)
  }
  table <- data.frame(
    site = sites$site, year = grid$year[1], sites[c("site_type", "easting", "northing")],
    no2 = read("no2", 1, c(0.6, -0.3, 0.4, 0.8, 0.9, -0.02)),
    pm10 = read("pm10", 2, c(0.2, -0.05, 0.2, 0.45, 0.95, -0.01)), cells
  )
  table[sites$opens <= table$year & !(is.na(table$no2) & is.na(table$pm10)), ]
}

stack_years <- function(tables) {
  data.frame(do.call(rbind, tables), row.names = NULL)
}

cells <- zone_cells()
texture <- matrix(stats::rnorm(3 * max(cells$cell)), ncol = 3)
grids <- lapply(years, grid_year, cells, texture)
steps <- replicate(length(years), matrix(stats::rnorm(12, 0, 0.004), 6), simplify = FALSE)
drifts <- Reduce(function(last, step) 0.6 * last + step, steps, accumulate = TRUE)

glasgow_grid <- stack_years(grids)
sites <- draw_sites(grids[[1]])
glasgow_monitors <- stack_years(Map(monitor_year, grids, list(sites), drifts))
stopifnot(setequal(glasgow_grid$zone, glasgow$zone))

for (name in c("glasgow_grid", "glasgow_monitors")) {
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "xz")
}
