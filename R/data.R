#' Respiratory admissions and air pollution in Greater Glasgow
#'
#' Yearly hospital admissions for respiratory disease, particulate pollution and two
#' measures of deprivation, from 2007 to 2011, in the 271 intermediate zones (2001
#' definition) of the Greater Glasgow and Clyde health board.
#'
#' @format A data frame of 1,355 rows, sorted by year and then zone:
#' \describe{
#'   \item{zone}{Character. The intermediate zone's code.}
#'   \item{year}{Integer. The year.}
#'   \item{observed}{Integer. Admissions to hospital for respiratory disease.}
#'   \item{expected}{Numeric. Admissions expected at Scotland's rates, by indirect
#'     standardisation.}
#'   \item{pm10}{Numeric. Mean concentration of particles under 10 microns, in micrograms
#'     per cubic metre.}
#'   \item{jsa}{Numeric. Percentage of working-age people on Jobseeker's Allowance.}
#'   \item{price}{Numeric. Average property price, in units of 100,000 pounds.}
#' }
#' @source The Scottish Government, through `pollutionhealthdata` in Duncan Lee's R
#'   package CARBayesdata, version 3.0 (GPL >= 2).
#' @family Glasgow data
#' @examples
#' study <- subset(glasgow, year == 2011)
#' summary(study$observed / study$expected)
"glasgow"

#' Neighbours of the Greater Glasgow zones
#'
#' Which zones of [glasgow] share at least one boundary point (queen contiguity). The
#' graph has 712 edges, and the River Clyde splits it into two components. Using it
#' needs neither spdep nor sf.
#'
#' @format A list of class `nb`, as spdep makes, with an integer vector for each of the
#'   271 zones that holds the positions of its neighbours. The attribute `region.id`
#'   holds the zone codes, sorted.
#' @source Computed from [glasgow_zones]: the Scottish Government's boundaries, through
#'   Duncan Lee's R package CARBayesdata, version 3.0 (GPL >= 2).
#' @family Glasgow data
#' @examples
#' zones <- attr(glasgow_neighbours, "region.id")
#' zones[glasgow_neighbours[[1]]]
"glasgow_neighbours"

#' Boundaries of the Greater Glasgow zones
#'
#' The outline of each zone of [glasgow], for maps. It loads without sf, but drawing it
#' or finding neighbours from it needs sf.
#'
#' @format An `sf` data frame of 271 rows, sorted by zone:
#' \describe{
#'   \item{zone}{Character. The intermediate zone's code.}
#'   \item{geometry}{Multipolygons on the British National Grid (EPSG 27700), in metres.}
#' }
#' @source The Scottish Government, through `GGHB.IZ` in Duncan Lee's R package
#'   CARBayesdata, version 3.0 (GPL >= 2).
#' @family Glasgow data
#' @examplesIf requireNamespace("sf", quietly = TRUE)
#' plot(sf::st_geometry(glasgow_zones))
"glasgow_zones"
