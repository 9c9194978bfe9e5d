# Records seeded draws and results, for tools/compare.R.
#
# Usage: Rscript tools/record.R LIBRARY SOURCE FILE PATTERN
#
# LIBRARY holds a build of the package in SOURCE. The records whose names match PATTERN
# are saved in FILE.

arguments <- commandArgs(trailingOnly = TRUE)
.libPaths(c(arguments[1], .libPaths()))
library(lcar)
helpers <- new.env(parent = asNamespace("lcar"))
tests <- file.path(arguments[2], "tests/testthat")
invisible(testthat::source_test_helpers(tests, helpers))

sampled <- function(fit) unclass(fit)[c("draws", "effects", "pointwise")]

# Each test case, with small and large counts, by every engine that can fit it.
case_recipes <- function() {
  cases <- helpers$all_cases()
  grid <- expand.grid(
    case = names(cases), expected = c(2, 100), method = c("mcmc", "laplace"),
    stringsAsFactors = FALSE
  )
  needs_mcmc <- vapply(cases, function(case) {
    !is.null(c(case$needs_mcmc, case$field$needs_mcmc, case$exposure$needs_mcmc))
  }, NA)
  grid <- grid[grid$method == "mcmc" | (!needs_mcmc[grid$case] & grid$expected == 100), ]
  recipe <- function(case, expected, method) {
    own <- cases[[case]]
    function() {
      model <- helpers$case_model(own, expected, full = TRUE)
      model <- helpers$with_response(own, model, helpers$draw_case(own, model))
      model$method <- method
      settings <- lcar:::sampling_settings(2, 200, 200, 1, 1, 1)
      settings[names(own$settings)] <- own$settings
      sampled(lcar:::fit_model(model, settings))
    }
  }
  recipes <- .mapply(recipe, grid, NULL)
  stats::setNames(recipes, do.call(paste, c("case", grid, sep = "/")))
}

# A short fit to simulated counts on a lattice of `side` x `side` areas.
lattice_fit <- function(side, field, periods = 1, formula = y ~ offset(log(e)) + x,
                        expected = 40, groups = 2, ...) {
  cell <- matrix(seq_len(side^2), side)
  edges <- data.frame(
    from = c(cell[-1, ], cell[, -1]), to = c(cell[-side, ], cell[, -side])
  )
  data <- data.frame(id = c(cell), east = c(row(cell)), north = c(col(cell)))
  if (is.function(field)) field <- field(data)
  data <- merge(data, data.frame(t = seq_len(periods)))
  data$x <- sin(data$east / 5) + stats::rnorm(nrow(data), 0, 0.3)
  data$g <- data$id %% groups
  data$e <- expected
  risk <- 0.1 * data$x + 0.2 * cos(data$north / 4) + stats::rnorm(nrow(data), 0, 0.1)
  data$y <- stats::rpois(nrow(data), data$e * exp(risk))
  iterations <- if (nrow(data) > 50000) 9 else 50
  sampled(fit_car(
    formula, data, edges, field, ..., area = "id", time = if (periods > 1) "t",
    chains = 1, warmup = iterations, draws = iterations, seed = 1
  ))
}

# Maps on each side of each of the sampler's thresholds. Each entry is a function of the
# quantity that crosses the threshold, and then a value on either side.
threshold_recipes <- function() {
  grouped <- y ~ offset(log(e)) + x + (1 | g)
  pairs <- list(
    eigenvectors = list(\(n) lattice_fit(n, field_bym2()), 21, 22),
    dispersion = list(
      \(n) lattice_fit(n, field_leroux(), family = negative_binomial()), 21, 22
    ),
    ratio_timing = list(\(n) lattice_fit(n, field_bym()), 44, 45),
    exact_block = list(\(n) lattice_fit(n, field_leroux(), family = "gaussian"), 44, 45),
    data_share = list(\(n) lattice_fit(15, field_leroux(), expected = n), 0.5, 400),
    data_share_bym = list(\(n) lattice_fit(15, field_bym(), expected = n), 0.5, 400),
    steps = list(\(n) lattice_fit(n, field_steps()), 27, 28),
    robust = list(\(n) lattice_fit(n, field_robust), 27, 45),
    nested_size = list(\(n) lattice_fit(n, field_leroux() + field_iar()), 70, 71),
    nested_limit = list(\(n) lattice_fit(n, field_iid() + field_iar()), 316, 317),
    nested_links = list(
      \(n) lattice_fit(n, field_st_ar1() + field_interaction(1), 8), 24, 26
    ),
    coarse = list(\(n) lattice_fit(8, field_leroux() + field_interaction(1), n), 2, 3),
    window = list(\(n) lattice_fit(5, field_iar() + field_interaction(4), n), 32, 33),
    joint_size = list(\(n) lattice_fit(15, field_bym(), 1, grouped, groups = n), 32, 33),
    joint_rows = list(\(n) lattice_fit(8, field_bym(), 1, grouped, groups = n), 16, 17),
    joint_cells = list(\(n) lattice_fit(n, field_none(), 1, grouped, 40, 32), 250, 251),
    joint_skewness = list(\(n) lattice_fit(15, field_none(), 1, grouped, n, 30), 0.2, 40),
    leave_out = list(\(n) lattice_fit(n, field_iar(), 1, grouped, groups = 20), 14, 15),
    other_terms = list(\(n) lattice_fit(10, field_bym(), 1, grouped, groups = n), 25, 26),
    classes = list(\(n) lattice_fit(n, field_clustered(), expected = 5), 6, 30)
  )
  unlist(lapply(names(pairs), function(name) {
    values <- pairs[[name]][-1]
    recipes <- lapply(values, function(value) function() pairs[[name]][[1]](value))
    stats::setNames(recipes, paste("map", name, values, sep = "/"))
  }))
}

glasgow_fit <- function(data, ...) {
  fit_car(
    observed ~ offset(log(expected)) + pm10 + jsa, data, glasgow_neighbours, ...,
    area = "zone", chains = 2, draws = 200, seed = 1
  )
}

# What users compute from a fit to the real Glasgow data.
result_recipes <- function() {
  study <- glasgow[glasgow$year == 2011, ]
  earlier <- glasgow[glasgow$year < 2011, ]
  cells <- glasgow_grid[glasgow_grid$year == 2010, names(glasgow_grid) != "year"]
  draws <- data.frame(zone = glasgow$zone, draw = glasgow$year, price = glasgow$price)
  in_time <- function(field) list(earlier, field, time = "year")
  models <- list(
    leroux = list(study), laplace = list(study, field_bym2(), method = "laplace"),
    lcar = list(study, field_lcar(earlier, "year")),
    adaptive = list(study, field_adaptive()), clustered = list(study, field_clustered()),
    within = list(study, exposure = exposure_within(cells, "no2_modelled", "population")),
    uncertain = list(study, exposure = exposure_uncertain(draws, method = "prior")),
    ar2 = in_time(field_st_ar2()), separable = in_time(field_st_bym(TRUE)),
    sum = in_time(field_leroux() + field_trend(2) + field_interaction(4))
  )
  recipes <- lapply(models, function(arguments) {
    function() {
      fit <- do.call(glasgow_fit, arguments)
      c(sampled(fit), list(
        summary = summary(fit)[c("coefficients", "hyperparameters", "converged")],
        risk = relative_risk(fit), areas = area_risk(fit), criteria = fit_criteria(fit),
        residuals = residuals(fit), loo = loo::loo(fit)$pointwise,
        forecast = if (!is.null(arguments$time)) predict(fit, study)
      ))
    }
  })
  stats::setNames(recipes, paste0("result/", names(recipes)))
}

fusion_recipes <- function() {
  recipe <- function(formula) {
    function() {
      fit <- fit_fusion(
        formula, glasgow_monitors, "site", "year", warmup = 100, draws = 100, seed = 1
      )
      exposure <- predict_exposure(fit, glasgow_grid, "zone", draws = 4, seed = 1)
      list(draws = fit$draws, fitted = predict(fit), exposure = c(exposure))
    }
  }
  no2 <- log(no2) ~ log(no2_modelled)
  list(
    `fusion/one` = recipe(no2),
    `fusion/two` = recipe(list(no2, log(pm10) ~ log(pm10_modelled)))
  )
}

set.seed(1)
recipes <- c(case_recipes(), threshold_recipes(), result_recipes(), fusion_recipes())
records <- lapply(recipes[grepl(arguments[4], names(recipes))], function(recipe) {
  set.seed(1)
  suppressWarnings(suppressMessages(recipe()))
})
saveRDS(records, arguments[3], compress = FALSE)
