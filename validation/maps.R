# The maps of the simulation studies.

glasgow_map <- function() study_map(glasgow_zones, area = "zone")

england_map <- function(settings) {
  study_map(
    read_data(settings, "england_lad_adjacency.csv"),
    read_data(settings, "england_lad_centroids.csv"), "code"
  )
}

map_points <- function(map) {
  stats::setNames(data.frame(map$graph$ids, map$points), c(map$area, "east", "north"))
}
