failed_checks <- function(fit) {
  checks <- fit_checks(fit)
  checks <- checks[!checks$passed & checks$check != "convergence", ]
  trimws(paste(checks$check, replace(checks$term, is.na(checks$term), "")))
}

test_that("a right model passes in silence, and says so", {
  expect_silent(fit <- lattice_fit(0, method = "laplace", effect = 0.3, check = TRUE))
  checks <- fit_checks(fit)
  expect_named(checks, c("check", "term", "value", "passed", "advice"))
  expect_setequal(
    checks$check, c("interval", "spatial dependence", "prior", "convergence")
  )
  expect_true(all(checks$passed) && all(is.na(checks$advice)))
  expect_output(print(fit), "found no fault")
})

test_that("fits check themselves by default, and those of a study do not", {
  data <- trending_panel(\(data) -0.05 * data$year)
  set <- list(
    formula = y ~ x, data = data, neighbours = lattice_weights(10), area = "id",
    truth = c(x = 0)
  )
  expect_warning(
    fit <- lcar::fit_car(y ~ x, data, set$neighbours, field_none(), area = "id"),
    class = "lcar_check_warning"
  )
  expect_warning(update(fit, seed = 2), class = "lcar_check_warning")
  expect_silent(update(update(fit, check = FALSE), seed = 2))
  skip_if_not_installed("future")
  models <- list(plain = field_none(), asked = study_model(field_none(), check = TRUE))
  design <- study_design("jittered", function() {
    set$data$y <- set$data$y + stats::rbinom(nrow(data), 1, 0.5)
    set
  })
  rows <- as.data.frame(run_study(design, models, 1, seed = 1))
  expect_identical(unique(rows$model[grepl("checks", rows$message)]), "asked")
})

test_that("a narrow interval gets one warning, with the covariate and the field to try", {
  warnings <- capture_warnings(fit <- lattice_fit(0.3, method = "laplace", check = TRUE))
  expect_length(warnings, 1)
  expect_match(warnings, "interval of x is too narrow")
  expect_match(warnings, "field_robust()", fixed = TRUE)
  expect_setequal(failed_checks(fit), c("interval x", "spatial dependence"))
  expect_output(print(fit), "FAILED its checks")
  expect_output(print(summary(fit)), "FAILED its checks")
  page <- report_fit(fit, withr::local_tempfile(fileext = ".html"))
  text <- paste(readLines(page), collapse = " ")
  expect_match(text, "opening alert((?!</div>).)*FAILED its checks", perl = TRUE)
})

test_that("a fit that was not checked is checked on demand, with the same result", {
  withr::local_seed(1)
  stream <- .Random.seed
  expect_silent(plain <- lattice_fit(0.3, method = "laplace"))
  expect_output(print(plain), "have not been checked")
  checked <- suppressWarnings(lattice_fit(0.3, method = "laplace", check = TRUE))
  expect_identical(fit_checks(plain), fit_checks(checked))
  expect_identical(plain$draws, checked$draws)
  expect_identical(.Random.seed, stream)
  expect_refusal(lattice_fit(0, check = "yes"), "check")
})

test_that("a shared trend is flagged unless a term or a factor absorbs it", {
  data <- trending_panel(\(data) -0.05 * data$year + 0.04 * sin(5 * data$year))
  failed <- function(...) {
    failed_checks(trending_fit(data, ..., method = "laplace", check = FALSE))
  }
  expect_true("trend x" %in% failed(field_iid()))
  expect_true("trend x" %in% failed(field_iid(), time = NULL))
  expect_length(failed(field_iid() + field_trend()), 0)
  expect_length(failed(field_iid(), y ~ x + factor(year)), 0)
})

test_that("trends by area that a model lacks show as dependence in time", {
  data <- trending_panel(\(data) 0.12 * data$year * sin(seq_len(100)^2))
  fit <- trending_fit(data, field_iid(), method = "laplace", check = FALSE)
  expect_true("temporal dependence" %in% failed_checks(fit))
  expect_false("spatial dependence" %in% failed_checks(fit))
})

test_that("the dependence of a lattice is that of a hand calculation", {
  fit <- lattice_fit(0, years = 2, method = "laplace")
  values <- sin(seq_len(392)^1.1)
  found <- dependence(values, rep(1, 392), placebo_map(fit, NULL), fit$design$period)
  table <- matrix(values[order(fit$design$period, fit$design$area)], ncol = 2)
  alike <- function(a, b) 2 * sum(a * b) / sum(a^2 + b^2)
  expect_equal(found["correlation", ], c(
    space = alike(table[fit$graph$from, ], table[fit$graph$to, ]),
    time = alike(table[, 1], table[, 2])
  ))
})

test_that("a level with no cases is named as set by the prior", {
  data <- trending_panel(\(data) ifelse(data$Var1 == 1, -Inf, 0))
  data$side <- ifelse(data$Var1 == 1, "west", "rest")
  expect_message(
    fit <- trending_fit(data, field_none(), y ~ side, draws = 2000, check = FALSE),
    "no cases where"
  )
  expect_identical(failed_checks(fit), "prior sidewest")
})

test_that("a covariate with no pattern is not checked, in any order of the rows", {
  data <- trending_panel(\(data) 0)
  data$noise <- sin(seq_len(600)^2)
  checks <- function(rows) {
    fit <- trending_fit(data[rows, ], field_none(), y ~ x + noise, method = "laplace")
    fit_checks(fit)
  }
  expect_false("noise" %in% checks(1:600)$term)
  expect_equal(checks(600:1), checks(1:600))
})

test_that("the checks print their advice below the table", {
  fit <- fit_car(
    observed ~ offset(log(expected)), glasgow_2011(), glasgow_neighbours, area = "zone",
    warmup = 5, draws = 10, seed = 1
  )
  lines <- capture.output(fit_checks(fit))
  expect_lt(max(nchar(lines)), 81)
  expect_match(lines, "^NOT converged", all = FALSE)
})
