# The Scottish zones, deaths and pollution grid, for the benchmarks and the validation.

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

read_scotland <- function(settings) {
  cells <- zone_cells(
    read_data(settings, "scotland_pcm_1km.csv"),
    read_data(settings, "scotland_iz2011_grid_overlap.csv")
  )
  list(
    cells = cells,
    counts = zone_counts(read_data(settings, "scotland_iz2011_deaths.csv"), cells),
    graph = zone_graph(
      read_data(settings, "scotland_iz2011_adjacency.csv"),
      read_data(settings, "scotland_iz2011_nodes.csv")$code
    )
  )
}
