# The long tests run only if `tools/test.R` sets LCAR_FULL: to "calibration" for the full
# calibration alone, or to "true" for them all.

full_run <- function() {
  identical(Sys.getenv("LCAR_FULL"), "true")
}

full_calibration <- function() {
  Sys.getenv("LCAR_FULL") %in% c("true", "calibration")
}

skip_unless_full <- function() {
  testthat::skip_if_not(full_run(), "Only in a full run")
}

# The cases of a sweep: all of them in a full run, and otherwise the first `quick`.
swept <- function(cases, quick) {
  if (full_run()) cases else utils::head(cases, quick)
}
