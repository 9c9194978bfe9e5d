# Builds of lcar that are kept between runs, so that only what changed is compiled again.
# They live in R's cache directory for lcar, or in LCAR_BUILDS if that is set.

source("tools/setup.R")

md5_of_text <- function(text) {
  file <- tempfile()
  on.exit(unlink(file))
  writeLines(text, file)
  unname(tools::md5sum(file))
}

# The directory of the build called `name`. Each checkout has its own, and so has each
# version of R, of the C++ libraries and of the compiler's settings.
build_directory <- function(name, makevars) {
  libraries <- names(read_needs("LinkingTo"))
  versions <- vapply(libraries, function(name) format(utils::packageVersion(name)), "")
  key <- md5_of_text(c(getwd(), R.home(), R.version.string, versions, makevars))
  root <- Sys.getenv("LCAR_BUILDS", tools::R_user_dir("lcar", "cache"))
  file.path(root, paste0(name, "-", substr(key, 1, 10)))
}

source_files <- function(directory) {
  within <- lapply(c("R", "data", "inst", "src"), function(part) {
    file.path(part, list.files(file.path(directory, part), recursive = TRUE))
  })
  files <- c("DESCRIPTION", "NAMESPACE", unlist(within))
  files[!grepl("^src/.*\\.(o|d|so|dll)$", files)]
}

# Makes the sources in `to` equal those in `from`, and returns the files that differed.
# The others keep their dates, which is how make knows to leave them alone.
synchronise <- function(from, to) {
  files <- source_files(from)
  sums <- function(directory) tools::md5sum(file.path(directory, files))
  changed <- files[!(sums(from) == sums(to)) %in% TRUE]
  removed <- setdiff(source_files(to), files)
  unlink(file.path(to, removed))
  for (path in unique(dirname(file.path(to, changed)))) {
    dir.create(path, recursive = TRUE, showWarnings = FALSE)
  }
  stopifnot(file.copy(file.path(from, changed), file.path(to, changed), overwrite = TRUE))
  c(changed, removed)
}

# Brings the build called `name` up to date with the package in `source`, and returns the
# library that holds it. It has no help pages. `makevars` are further compiler settings.
# Users' R code is `byte_compiled`, which takes time here, and without which the first few
# calls of a function are slow.
build_lcar <- function(name = "tests", source = ".", makevars = character(),
                       byte_compiled = FALSE) {
  makevars <- c(readLines(makevars_file()), makevars)
  directory <- build_directory(name, makevars)
  path <- function(...) file.path(directory, ...)
  dir.create(path("library"), recursive = TRUE, showWarnings = FALSE)
  changed <- synchronise(source, path("lcar"))
  if (length(changed) > 0) unlink(path("installed"))
  if ("src/Makevars" %in% changed) unlink(Sys.glob(path("lcar", "src", "*.o")))
  if (!file.exists(path("installed"))) {
    # The compiler lists each object's headers in a .d file, for make to read next time.
    tracking <- c("CXX17FLAGS += -MD -MP", "-include $(wildcard *.d)")
    writeLines(c(makevars, tracking), path("Makevars"))
    flags <- c("--no-docs", "--no-test-load", "--no-lock")
    if (!byte_compiled) flags <- c(flags, "--no-byte-compile")
    run_install(path("lcar"), path("library"), flags, path("Makevars"), path("log"))
    file.create(path("installed"))
  }
  normalizePath(path("library"))
}

# A directory that holds the files of a commit.
export_commit <- function(commit) {
  directory <- tempfile("commit")
  archive <- tempfile(fileext = ".tar")
  if (system2("git", c("archive", "-o", shQuote(archive), shQuote(commit))) != 0) {
    stop("Could not read the commit ", commit, call. = FALSE)
  }
  utils::untar(archive, exdir = directory)
  directory
}

# The library that holds a commit's build.
build_commit <- function(commit, source = export_commit(commit)) {
  hash <- system2("git", c("rev-parse", "--short", shQuote(commit)), stdout = TRUE)
  build_lcar(paste0("commit-", hash), source, byte_compiled = TRUE)
}
