# The Scottish 1 km pollution grid and intermediate zones through exposure_within().
#
# Usage: Rscript validation/scotland-grid.R --data=DIRECTORY [--pollutant=no2]
#          [--increment=5] [--draws=1000] [--cores=2]
#
# `draws` is per chain, for the clustered field; the Leroux fits sample to convergence.
# The data have no expected counts, so these come from population alone. Neither age nor
# deprivation is adjusted for: the figures check the software and are not health effects.

library(lcar)
source("tools/arguments.R")

settings <- read_arguments(
  list(data = "", pollutant = "no2", increment = 5, draws = 1000, cores = 2)
)

# A row per zone and cell. A cell's population is shared among its zones by overlap area.
zone_cells <- function(grid, overlap) {
  cells <- merge(overlap[overlap$area_m2 > 0, ], grid, by = c("x", "y"))
  covered <- stats::ave(cells$area_m2, paste(cells$x, cells$y), FUN = sum)
  cells$people <- cells$population * cells$area_m2 / covered
  writeLines(sprintf(
    "%d of %d overlaps have area and a populated cell; they hold %.0f of %.0f people.",
    nrow(cells), nrow(overlap), sum(cells$people), sum(grid$population)
  ))
  cells
}

# A row per zone that has cells, with its deaths in all years.
zone_counts <- function(deaths, cells) {
  zones <- stats::aggregate(deaths ~ code, deaths, sum)
  counts <- merge(zones, stats::aggregate(people ~ code, cells, sum))
  counts$expected <- counts$people * sum(counts$deaths) / sum(counts$people)
  writeLines(sprintf(
    "%d of %d zones have cells, with %d deaths.",
    nrow(counts), nrow(zones), sum(counts$deaths)
  ))
  counts
}

# A matrix, since an edge list cannot name the islands.
zone_graph <- function(edges, codes) {
  Matrix::sparseMatrix(
    match(c(edges$from, edges$to), codes), match(c(edges$to, edges$from), codes),
    x = 1, dims = rep(length(codes), 2), dimnames = list(codes, codes)
  )
}

cells <- zone_cells(
  read_data(settings, "scotland_pcm_1km.csv"),
  read_data(settings, "scotland_iz2011_grid_overlap.csv")
)
counts <- zone_counts(read_data(settings, "scotland_iz2011_deaths.csv"), cells)
graph <- zone_graph(
  read_data(settings, "scotland_iz2011_adjacency.csv"),
  read_data(settings, "scotland_iz2011_nodes.csv")$code
)

fit_row <- function(field, model) {
  clustered <- field == "clustered"
  seconds <- system.time(fit <- fit_car(
    deaths ~ offset(log(expected)), counts, graph,
    if (clustered) field_clustered() else field_leroux(),
    area = "code", exposure = exposure_within(cells, settings$pollutant, "people", model),
    draws = if (clustered) settings$draws, cores = settings$cores, seed = 1
  ))[["elapsed"]]
  risk <- relative_risk(fit, stats::setNames(settings$increment, settings$pollutant))
  report <- summary(fit)
  table <- rbind(report$coefficients, report$hyperparameters)
  data.frame(
    field, model, risk[c("estimate", "lower", "upper")],
    waic = report$criteria[["waic"]], rhat = max(table$rhat),
    ess = round(min(table$ess_bulk, table$ess_tail)),
    slowest = rownames(table)[which.min(table$ess_bulk)][1], seconds
  )
}

fields <- rep(c("leroux", "clustered"), each = 2)
rows <- Map(fit_row, fields, c("aggregate", "ecological"))
writeLines(sprintf(
  "Relative risk per %s ug/m3 of %s, not adjusted for age or deprivation:",
  settings$increment, settings$pollutant
))
print(do.call(rbind, rows), digits = 4, row.names = FALSE, width = 120)
