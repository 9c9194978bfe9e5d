# Placebos on real national and multi-year counts, and the stationary AR(1) field against
# a published INLA analysis. Updates inst/studies/real-counts.csv.
#
# Usage: Rscript validation/real-counts.R [part ...] --data=DIRECTORY [--cores=2]
#          [--fits=PATH]
#
# The fits are default ones. If there is a PATH they are kept there, and are read from it
# by a later run.

source("tools/arguments.R")
source("tools/real-studies.R")
library(lcar)

default_fit <- function(study, field, name) {
  file <- file.path(settings$fits, paste0(make.names(name), ".rds"))
  if (nzchar(settings$fits) && file.exists(file)) {
    return(readRDS(file))
  }
  seconds <- system.time(
    fit <- fit_study(study, field, seed = 1, cores = settings$cores, check = FALSE)
  )
  message(sprintf("%s: %.0f s of processor time", name, sum(seconds[1:2])))
  if (nzchar(settings$fits)) saveRDS(fit, file, compress = FALSE)
  fit
}

# A row for each field and kind of placebo. `placebos` are matrices of them, by name; NULL
# stands for those of placebo_check().
try_fields <- function(part, study, fields, placebos = list(`Like the exposure` = NULL)) {
  do.call(rbind, Map(function(field, name) {
    fit <- default_fit(study, field, paste(part, name))
    print(fit)
    checks <- fit_checks(fit)
    print(checks[1:4])
    effect <- summary(fit)$coefficients[study$exposure, ]
    data.frame(
      part, field = name, placebos = names(placebos),
      coverage = vapply(placebos, placebo_coverage, 0, fit, study),
      estimate = effect$mean, sd = effect$sd, ess = round(effect$ess_bulk),
      draws = fit$sampling$draws, converged = summary(fit)$converged,
      flagged = !all(checks$passed[checks$check != "convergence"])
    )
  }, fields, names(fields)))
}

placebo_coverage <- function(placebos, fit, study) {
  if (is.null(placebos)) {
    check <- placebo_check(
      fit, study$exposure, study$points, 300, seed = 1, cores = settings$cores
    )
    return(check$coverage)
  }
  set.seed(1)
  scored <- lcar:::score_placebos(fit, placebos, study$exposure, TRUE, settings$cores)
  mean(lcar:::quick_estimates(scored, 0.95, TRUE)$covered)
}

# Matern surfaces of smoothness 2.5, with ranges in kilometres.
matern_placebos <- function(study, ranges) {
  set.seed(1)
  map <- list(points = as.matrix(study$points[-1]) / 1000)
  sapply(simplify = FALSE, stats::setNames(ranges, paste(ranges, "km")), function(range) {
    replicate(200, lcar:::matern_surface(map, range))
  })
}

parts <- list(
  panel = function() {
    study <- english_panel(settings)
    try_fields("panel", study, list(
      `Space-time robust` = field_st_robust(study$points),
      `Robust + trend + type 1` =
        field_robust(study$points) + field_trend() + field_interaction(),
      `Leroux + trend + type 4` = field_leroux() + field_trend() + field_interaction(4),
      Leroux = field_leroux()
    ))
  },
  national = function() {
    study <- english_deaths(settings)
    fields <- list(
      Robust = field_robust(study$points), BYM2 = field_bym2(), Leroux = field_leroux()
    )
    try_fields("national", study, fields, c(
      list(`Like the exposure` = NULL), matern_placebos(study, c(4, 15, 60))
    ))
  },
  scotland = function() {
    study <- scottish_practices(settings)
    try_fields(
      "scotland", study, list(`Space-time robust` = field_st_robust(study$points))
    )
  },
  monthly = function() {
    study <- english_deaths(settings, monthly = TRUE)
    try_fields(
      "monthly", study, list(`Space-time robust` = field_st_robust(study$points))
    )
  },
  stationary = function() {
    inla <- read_data(settings, "scotland_gp/inla_reference.csv")
    inla <- inla[inla$Medication == "Both" & inla$Mat == "5nn", ]
    for (k in seq_len(nrow(inla))) {
      fit <- default_fit(
        scottish_practices(settings, inla$Pollutant[k]), field_st_ar1(stationary = TRUE),
        paste("stationary", inla$Pollutant[k])
      )
      print(fit)
      ours <- summary(fit)$coefficients[inla$Pollutant[k], ]
      theirs <- log(unlist(inla[k, 2:4]))
      width <- theirs[[3]] - theirs[[2]]
      print(cbind(
        ours, inla = theirs[[1]], gap_in_sd = (ours$mean - theirs[[1]]) / (width / 3.92),
        width_ratio = (ours$upper - ours$lower) / width
      ), digits = 3)
    }
  }
)

settings <- read_arguments(list(data = "", cores = 2, fits = ""), names(parts))
options(width = 120, warn = 1)
path <- "inst/studies/real-counts.csv"
for (name in settings$chosen) {
  rows <- parts[[name]]()
  if (is.null(rows)) next
  rows[] <- lapply(rows, \(column) if (is.double(column)) signif(column, 4) else column)
  print(rows, row.names = FALSE)
  others <- if (file.exists(path)) subset(utils::read.csv(path), part != name)
  utils::write.csv(rbind(others, rows), path, row.names = FALSE)
}
