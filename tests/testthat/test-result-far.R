far_fit <- fit_once(
  function() grid_fit(~ s(x, k = 5) + z, field_iid() + field_trend(), draws = 50)
)

test_that("a scenario that changes nothing, or an unused column, says so", {
  fit <- far_fit()
  data <- grid_data()
  expect_message(attributable_cases(fit, cap = c(x = 5)), "unchanged")
  expect_silent(attributable_cases(fit, cap = c(x = 1)))
  misspelt <- transform(data, X = 0, z = 0)
  expect_warning(attributable_cases(fit, misspelt), "X in `scenario` is not used")
  expect_warning(predict(fit, misspelt), "X in `newdata` is not used")
  expect_message(
    attributable_cases(fit, transform(data, e = 1, z = 0)), "changes e, which is not used"
  )
  stepped <- grid_fit(~ I(x > 0), draws = 50)
  expect_message(exposure_response(stepped, "x", 1, 0.5), "flat there")
})

test_that("every result says when it goes far outside the data", {
  fit <- far_fit()
  far <- transform(grid_data(), x = x - 3)
  expect_message(attributable_cases(fit, reduction = c(x = 3)), "extrapolated")
  expect_message(attributable_cases(fit, far), "x reaches -5")
  expect_message(predict(fit, far), "extrapolated")
  expect_message(relative_risk(fit, at = list(z = 4)), "z reaches 4")
  expect_message(relative_risk(fit, c(x = 10)), "extrapolated")
  expect_silent(relative_risk(fit, c(z = 10)))
})

test_that("a far forecast is told of, and one without a term in time", {
  row <- grid_data()[1, ]
  expect_silent(predict(far_fit(), transform(row, year = 2008)))
  expect_message(predict(far_fit(), transform(row, year = 2020)), "15 periods beyond")
  expect_refusal(predict(far_fit(), transform(row, year = 1e10)), "the limit is 10,000")
  lasting <- grid_fit(field = field_iid(), draws = 50)
  expect_message(
    predict(lasting, transform(row, year = 2008)), "No term of the model changes"
  )
})

test_that("an interaction's row follows the increments that are given", {
  fit <- grid_fit(~ x * z + x * sex, draws = 100)
  row <- function(term, ...) {
    risks <- suppressMessages(relative_risk(fit, ...))
    unlist(risks[risks$term == term, c("increment", "estimate")], use.names = FALSE)
  }
  by_hand <- function(term, size) c(size, mean(exp(size * parameter_draws(fit, term))))
  data <- grid_data()
  expect_equal(row("x:z", c(x = 2, z = 3)), by_hand("x:z", 6))
  expect_equal(row("x:z", c(x = 2)), by_hand("x:z", 2 * sd(data$z)))
  expect_equal(row("x:sexm", c(x = 2)), by_hand("x:sexm", 2))
  expect_equal(row("x:z", c(x = 2, `x:z` = 5)), by_hand("x:z", 5))
  expect_equal(row("x:z"), by_hand("x:z", sd(data$x * data$z)))
})

test_that("predict() can leave out group effects, and give the chance of excess zeros", {
  fit <- grid_fit(~ x + (1 | council) + (1 | age), field_trend(), draws = 100)
  data <- grid_data()
  link <- function(rows, form) predict(fit, rows, "link", summary = FALSE, re.form = form)
  effects <- function(name) term_draws(fit, fit$terms[[name]], fit$design$z[[name]])
  whole <- link(NULL, NULL)
  expect_equal(link(NULL, ~ (1 | age)), whole - effects("council"))
  fixed <- whole - effects("council") - effects("age")
  expect_equal(link(data[c("id", "year", "x", "e")], NA), fixed)
  expect_equal(link(NULL, ~0), fixed)
  expect_equal(predict(fit, type = "link", re.form = NA)$estimate, colMeans(fixed))
  expect_refusal(link(NULL, ~ (1 | sex)), "re.form")
  expect_refusal(predict(fit, type = "zero"), "zero_inflated")

  data$y[data$x > 1] <- 0
  zeros <- grid_fit(
    data = data, family = zero_inflated(poisson(), ~z), method = "mcmc", draws = 50
  )
  odds <- parameter_draws(zeros, zero_names(zeros)) %*% rbind(1, data$z)
  expect_equal(predict(zeros, type = "zero")$estimate, colMeans(plogis(odds)))
  expect_equal(
    predict(zeros, data[names(data) != "e"], "zero"), predict(zeros, type = "zero")
  )
})

test_that("endless work is refused, and a refusal for memory names its cause", {
  expect_refusal(
    exposure_response(far_fit(), "x", seq(0, 1, length.out = 2e4)), "limit is"
  )
  expect_refusal(ring_fit(method = "mcmc", warmup = 1e9), "warmup")
  expect_refusal(ring_fit(method = "mcmc", thin = 1e5, draws = 1e5), "iterations")
  expect_refusal(
    check_size(4.0001e9, "This", ""), "about 4.1 GB of memory, and the limit is 4 GB"
  )
  withr::local_options(lcar.max_memory = 0.1)
  sparse <- transform(ring_data()[rep(1:40, 40), ], t = 1:1600)
  expect_refusal(
    ring_fit(data = sparse, field = field_st_ar1(), time = "t", method = "mcmc"),
    "1,600 periods"
  )
})
