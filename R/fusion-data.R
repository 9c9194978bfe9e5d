#' Simulated pollution monitors in Greater Glasgow
#'
#' **Simulated** annual mean readings at 60 invented sites, from 2006 to 2010, for trying
#' [fit_fusion()]. No site or reading is real. As in a real network, sites open over the
#' years, and not all measure both pollutants. No kerbside site is open in 2006.
#'
#' On the log scale the residual SDs are about 0.2 for NO2 and 0.12 for PM10, and their
#' correlation is 0.6.
#'
#' @format A data frame with a row for each site and year with a reading:
#' \describe{
#'   \item{site}{Character. The site's code.}
#'   \item{year}{Integer. The year.}
#'   \item{site_type}{Factor: urban background, rural, roadside or kerbside.}
#'   \item{easting, northing}{Numeric. Metres on the British National Grid.}
#'   \item{no2, pm10}{Numeric. The readings, in micrograms per cubic metre, or `NA`.}
#'   \item{no2_modelled, pm10_modelled, temperature}{Numeric. The values in the site's
#'     cell of [glasgow_grid].}
#' }
#' @source Simulated by `data-raw/glasgow-simulated.R` in the source repository.
#' @family Glasgow data
#' @examples
#' with(glasgow_monitors, table(site_type, year))
"glasgow_monitors"

#' A simulated pollution grid for Greater Glasgow
#'
#' **Simulated** output of a dispersion model on a 1 km grid, from 2006 to 2010, for
#' trying [predict_exposure()]. Every zone of [glasgow] has a cell: one that holds no
#' cell's centre borrows the nearest.
#'
#' Each year's PM10 follows that of [glasgow] in the next year, so predict with `lag = 1`.
#' NO2, temperature and population are invented, and support no finding about health.
#'
#' @format A data frame with a row for each zone, cell and year:
#' \describe{
#'   \item{zone}{Character. The intermediate zone's code.}
#'   \item{year}{Integer. The year.}
#'   \item{easting, northing}{Numeric. The cell's centre, in metres on the British
#'     National Grid.}
#'   \item{site_type}{Factor: urban background or rural, with the levels of
#'     [glasgow_monitors].}
#'   \item{no2_modelled, pm10_modelled}{Numeric. Micrograms per cubic metre.}
#'   \item{temperature}{Numeric. The annual mean, in degrees Celsius.}
#'   \item{population}{Integer. The zone's residents in the cell.}
#' }
#' @source Simulated by `data-raw/glasgow-simulated.R` in the source repository, from
#'   [glasgow] and [glasgow_zones].
#' @family Glasgow data
#' @examples
#' aggregate(pm10_modelled ~ year, glasgow_grid, mean)
"glasgow_grid"
