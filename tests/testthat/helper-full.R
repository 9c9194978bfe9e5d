# Long statistical tests run only with `Rscript tools/test.R --full`, which sets LCAR_FULL.

full_run <- function() {
  identical(Sys.getenv("LCAR_FULL"), "true")
}

skip_unless_full <- function() {
  testthat::skip_if_not(full_run(), "Only in a full run")
}
