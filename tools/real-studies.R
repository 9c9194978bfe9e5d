# The real studies of the benchmarks and the validation. docs/validation.md describes the
# data. Each is a list of arguments for fit_car(), with the areas' `points` and the name
# of the `exposure`.

real_study <- function(formula, data, neighbours, points, exposure, time = NULL) {
  list(
    arguments = list(
      formula = formula, data = data, neighbours = neighbours, area = names(points)[1],
      time = time
    ),
    points = points, exposure = exposure
  )
}

fit_study <- function(study, field, ...) {
  do.call(lcar::fit_car, c(study$arguments, list(field = field, ...)), quote = TRUE)
}

# Deaths from pneumonia in England's districts, over 16 years.
english_panel <- function(settings) {
  points <- read_data(settings, "england_lad_centroids.csv")
  edges <- read_data(settings, "england_lad_adjacency.csv")
  data <- read_data(settings, "england_lad_pneumonia.csv")
  data$code <- data$Code
  real_study(
    Y ~ offset(log(E)) + PM25 + IMD, data[data$code %in% unlist(edges), ], edges, points,
    "PM25", "Year"
  )
}

# Deaths in England's 6,790 small areas, from March to December 2020: in all, or by month.
english_deaths <- function(settings, monthly = FALSE) {
  edges <- read_data(settings, "england_msoa2011_adjacency.csv")
  areas <- read_data(settings, "england_msoa/msoa.csv.gz")
  areas <- areas[areas$msoa %in% unlist(edges), ]
  areas$no2 <- 40 * areas$no2
  data <- areas[c("msoa", "all", "expected_approx", "no2", "imd")]
  if (monthly) {
    months <- read_data(settings, "england_msoa/deaths_monthly_2020.csv.gz")
    data <- merge(months[c("msoa", "month", "all")], data[names(data) != "all"])
    data$expected_approx <- data$expected_approx / 10
  }
  real_study(
    all ~ offset(log(expected_approx)) + no2 + imd, data, edges,
    areas[c("msoa", "easting", "northing")], "no2", if (monthly) "month"
  )
}

# Monthly respiratory prescriptions of Scotland's general practices, with the covariates
# of the published analysis.
scottish_practices <- function(settings, pollutant = "PM10") {
  data <- read_data(settings, "scotland_gp/prescriptions.csv.gz")
  data$lockdown <- factor(ifelse(data$Temp_Trend %in% 51:54, data$Temp_Trend, 0))
  covariates <- c(
    "IncRate", "EduAttend", "EduAttain", "EduPartici", "CrimeRate", "HouseNCrat",
    "Chinese", "Black", "Humidity", "Temperature", "factor(Year)", "factor(Month)",
    "lockdown"
  )
  real_study(
    stats::reformulate(
      c("offset(log(ExpectedNumberRx))", pollutant, covariates), "NumberRx"
    ),
    data, lcar::read_neighbours(file.path(settings$data, "scotland_gp/graph_5nn.adj")),
    read_data(settings, "scotland_gp/practices.csv")[c("node", "x", "y")], pollutant,
    "Temp_Trend"
  )
}
