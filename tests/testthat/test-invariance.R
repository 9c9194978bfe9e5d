# A result does not change with a column's class, name or origin, or with the order of its
# levels. Each model is drawn at random.

# Formulas and fields in `x` and the factor `g`, under any names for those.
random_model <- function() {
  pieces <- c(
    "X", "X * G", "s(X, k = 5)", "G + s(X, by = G, k = 4)", "X + (1 | G)", "X * z"
  )
  text <- paste("y ~ offset(log(e)) +", sample(pieces, 1))
  slopes <- !grepl("s\\(X", text) && runif(1) < 0.5
  function(names) {
    quoted <- paste0("`", names, "`")
    list(
      formula = as.formula(gsub("G", quoted[2], gsub("X", quoted[1], text))),
      field = if (slopes) field_iid() + field_iar(by = names[1]) else field_iid()
    )
  }
}

invariant_results <- function(model, data, names = c("x", "g"), origin = 0) {
  own <- model(names)
  names(data)[match(c("x", "g"), names(data))] <- names
  fit <- suppressMessages(fit_car(
    own$formula, data, grid_weights(), own$field, area = "id", method = "laplace",
    draws = 1000, seed = 1, coef_prior = prior_normal(0, 1e4)
  ))
  one <- setNames(1, names[1])
  risks <- suppressMessages(relative_risk(fit, one, by = "id"))
  c(
    log(fitted(fit)), log(risks$estimate[risks$term == names[1]]),
    log(exposure_response(fit, names[1], origin + c(-1, 1), origin)$estimate),
    suppressMessages(attributable_cases(fit, reduction = 0.3 * one))$total$fraction,
    log(predict(fit, data[5:1, ])$estimate)
  )
}

test_that("results do not depend on a column's class, name, origin or order of levels", {
  withr::local_seed(1)
  data <- transform(grid_data(), g = factor(council %in% c("A", "B", "C")):factor(sex))
  for (round in swept(1:10, 3)) {
    model <- random_model()
    plain <- invariant_results(model, data)
    expect_same <- function(changed, ...) {
      expect_lt(max(abs(invariant_results(model, changed, ...) - plain)), 0.01)
    }
    classed <- data
    classed$x <- sample(
      list(scale(data$x, FALSE, FALSE), array(data$x), ts(data$x)), 1
    )[[1]]
    classed$g <- sample(list(as.character(data$g), as.ordered(data$g)), 1)[[1]]
    expect_same(classed)
    expect_same(data, c("NO2 mean", "age / sex"))
    expect_same(transform(data, x = x + 2000), origin = 2000)
    expect_same(transform(data, g = factor(g, sample(levels(g)))))
  }
})

test_that("every result takes a name with spaces, and a matrix of one column", {
  data <- grid_data()
  names(data)[match(c("id", "year", "y"), names(data))] <- c(
    "my area", "the year", "all cases"
  )
  data$`NO2 mean` <- scale(data$x)
  fit <- fit_car(
    `all cases` ~ offset(log(e)) + `NO2 mean`, data, grid_weights(), field_iid(),
    area = "my area", time = "the year", method = "laplace", draws = 100, seed = 1
  )
  slope <- parameter_draws(fit, "`NO2 mean`")
  for (name in c("NO2 mean", "`NO2 mean`")) {
    risk <- relative_risk(fit, setNames(2, name))
    expect_equal(
      risk[c("term", "estimate")],
      data.frame(term = name, estimate = mean(exp(2 * slope)))
    )
  }
  expect_equal(nrow(relative_risk(fit)), 1)
  expect_equal(
    nrow(compare_fits(a = fit, b = update(fit, seed = 2), increment = c(`NO2 mean` = 1))),
    2
  )
  expect_equal(rownames(confint(fit, "NO2 mean")), "`NO2 mean`")
  narrow <- update(fit, coef_prior = prior_normal(sd = c(`NO2 mean` = 1e-4)))
  expect_lt(abs(coef(narrow)[[2]]), 1e-3)
  expect_s3_class(plot(fit, "response", variable = "NO2 mean"), "ggplot")
  expect_true("NO2 mean" %in% fit_checks(fit)$term)
  expect_s3_class(
    suppressWarnings(effect_by_scale(fit, "NO2 mean", cores = 1)), "lcar_scales"
  )
  page <- withr::local_tempfile(fileext = ".html")
  expect_true(file.exists(report_fit(fit, page, increment = c(`NO2 mean` = 1))))
})

test_that("text that is not UTF-8 is read as Latin-1, in the fit and in new data", {
  skip_if_not(l10n_info()[["UTF-8"]])
  data <- transform(ring_data(), place = c("Gr\xfcn", "M\xf4n"))
  expect_message(fit <- ring_fit(y ~ place, data), "not UTF-8")
  expect_named(coef(fit), c("(Intercept)", "placeM\u00f4n"))
  expect_equal(predict(fit, data[1:2, ])$estimate, fitted(fit)[1:2], tolerance = 0.01)
  expect_true(file.exists(report_fit(fit, withr::local_tempfile(fileext = ".html"))))
})

test_that("a varying slope is each area's own, whichever copy of the time is its `by`", {
  data <- transform(grid_data(), since = (year - 2003) / 10, area = match(id, id))
  data$y <- round(3000 * exp(0.01 * (data$area - 15) * (data$year - 2003)))
  for (by in c("year", "since")) {
    fit <- suppressMessages(
      grid_fit(~year, field_iid() + field_iid(by = by), data = data, left = y ~ 1)
    )
    slopes <- log(relative_risk(fit, c(year = 1), by = "area")$estimate)
    expect_lt(max(abs(slopes - 0.01 * (1:30 - 15))), 0.01)
    expect_equal(nrow(area_effects(fit, term = by)), 30)
  }
  expect_message(
    grid_fit(~ factor(year), field_iid(by = "since"), data = data), "only through"
  )
  without_note(
    "intercept lies far", expect_message(grid_fit(~ year + (0 + year | id)), "Centre it")
  )
})

test_that("correlated outcomes in different units each get their own priors", {
  withr::local_seed(1)
  data <- expand.grid(id = rownames(grid_weights()), f = c("a", "b"), copy = 1:2)
  data$x <- rnorm(120)
  data$y <- 0.1 * data$x + 0.3 * sin(as.integer(data$id) / 3) + rnorm(120, 0, 0.2)
  fit_in <- function(unit) {
    fit_car(
      y ~ 0 + f + f:x, transform(data, y = y * c(1, unit)[f]), grid_weights(),
      field_correlated(field_leroux(), "f"), gaussian(), "id", draws = 1000, seed = 1
    )
  }
  same <- parameter_draws(fit_in(1))
  other <- fit_in(1000)
  power <- grepl("^fb", colnames(same)) + 2 * grepl("2\\[b\\]", colnames(same))
  expect_lt(
    max(posterior_gaps(sweep(parameter_draws(other), 2, 1000^power, `/`), same)), 0.2
  )
  priors <- variance_priors_of(other)
  spread <- sd(data$y[data$f == "a"])
  expect_equal(priors[["tau2[a]"]]$parameters$scale, spread)
  expect_equal(priors[["nu2[a]"]]$parameters$scale, 0.01 * spread^2)
})
