# Long statistical tests run only if LCAR_FULL is set, as `tools/test.R --full` sets it.

full_run <- function() {
  identical(Sys.getenv("LCAR_FULL"), "true")
}

skip_unless_full <- function() {
  testthat::skip_if_not(full_run(), "Only in a full run")
}

# The cases of a sweep: all of them in a full run, and otherwise the first `quick`.
swept <- function(cases, quick) {
  if (full_run()) cases else utils::head(cases, quick)
}
