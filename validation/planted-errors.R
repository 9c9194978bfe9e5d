# Shows that the calibration tests can fail. Each error is planted, alone, in a copy of
# the source, and the named tests are run against that build.
#
# Usage: Rscript validation/planted-errors.R [error ...] [--part=1] [--parts=1]
#
# With several `parts`, each can be run by its own process. Two runs of one part
# share a build, so they must not overlap.

source("tools/arguments.R")
source("tools/build.R")
source("validation/planted-list.R")

# The name and message of the first failure among the tests whose names match `pattern`.
first_failure <- function(pattern) {
  library(testthat)
  found <- character()
  env <- new.env(parent = asNamespace("lcar"))
  for (file in dir("tests/testthat", "^helper", full.names = TRUE)) sys.source(file, env)
  env$test_that <- function(name, code) {
    if (length(found) == 0 && grepl(pattern, name)) {
      scope <- new.env(parent = parent.frame())
      tryCatch(eval(substitute(code), scope), error = function(e) {
        found <<- paste0(name, ": ", gsub("\\s+", " ", conditionMessage(e)))
      })
    }
  }
  # Under sys.source(), R fails to compile each new closure, and then collects garbage.
  for (file in dir("tests/testthat", "^test.*calibration", full.names = TRUE)) {
    source(file, env)
  }
  found
}

with_error <- function(error) {
  code <- readLines(error$file)
  if (sum(grepl(error$correct, code, fixed = TRUE)) != 1) {
    stop("Expected one line with `", error$correct, "` in ", error$file, call. = FALSE)
  }
  sub(error$correct, error$wrong, code, fixed = TRUE)
}

Sys.setenv(LCAR_FULL = "true", NOT_CRAN = "true")
settings <- read_arguments(list(part = 1, parts = 1), names(errors))
install_needs(c(callr = "0.0"))
# Errors in one directory follow each other, so that each compiles one unit.
chosen <- errors[settings$chosen]
chosen <- chosen[order(vapply(chosen, `[[`, "", "file"))]
chosen <- chosen[seq_along(chosen) %% settings$parts == settings$part - 1]
planted_code <- lapply(chosen, with_error)
copy <- tempfile("lcar")
invisible(synchronise(".", copy))
missed <- character()
for (name in names(chosen)) {
  file <- chosen[[name]]$file
  writeLines(planted_code[[name]], file.path(copy, file))
  library <- build_lcar(paste0("planted-", settings$part), copy)
  Sys.setenv(LCAR_STRESS = chosen[[name]]$stress)
  found <- callr::r(first_failure, list(chosen[[name]]$tests), c(library, .libPaths()))
  writeLines(paste0(name, ": ", c(found, "MISSED")[1]))
  if (length(found) == 0) missed <- c(missed, name)
  file.copy(file, file.path(copy, file), overwrite = TRUE)
}
if (length(missed) > 0) stop("No test caught: ", toString(missed))
