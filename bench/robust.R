# Default, converged fits of the robust field on national maps, with simulated counts.

# The real centroids of England's "msoa" or "lsoa" areas.
english_points <- function(settings, level) {
  areas <- read_data(settings, sprintf("england_msoa/%s.csv.gz", level))
  data.frame(zone = areas[[level]], areas[c("easting", "northing")])
}

# On one core, so that the clock gives the processor's time.
benchmarks$lsoa_robust <- function(settings) {
  withr::local_envvar(LCAR_POINTS = withr::local_tempfile())
  saveRDS(english_points(settings, "lsoa"), Sys.getenv("LCAR_POINTS"))
  seconds <- vapply(seq_len(settings$rounds), function(seed) {
    run_nation(
      settings, "england_lsoa2011_adjacency.csv", "E01019077", c("bym2", "robust"),
      seed = seed, cores = 1
    )
  }, numeric(2))
  report_ratios(seconds, list(c("robust", "bym2")))
}
