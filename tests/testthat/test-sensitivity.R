quick_fit <- function(formula = observed ~ offset(log(expected)) + pm10 + jsa,
                      data = subset(glasgow, year == 2011), field = field_iar(), ...) {
  fit_car(
    formula, data, glasgow_neighbours, field, area = "zone", method = "laplace", seed = 1,
    draws = 100, check = FALSE, ...
  )
}

quiet_sensitivity <- function(...) {
  suppressWarnings(classes = "lcar_sensitivity_warning", sensitivity_analysis(...))
}

test_that("each row is the effect, E-value, verdict and score of that update()", {
  study <- subset(glasgow, year == 2011)
  fit <- fit_car(
    observed ~ offset(log(expected)) + pm10 + jsa, study, glasgow_neighbours, field_iar(),
    area = "zone", method = "laplace", seed = 1, draws = 100, check = FALSE
  )
  table <- suppressWarnings(sensitivity_analysis(
    fit, c(pm10 = 5), formula = list(Prices = . ~ . + price),
    field = list(None = field_none()), data = list(Poor = subset(study, jsa > 4))
  ))
  fits <- list(
    fit, update(fit, . ~ . + price), update(fit, field = field_none()),
    suppressMessages(update(fit, data = subset(study, jsa > 4)))
  )
  risks <- do.call(rbind, lapply(fits, \(one) relative_risk(one, c(pm10 = 5))[1, ]))
  expect_equal(as.data.frame(table)[names(risks)], risks, ignore_attr = TRUE)
  expect_equal(table$model, c("Main model", "Prices", "None", "Poor"))
  expect_equal(table$field, c(NA, NA, "None", NA))
  expect_equal(
    table$e_value, risks$estimate + sqrt(risks$estimate * (risks$estimate - 1))
  )
  passed <- vapply(fits, \(one) all(fit_checks(one)$passed), NA)
  expect_equal(table$checks, ifelse(passed, "passed", "failed"))
  expect_match(table$reason[3], "too narrow")
  scores <- vapply(fits[1:3], \(one) fit_criteria(one)[["lpml"]], 0)
  expect_equal(table$lpml, c(scores, NA))
  expect_null(attr(table, "fits"))
})

test_that("a model that fails, or lacks the variable, keeps its row and its reason", {
  expect_warning(
    table <- sensitivity_analysis(
      quick_fit(), c(pm10 = 5), keep = TRUE,
      formula = list(Misspelt = . ~ . + jsaa, Without = . ~ . - pm10),
      area = list(Unknown = "ward")
    ),
    'no estimate from "Misspelt", "Without", "Unknown"'
  )
  expect_equal(table$checks[-1], rep("no estimate", 3))
  for (k in 1:3) expect_match(table$reason[k + 1], c("jsaa", "no effect of", "ward")[k])
  expect_named(coef(attr(table, "fits")$Without), c("(Intercept)", "jsa"))
  expect_output(print(table), "Without: The model has no effect of pm10")
  axis <- ggplot2::ggplot_build(plot(table))$layout$panel_params[[1]]$y.sec$get_labels()
  expect_setequal(axis, c(interval_text(table[1, ], "log"), "No estimate"))
})

test_that("lags give a lasting rise, a split two rows, and crossing every pair", {
  fit <- quick_fit(data = subset(glasgow, year >= 2009), time = "year")
  rest <- observed ~ offset(log(expected)) + jsa
  table <- quiet_sensitivity(
    fit, c(pm10 = 5), cross = TRUE, keep = TRUE,
    formula = list(
      Lags = update(rest, ~ . + lagged(pm10, 0:1)),
      Split = update(rest, ~ . + within_area(pm10) + between_areas(pm10))
    ),
    field = list(None = field_none(), Own = field_iid())
  )
  fits <- attr(table, "fits")
  expect_named(
    fits, c("Main model", "Lags, None", "Lags, Own", "Split, None", "Split, Own")
  )
  expect_equal(table$term[3:5], c("pm10", "within_area(pm10)", "between_areas(pm10)"))
  lasting <- rowSums(as.matrix(fits$`Lags, Own`)[, 3:4])
  expect_equal(table$estimate[3], mean(exp(5 * lasting)))
  expect_equal(table$estimate[4], mean(exp(5 * as.matrix(fits$`Split, None`)[, 3])))
  expect_match(table$notes[2], "treated as missing")
  expect_equal(is.na(table$lpml), grepl("Lags", table$model))
})

test_that("a directory resumes, and refits only what has changed", {
  fit <- quick_fit()
  directory <- withr::local_tempdir()
  refits <- 0
  counted <- function(plan, asked, cores) {
    refits <<- refits + 1
    run_model_rows(function() run_refit(plan), asked)
  }
  original <- run_alternative
  assignInNamespace("run_alternative", counted, "lcar")
  withr::defer(assignInNamespace("run_alternative", original, "lcar"))
  run <- function(cut, increment = c(pm10 = 5)) {
    formulas <- list(High = . ~ . + I(jsa > cut), Alone = . ~ . - jsa)
    quiet_sensitivity(fit, increment, formula = formulas, directory = directory)
  }
  first <- run(5)
  expect_identical(run(5), first)
  expect_equal(refits, 2)
  expect_false(run(7)$estimate[2] == first$estimate[2])
  expect_equal(refits, 3)
  for (path in dir(directory, full.names = TRUE)) writeLines("damaged", path)
  expect_identical(run(5), first)
  expect_equal(run(5, c(pm10 = 1))$increment, rep(1, 3))
})

test_that("workers give the same table, and get the workspace's objects", {
  skip_if_not_installed("future")
  skip_on_cran()
  assign("sensitivity_cut", 5, globalenv())
  withr::defer(rm("sensitivity_cut", envir = globalenv()))
  formulas <- list(High = as.formula(". ~ . + I(jsa > sensitivity_cut)", globalenv()))
  fit <- quick_fit()
  run <- function() quiet_sensitivity(fit, c(pm10 = 5), formula = formulas, seed = 2)
  here <- run()
  expect_false(anyNA(here$estimate))
  before <- future::plan(future::cluster, workers = 1)
  withr::defer(future::plan(before))
  expect_identical(run(), here)
})

test_that("bad alternatives are refused before any fit", {
  fit <- quick_fit()
  refused <- function(text, ...) expect_refusal(sensitivity_analysis(fit, ...), text)
  none <- list(None = field_none())
  refused("`increment` is missing", field = none)
  refused("is missing", c(pm10 = 5))
  refused("cannot name", c(no2 = 5), field = none)
  refused("does not use `feild`", c(pm10 = 5), feild = none)
  refused("distinct name", c(pm10 = 5), field = field_none())
  refused("distinct name", c(pm10 = 5), field = unname(none))
  refused("distinct name", c(pm10 = 5), data = glasgow)
  refused("given twice", c(pm10 = 5), field = none, field = none)
  refused("different links", c(pm10 = 5), family = list(Normal = gaussian()))
})

test_that("a surface among the alternatives takes the positions of the fit's map", {
  skip_if_not_installed("sf")
  fit <- fit_car(
    observed ~ offset(log(expected)) + pm10, subset(glasgow, year == 2011), glasgow_zones,
    area = "zone", chains = 1, warmup = 10, draws = 10, seed = 1, check = FALSE
  )
  fields <- list(Bare = field_surface(), Given = field_surface(glasgow_zones))
  table <- quiet_sensitivity(fit, c(pm10 = 5), field = fields)
  expect_true(is.finite(table$estimate[2]))
  expect_equal(table$estimate[2], table$estimate[3])
})
