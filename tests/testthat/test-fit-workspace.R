# A fit made at the top level, whose workspace is then changed.
with_workspace <- function(objects, env = parent.frame()) {
  list2env(objects, globalenv())
  withr::defer(suppressWarnings(rm(list = names(objects), envir = globalenv())), env)
}

in_workspace <- function(code) eval(substitute(code), globalenv())

test_that("a fit keeps the constants and functions that its formula needs, and no more", {
  with_workspace(list(
    kept_cut = 0, kept_power = 2, kept_unused = 1,
    kept_bend = in_workspace(function(x, kept_unused = 0) kept_step(x)^kept_power),
    kept_step = in_workspace(function(x, n = 1) if (n > 0) kept_step(x + 1, n - 1) else x)
  ))
  fit <- ring_fit(in_workspace(y ~ I(x > kept_cut) + kept_bend(x)))
  before <- predict(fit, ring_data()[1:3, ])
  saved <- serialize(fit, NULL)
  expect_setequal(ls(environment(fit$formula)), c("kept_cut", "kept_bend"))
  list2env(list(kept_cut = 0.5, kept_power = 3, kept_step = sin), globalenv())
  for (gone in c(FALSE, TRUE)) {
    if (gone) rm("kept_cut", "kept_power", "kept_bend", "kept_step", envir = globalenv())
    reopened <- unserialize(saved)
    expect_identical(predict(reopened, ring_data()[1:3, ]), before)
    expect_equal(coef(update(reopened)), coef(fit))
    expect_equal(coef(update(reopened, in_workspace(. ~ . + 1))), coef(fit))
  }
  assign("kept_cut", 0.5, globalenv())
  expect_message(
    update(fit, in_workspace(. ~ . + I(x^2 * kept_cut))), "kept_cut has changed"
  )
})

test_that("a package's function is found again without the package attached", {
  fit <- withr::with_package("splines", ring_fit(in_workspace(y ~ ns(x, 2))))
  reopened <- unserialize(serialize(fit, NULL))
  expect_equal(
    predict(reopened, ring_data()[1:2, ])$estimate, fitted(fit)[1:2], tolerance = 0.01
  )
})

test_that("a refit does not take a changed history or exposure in silence", {
  history <- ring_data(1)
  known <- transform(ring_data()["id"], pm = cos(1:40))
  fit <- fit_car(
    y ~ offset(log(e)), ring_data(), ring_weights(), field_lcar(history, "year"),
    area = "id",
    exposure = exposure_fixed(known), chains = 1, warmup = 20, draws = 20, seed = 1
  )
  expected <- update(fit, . ~ . + x)$field$edges$order
  history$y <- rev(history$y)
  expect_identical(update(fit, . ~ . + x)$field$edges$order, expected)
  expect_silent(update(fit, data = ring_data(2)))
  known$pm <- 2 * known$pm
  expect_warning(update(fit, data = ring_data(2)), "has changed since the fit")
})
