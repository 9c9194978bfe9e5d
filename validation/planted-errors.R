# Shows that the calibration tests can fail. Every error is planted behind a switch in one
# copy of the source. Each is then turned on alone, and the tests that it names are run.
#
# Usage: Rscript validation/planted-errors.R [error ...] [--cores=1]

source("tools/arguments.R")
source("tools/build.R")
source("validation/planted-list.R")

# The switch, in each language. LCAR_PLANTED has the name of the error that is on.
switches <- list(
  "src/planted.h" = c(
    "#pragma once", "#include <cstdlib>", "#include <string>",
    "inline const std::string kPlanted = std::getenv(\"LCAR_PLANTED\");",
    "#define EITHER(name, right, wrong) (kPlanted == name ? (wrong) : (right))"
  ),
  "R/planted.R" = c(
    "EITHER <- function(name, right, wrong) {",
    "  if (Sys.getenv(\"LCAR_PLANTED\") == name) wrong else right", "}"
  )
)

plant <- function(code, name, error) {
  if (sum(grepl(error$correct, code, fixed = TRUE)) != 1) {
    stop("Expected one line with `", error$correct, "` in ", error$file, call. = FALSE)
  }
  named <- gsub("EITHER(", sprintf("EITHER(\"%s\", ", name), error$switched, fixed = TRUE)
  sub(error$correct, named, code, fixed = TRUE)
}

# The library that holds the build with every error.
build_planted <- function() {
  copy <- tempfile("lcar")
  synchronise(".", copy)
  for (file in names(switches)) writeLines(switches[[file]], file.path(copy, file))
  for (own in split(errors, vapply(errors, `[[`, "", "file"))) {
    file <- own[[1]]$file
    code <- c(if (startsWith(file, "src/")) "#include \"planted.h\"", readLines(file))
    for (name in names(own)) code <- plant(code, name, own[[name]])
    writeLines(code, file.path(copy, file))
  }
  build_lcar("planted", copy, "CXX17FLAGS += -w")
}

# Runs in a new process. Calls `visit(name, run, found)` for each calibration test, which
# `run()` runs, and returns what the calls have `found`. `replaced` stand in for helpers.
visit_tests <- function(visit, replaced = list()) {
  library("testthat")
  found <- list()
  env <- new.env(parent = asNamespace("lcar"))
  for (file in dir("tests/testthat", "^helper", full.names = TRUE)) sys.source(file, env)
  list2env(replaced, env)
  env$test_that <- function(name, code) {
    code <- substitute(code)
    scope <- new.env(parent = parent.frame())
    found[[name]] <<- visit(name, function() eval(code, scope), found)
  }
  # Under sys.source(), R fails to compile each new closure, and then collects garbage.
  for (file in dir("tests/testthat", "^test.*calibration", full.names = TRUE)) {
    source(file, env)
  }
  found
}

in_build <- function(library, error, ...) {
  callr::r(
    visit_tests, list(...), c(library, .libPaths()),
    env = c(
      LCAR_FULL = "true", NOT_CRAN = "true", R_ENABLE_JIT = "0", LCAR_PLANTED = error,
      LCAR_STRESS = c(errors[[error]]$stress, 4)[1]
    )
  )
}

# A mistake in a switch's `right` would make the tests fail whichever error was on. So
# with none on, one replicate of each test must be that of the ordinary build. The wide
# vector instructions are off for that, as a switch changes how those round.
check_switches <- function(library) {
  withr::local_envvar(LCAR_PORTABLE = "1")
  replicates <- lapply(c(library, build_lcar()), in_build, "none",
    function(name, run, found) if (grepl("is calibrated", name)) run(),
    list(expect_calibrated = function(replicate_once) replicate_once())
  )
  same <- mapply(\(a, b) isTRUE(all.equal(a, b, 1e-6)), replicates[[1]], replicates[[2]])
  if (!all(same)) stop("With no error on, these differ: ", toString(names(which(!same))))
  writeLines(sprintf("With no error on, all %d tests give the usual draws.", sum(same)))
}

# Prints the first failure among the tests that an error names, and says if there was one.
is_caught <- function(error, library) {
  pattern <- errors[[error]]$tests
  found <- in_build(library, error, function(name, run, found) {
    if (length(found) > 0 || !grepl(pattern, name)) {
      return(NULL)
    }
    failure <- tryCatch(run(), error = identity)
    if (inherits(failure, "error")) gsub("\\s+", " ", conditionMessage(failure))
  })
  outcome <- if (length(found) > 0) paste0(names(found), ": ", found) else "MISSED"
  writeLines(paste0(error, ": ", outcome))
  length(found) > 0
}

settings <- read_arguments(list(cores = 1), names(errors))
install_needs(c(callr = "0.0", withr = "0.0"))
library <- build_planted()
check_switches(library)
caught <- parallel::mclapply(
  settings$chosen, is_caught, library, mc.cores = settings$cores, mc.preschedule = FALSE
)
missed <- settings$chosen[!vapply(caught, isTRUE, NA)]
if (length(missed) > 0) stop("No test caught: ", toString(missed))
