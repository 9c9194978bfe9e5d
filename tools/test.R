# Installs what the tests need, builds what has changed in lcar, and runs the tests.
#
# Usage: Rscript tools/test.R [--calibration | --full] [pattern of the test files' names]
#
# Every sampler gets a light calibration. --calibration adds the full one, and --full adds
# that and the long comparisons with independent references.

source("tools/build.R")

install_test_needs <- function() {
  suggested <- read_needs("Suggests")
  for_vignettes <- names(suggested) %in% c("knitr", "rmarkdown")
  spatial <- c("sf", "spdep", "stars", "terra", "units")
  install_needs(c(read_needs(), suggested[!for_vignettes]), need_gdal = spatial)
}

run_tests <- function(filter) {
  # Most test code runs once, so compiling it would cost more than it saves.
  Sys.setenv(NOT_CRAN = "true", TESTTHAT_PARALLEL = "true", R_ENABLE_JIT = "0")
  testthat::test_dir(
    "tests/testthat",
    filter = filter, package = "lcar", load_package = "installed",
    reporter = "summary", stop_on_failure = FALSE
  )
}

# Counts expectations. An error counts as a failure.
count_outcomes <- function(tests) {
  outcomes <- unlist(lapply(tests, `[[`, "results"), recursive = FALSE)
  count <- function(kinds) sum(vapply(outcomes, inherits, NA, what = kinds))
  c(
    passed = count("expectation_success"),
    failed = count(c("expectation_failure", "expectation_error")),
    skipped = count("expectation_skip")
  )
}

arguments <- commandArgs(trailingOnly = TRUE)
flags <- c(`--calibration` = "calibration", `--full` = "true")
pattern <- setdiff(arguments, names(flags))
if (length(pattern) > 1 || any(startsWith(pattern, "--"))) {
  stop("Usage: Rscript tools/test.R [--calibration | --full] [pattern]", call. = FALSE)
}
for (value in flags[names(flags) %in% arguments]) Sys.setenv(LCAR_FULL = value)
install_test_needs()
use_library(build_lcar())
counts <- count_outcomes(run_tests(if (length(pattern) > 0) pattern))
writeLines(paste(counts, names(counts), collapse = ", "))
quit(status = as.integer(counts[["failed"]] > 0 || counts[["passed"]] == 0))
