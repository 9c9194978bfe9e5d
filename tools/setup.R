# Set-up shared by the scripts in tools/, which run from the root of the repository.
# It uses base R only, and installs only what is missing or too old.

# The least version of each package in `fields` of DESCRIPTION, named by package.
read_needs <- function(fields = c("Depends", "Imports", "LinkingTo")) {
  entries <- read.dcf("DESCRIPTION", fields)
  entries <- gsub("\\s", "", unlist(strsplit(entries[!is.na(entries)], ",")))
  bounded <- grepl(">=", entries, fixed = TRUE)
  needs <- ifelse(bounded, sub(".*>=(.*)\\)", "\\1", entries), "0.0")
  names(needs) <- sub("\\(.*", "", entries)
  needs[names(needs) != "R"]
}

unmet_needs <- function(needs) {
  is_met <- function(name, version) {
    nzchar(system.file(package = name)) && utils::packageVersion(name) >= version
  }
  unique(names(needs)[!as.logical(Map(is_met, names(needs), needs))])
}

# Packages named in `need_gdal` are optional: they may fail to install.
install_needs <- function(needs, need_gdal = character()) {
  if (length(unmet_needs(needs)) > 0 && can_use_apt()) {
    install_from_apt(unmet_needs(needs))
  }
  from_cran <- setdiff(unmet_needs(needs), if (!can_get_gdal()) need_gdal)
  if (length(from_cran) > 0) {
    install_from_cran(from_cran)
  }
  absent <- unmet_needs(needs)
  if (!all(absent %in% need_gdal)) {
    stop("Could not install ", toString(absent), ". See the output above.", call. = FALSE)
  }
  if (length(absent) > 0) {
    message("Going on without ", toString(absent), ".")
  }
}

# Without GDAL, sf fails only after its dependencies have compiled for many minutes.
can_get_gdal <- function() {
  .Platform$pkgType != "source" || nzchar(Sys.which("gdal-config"))
}

# Debian's binary packages serve only the R that Debian installed.
can_use_apt <- function() {
  Sys.info()[["effective_user"]] == "root" &&
    nzchar(Sys.which("apt-get")) &&
    R.home() == "/usr/lib/R"
}

install_from_apt <- function(packages) {
  system2("apt-get", c("update", "-qq"))
  known <- system2("apt-cache", c("pkgnames", "r-cran-"), stdout = TRUE)
  wanted <- intersect(paste0("r-cran-", tolower(packages)), known)
  if (length(wanted) > 0) {
    arguments <- c("install", "-y", "-qq", "--no-install-recommends", wanted)
    system2("apt-get", arguments, env = "DEBIAN_FRONTEND=noninteractive")
  }
}

cran_repos <- function() {
  repos <- getOption("repos")
  if (length(repos) == 0 || "@CRAN@" %in% repos) {
    utils::chooseCRANmirror(ind = 1)
  }
  getOption("repos")
}

install_from_cran <- function(packages) {
  use_parallel_make()
  # testthat needs fs, which needs the system's libuv unless it builds its own with CMake.
  if (nzchar(Sys.which("cmake")) && !nzchar(Sys.getenv("USE_BUNDLED_LIBUV"))) {
    Sys.setenv(USE_BUNDLED_LIBUV = "1")
  }
  utils::install.packages(packages, writable_library(), cran_repos())
}

use_parallel_make <- function() {
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) {
    # A C++ compiler can take 1 GB, so more jobs than this may exhaust the memory.
    jobs <- min(max(parallel::detectCores(), 1, na.rm = TRUE), 4)
    Sys.setenv(MAKEFLAGS = paste0("-j", jobs))
  }
}

# The default library if it is writable, and otherwise the user's own.
writable_library <- function() {
  if (file.access(.libPaths()[1], mode = 2) == 0) {
    return(.libPaths()[1])
  }
  use_library(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
}

# Creates a library and puts it first, here and in the R processes started from here.
use_library <- function(path) {
  dir.create(path, recursive = TRUE, showWarnings = FALSE)
  .libPaths(c(path, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  invisible(normalizePath(path))
}

# A copy of the package without object files, which make would reuse even after a change
# to a header.
copy_sources <- function() {
  copy <- file.path(tempfile("sources"), "lcar")
  dir.create(copy, recursive = TRUE)
  parts <- c("DESCRIPTION", "NAMESPACE", "R", "data", "inst", "man", "src")
  file.copy(parts[file.exists(parts)], copy, recursive = TRUE)
  unlink(list.files(copy, "\\.(o|so|dll)$", recursive = TRUE, full.names = TRUE))
  copy
}

# Runs R CMD INSTALL with `flags`, and the compiler settings in the file `makevars`.
# If there is a `log`, the output goes there, and is shown only after a failure.
run_install <- function(source, lib, flags, makevars, log = "") {
  use_parallel_make()
  before <- Sys.getenv("R_MAKEVARS_USER", NA)
  Sys.setenv(R_MAKEVARS_USER = normalizePath(makevars))
  on.exit(Sys.unsetenv("R_MAKEVARS_USER"))
  if (!is.na(before)) on.exit(Sys.setenv(R_MAKEVARS_USER = before))
  arguments <- c("CMD", "INSTALL", flags, "-l", shQuote(lib), shQuote(source))
  if (system2(file.path(R.home("bin"), "R"), arguments, log, log) != 0) {
    if (nzchar(log)) writeLines(readLines(log))
    stop("Could not install lcar. See the output above.", call. = FALSE)
  }
}

# The file of the compiler's settings: the user's own, or else the project's.
makevars_file <- function() {
  c(tools::makevars_user(), "tools/Makevars")[1]
}

# A whole installation, from a clean copy. `flags` are passed to R CMD INSTALL.
install_lcar <- function(lib, flags = character()) {
  run_install(copy_sources(), lib, flags, makevars_file())
}
