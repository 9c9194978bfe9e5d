# Default, converged fits of the robust field on national maps, with simulated counts.

# The national maps come without positions. These are made up from the number of edges to
# 20 landmarks, which serves for timing.
hop_points <- function(edges, island) {
  ids <- unique(c(edges$from, edges$to, island))
  w <- edge_matrix(edges, ids)
  reached <- outer(seq_along(ids), round(seq(1, length(ids) - 1, length.out = 20)), `==`)
  hops <- 0 * reached
  repeat {
    hops <- hops + !reached
    further <- reached | as.matrix(w %*% (reached + 0)) > 0
    if (all(further == reached)) break
    reached <- further
  }
  data.frame(zone = ids, stats::prcomp(hops)$x[, 1:2])
}

robust_nation <- function(settings, file, island) {
  withr::local_envvar(LCAR_POINTS = withr::local_tempfile())
  saveRDS(hop_points(read_data(settings, file), island), Sys.getenv("LCAR_POINTS"))
  run_nation(settings, file, island, c("leroux", "robust"))
}

benchmarks$msoa_robust <- function(settings) {
  robust_nation(settings, "england_msoa2011_adjacency.csv", "E02006781")
}

benchmarks$lsoa_robust <- function(settings) {
  robust_nation(settings, "england_lsoa2011_adjacency.csv", "E01019077")
}
