# Builds the Glasgow data sets in data/ from the CRAN package CARBayesdata (version 3.0).
# Needs CARBayesdata, sf and spdep. From the package's root: Rscript data-raw/glasgow.R

source_data <- function(name) {
  holder <- new.env()
  utils::data(list = name, package = "CARBayesdata", envir = holder)
  holder[[name]]
}

build_counts <- function(health) {
  columns <- c("year", "observed", "expected", "pm10", "jsa", "price")
  counts <- data.frame(zone = as.character(health$IZ), health[columns])
  counts <- counts[order(counts$year, counts$zone, method = "radix"), ]
  rownames(counts) <- NULL
  counts
}

# R CMD check wants ASCII, and the CRS describes its extent with degree signs.
ascii_crs <- function(crs) {
  crs[["wkt"]] <- gsub("\u00b0", "d", crs[["wkt"]])
  stopifnot(!is.na(iconv(crs$wkt, "UTF-8", "ASCII")), crs == sf::st_crs(27700))
  crs
}

build_zones <- function(map) {
  codes <- as.character(map$IZ)
  sorted <- order(codes, method = "radix")
  shapes <- sf::st_geometry(map)[sorted]
  shapes <- sf::st_sfc(lapply(shapes, identity), crs = ascii_crs(sf::st_crs(shapes)))
  sf::st_sf(zone = codes[sorted], geometry = shapes)
}

build_neighbours <- function(zones) {
  queen <- spdep::poly2nb(zones, queen = TRUE)
  structure(
    lapply(queen, as.integer),
    class = "nb", region.id = zones$zone, type = "queen", sym = TRUE
  )
}

glasgow <- build_counts(source_data("pollutionhealthdata"))
glasgow_zones <- build_zones(source_data("GGHB.IZ"))
glasgow_neighbours <- build_neighbours(glasgow_zones)

stopifnot(
  identical(glasgow$zone, rep(glasgow_zones$zone, 5)),
  sum(lengths(glasgow_neighbours)) == 2 * 712
)

for (name in c("glasgow", "glasgow_neighbours", "glasgow_zones")) {
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "xz")
}
