# What a trustworthy interval costs, on real counts.

source("tools/real-studies.R")

processor_seconds <- function(code) {
  sum(system.time(suppressWarnings(code))[c("user.self", "sys.self")])
}

glasgow_real_study <- function(data) {
  study <- real_study(
    glasgow_formula, data, lcar::glasgow_neighbours, lcar::glasgow_zones, "pm10", "year"
  )
  replace(study, "arguments", list(replace(study$arguments, "area", "zone")))
}

# Default fits of the English panel.
benchmarks$st_robust <- function(settings) {
  study <- english_panel(settings)
  fields <- list(
    robust = lcar::field_st_robust(study$points),
    type_4 = lcar::field_leroux() + lcar::field_trend() + lcar::field_interaction(4)
  )
  seconds <- vapply(seq_len(settings$rounds), function(round) {
    vapply(fields, \(field) processor_seconds(fit_study(study, field, seed = round)), 0)
  }, numeric(2))
  print(seconds)
  report_ratios(seconds, list(names(fields)))
}

# A fit's own checks, and 200 quick placebos, beside the default fit without either.
benchmarks$checks <- function(settings) {
  deaths <- english_deaths(settings)
  type_4 <- lcar::field_leroux() + lcar::field_trend() + lcar::field_interaction(4)
  models <- list(
    `Glasgow, Leroux` = list(glasgow_real_study(glasgow_study), lcar::field_leroux()),
    `Glasgow, AR(1)` = list(glasgow_real_study(lcar::glasgow), lcar::field_st_ar1()),
    `England's deaths, Leroux` = list(deaths, lcar::field_leroux()),
    `England's deaths, BYM2` = list(deaths, lcar::field_bym2()),
    `English panel, type 4` = list(english_panel(settings), type_4)
  )
  for (name in names(models)) {
    study <- models[[name]][[1]]
    seconds <- vapply(seq_len(settings$rounds), function(round) {
      fit <- NULL
      c(
        fit = processor_seconds(
          fit <- fit_study(study, models[[name]][[2]], seed = round, check = FALSE)
        ),
        checks = processor_seconds(lcar:::with_checks(fit, 2)),
        `checks, by the clock` = system.time(lcar:::run_checks(fit, 2))[["elapsed"]],
        placebos = processor_seconds(
          lcar::placebo_check(fit, study$exposure, study$points)
        )
      )
    }, numeric(4))
    medians <- apply(seconds, 1, stats::median)
    report("%s: %s", name, toString(sprintf("%s %.3f s", names(medians), medians)))
    report_ratios(seconds, list(c("checks", "fit"), c("placebos", "fit")))
  }
}
