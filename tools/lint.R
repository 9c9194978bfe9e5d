# Runs lintr on all the R code, and fails on any lint.
# Usage: Rscript tools/lint.R [files or directories]

source("tools/setup.R")

r_files <- function(paths) {
  inside <- list.files(paths, "\\.[Rr]$", recursive = TRUE, full.names = TRUE)
  files <- c(paths[utils::file_test("-f", paths)], inside)
  files[basename(files) != "RcppExports.R"]
}

# lintr looks names up in the installed package and on the search path. A fake
# installation holds the R code without compiling anything.
define_known_names <- function() {
  install_lcar(use_library(tempfile("library")), c("--fake", "--no-docs"))
  library(lcar)
  library(testthat)
  helpers <- new.env(parent = asNamespace("lcar"))
  testthat::source_test_helpers("tests/testthat", helpers)
  attach(helpers, name = "test helpers", warn.conflicts = FALSE)
}

top_level_names <- function(directories) {
  code <- do.call(c, lapply(r_files(directories), parse, keep.source = FALSE))
  assignments <- Filter(\(x) is.call(x) && identical(x[[1]], quote(`<-`)), code)
  vapply(assignments, \(x) deparse1(x[[2]]), "")
}

# Scripts source one another, so each may use the top-level names of the rest.
define_script_names <- function(directories) {
  names <- unique(top_level_names(directories))
  stubs <- sapply(names, \(name) function(...) NULL, simplify = FALSE)
  attach(stubs, length(search()), "script names", warn.conflicts = FALSE)
}

paths <- commandArgs(trailingOnly = TRUE)
if (length(paths) == 0) {
  paths <- c("R", "tests", "tools", "bench", "validation", "data-raw", "vignettes")
}
# In the package, a second definition would silently replace the first.
defined <- top_level_names("R")
if (anyDuplicated(defined) > 0) {
  stop("Defined twice: ", toString(defined[duplicated(defined)]), call. = FALSE)
}
install_needs(c(read_needs(), lintr = "3.0.2", testthat = "3.1.0"))
define_known_names()
define_script_names(c("tools", "bench", "validation", "data-raw"))
files <- r_files(paths)
lints <- unlist(lapply(files, lintr::lint), recursive = FALSE)
invisible(lapply(lints, print))
writeLines(sprintf("%d lints in %d files", length(lints), length(files)))
quit(status = as.integer(length(lints) > 0))
