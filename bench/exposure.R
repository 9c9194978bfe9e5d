# Exposure as real studies use it: strata beside gnm, and joint errors beside independent
# ones.

source("validation/exposure-data.R")

# London's deaths in each area on each summer day, with its mean `heat`.
london_days <- function(settings) {
  path <- function(name) file.path(settings$data, "london_daily", name)
  zones <- sf::st_read(paste0("/vsizip/", path("lndmsoashp.zip")), quiet = TRUE)
  cells <- lcar::assign_cells(
    terra::rast(path("lndtmaxgrid.nc")), zones, "MSOA11CD", time = "date",
    method = "overlap"
  )
  deaths <- utils::read.csv(path("lndmsoadeath.csv"))
  date <- as.Date(ISOdate(deaths$Year, deaths$Month, deaths$Day))
  days <- as.data.frame(as.table(tapply(
    deaths$X0.74 + deaths$X75., list(MSOA11CD = deaths$MSOA.Code, date = date), sum,
    default = 0
  )), responseName = "deaths")
  cell <- list(cells$MSOA11CD, as.Date(cells$date))
  heat <- tapply(cells$lndtmaxgrid * cells$overlap, cell, sum) /
    tapply(cells$overlap, cell, sum)
  days$heat <- heat[as.matrix(days[1:2])]
  days$date <- as.Date(days$date)
  days[c("month", "year", "weekday")] <- lapply(c("%Y-%m", "%Y", "%a"), function(part) {
    factor(format(days$date, part))
  })
  days$season <- splines::ns(as.POSIXlt(days$date)$yday, 3)[, ]
  graph <- lcar:::link_areas(zones, days, "MSOA11CD")$graph
  list(days = days, map = lcar:::graph_matrix(graph))
}

# The days as gnm needs them: with their lags and strata, and only the rows that count.
with_lags_and_strata <- function(days) {
  cell <- as.integer(days$MSOA11CD) + 1000 * as.double(days$date)
  days$lags <- sapply(0:3, function(lag) days$heat[match(cell - 1000 * lag, cell)])
  days <- days[!is.na(rowSums(days$lags)), ]
  days$stratum <- interaction(days$MSOA11CD, days$month)
  droplevels(days[stats::ave(days$deaths, days$stratum, FUN = sum) > 0, ])
}

benchmarks$strata <- function(settings) {
  install_needs(c(gnm = "0.0"))
  london <- suppressWarnings(suppressMessages(london_days(settings)))
  ready <- with_lags_and_strata(london$days)
  ours <- function(check) {
    suppressMessages(lcar::fit_car(
      deaths ~ lagged(heat, 0:3) + weekday + season:year, london$days, london$map,
      lcar::field_strata(c("MSOA11CD", "month")), area = "MSOA11CD", time = "date",
      seed = 1, check = check
    ))
  }
  theirs <- function() {
    fit <- gnm::gnm(
      deaths ~ lags + weekday + season:year, eliminate = ready$stratum,
      family = stats::poisson, data = ready
    )
    cbind(gnm = stats::coef(fit), se = sqrt(diag(stats::vcov(fit))))
  }
  print(cbind(summary(ours(FALSE))$coefficients[2:5, 1:2], theirs()[1:4, ]), digits = 4)
  seconds <- replicate(settings$rounds, c(
    checked = processor_seconds(ours(TRUE)), unchecked = processor_seconds(ours(FALSE)),
    gnm = processor_seconds(theirs()), `gnm, from the same table` = processor_seconds({
      with_lags_and_strata(london$days)
      theirs()
    })
  ))
  print(seconds)
  pairs <- expand.grid(rownames(seconds)[1:2], rownames(seconds)[3:4])
  report_ratios(seconds, asplit(pairs, 1))
}

# Default fits, on the simulated studies of validation/exposure.R.
benchmarks$joint <- function(settings) {
  for (effects in list(c(pm10 = 0.05), c(pm10 = 0.05, no2 = 0.03, o3 = 0.02))) {
    seconds <- vapply(seq_len(settings$rounds), function(round) {
      set.seed(round)
      study <- simulate_two_stages(c(0.1, 0.08, 0.04), effects)
      draws <- first_stage(study, chains = 1, warmup = 100, draws = 300)
      vapply(c(joint = "joint", prior = "prior"), function(method) {
        exposure <- lcar::exposure_uncertain(draws, method = method)
        processor_seconds(second_stage(study, exposure))
      }, 0)
    }, numeric(2))
    report("%s: %.1f s", toString(names(effects)), stats::median(seconds["joint", ]))
    report_ratios(seconds, list(c("joint", "prior")))
  }
}
