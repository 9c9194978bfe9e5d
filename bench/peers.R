# Installs the packages that lcar is compared with, in a library outside the project:
# the one named by LCAR_PEERS, or else R's cache directory.

source("tools/setup.R")

peer_library <- function() {
  path <- Sys.getenv("LCAR_PEERS", file.path(tools::R_user_dir("lcar", "cache"), "peers"))
  dir.create(path, showWarnings = FALSE, recursive = TRUE)
  .libPaths(c(path, .libPaths()))
  path
}

# CARBayes and CARBayesST import a web-map package that only their vignettes use, and
# that is hard to install. The private copy does without it.
need_peer <- function(package) {
  library <- peer_library()
  if (!nzchar(system.file(package = package))) {
    source <- unpack_peer(package)
    web_maps <- "mapview|leaflet"
    rewrite(
      file.path(source, "DESCRIPTION"), \(x) gsub(sprintf("(%s),", web_maps), "", x)
    )
    rewrite(file.path(source, "NAMESPACE"), \(x) x[!grepl(web_maps, x)])
    install_needs(withr::with_dir(source, read_needs()))
    utils::install.packages(source, library, repos = NULL, type = "source")
  }
  suppressPackageStartupMessages(loadNamespace(package))
}

unpack_peer <- function(package) {
  archive <- utils::download.packages(
    package, tempdir(), repos = cran_repos(), type = "source"
  )
  utils::untar(archive[1, 2], exdir = tempdir())
  file.path(tempdir(), package)
}

rewrite <- function(path, change) {
  writeLines(change(readLines(path)), path)
}
