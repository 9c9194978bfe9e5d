# Assigning a simulated grid of a million cells to England's small areas.

benchmarks$overlap <- function(settings) {
  install_needs(c(sf = "0.0"))
  loadNamespace("sf")
  loaded <- new.env()
  load(file.path(settings$data, "england_msoa", "boundaries_msoa11.rda"), loaded)
  map <- loaded$boundaries_msoa11
  map <- sf::st_transform(map[startsWith(map$msoa11_code, "E"), ], 27700)
  box <- sf::st_bbox(map)
  grid <- expand.grid(
    x = seq(box[["xmin"]], box[["xmax"]], length.out = 1000),
    y = seq(box[["ymin"]], box[["ymax"]], length.out = 1000)
  )
  grid$no2 <- 20 + sin(grid$x / 1e4)
  methods <- c("overlap", "centre")
  seconds <- replicate(settings$rounds, vapply(methods, function(method) {
    processor_seconds(suppressMessages(
      lcar::assign_cells(grid, map, "msoa11_code", crs = 27700, method = method)
    ))
  }, 0))
  print(seconds)
  report_ratios(seconds, list(methods))
}
