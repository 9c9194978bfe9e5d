# Shows whether a change alters any seeded draw or result: tools/record.R runs against two
# builds, and its records are compared with identical().
#
# Usage: Rscript tools/compare.R BEFORE [AFTER] [--only=PATTERN]
#
# BEFORE and AFTER are commits; without AFTER, the working tree is used. PATTERN is a
# regular expression for the names of records. A commit's records are kept with its build.

source("tools/build.R")

# Each version is recorded with its own test cases, which use its internal functions.
records_of <- function(commit, only) {
  source <- if (is.na(commit)) "." else export_commit(commit)
  library <- if (is.na(commit)) build_lcar() else build_commit(commit, source)
  script <- md5_of_text(c(readLines("tools/record.R"), only, Sys.getenv("LCAR_PORTABLE")))
  file <- if (is.na(commit)) tempfile() else file.path(dirname(library), script)
  if (!file.exists(file)) {
    arguments <- shQuote(c("tools/record.R", library, source, file, only))
    if (system2(file.path(R.home("bin"), "Rscript"), arguments) != 0) {
      stop("Could not make the records. See the output above.", call. = FALSE)
    }
  }
  readRDS(file)
}

# The names of the parts of a record that differ, each with the size of the difference.
differences <- function(before, after) {
  parts <- union(names(before), names(after))
  parts <- parts[!mapply(identical, before[parts], after[parts])]
  vapply(parts, function(part) {
    near <- isTRUE(all.equal(before[[part]], after[[part]], tolerance = 1e-8))
    paste0(part, if (near) " (by rounding)")
  }, "")
}

arguments <- commandArgs(trailingOnly = TRUE)
is_option <- startsWith(arguments, "--only=")
only <- c(sub("^--only=", "", arguments[is_option]), ".")[1]
commits <- arguments[!is_option]
if (!length(commits) %in% 1:2) {
  stop("Usage: Rscript tools/compare.R BEFORE [AFTER] [--only=PATTERN]", call. = FALSE)
}
install_needs(c(read_needs(), testthat = "3.1.0", withr = "0.0", loo = "0.0"))
before <- records_of(commits[1], only)
after <- records_of(commits[2], only)

# A record that is new has nothing to be compared with, but one that is lost differs.
found <- Filter(length, Map(differences, before, after[names(before)]))
writeLines(sprintf("%s: %s", names(found), vapply(found, toString, "")))
writeLines(sprintf(
  "%d of %d records are identical, and %d are new.", length(before) - length(found),
  length(before), length(setdiff(names(after), names(before)))
))
quit(status = as.integer(length(found) > 0 || length(before) == 0))
