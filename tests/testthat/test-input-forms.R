spatial_result <- function(...) {
  fit <- ring_fit(..., field = field_iar())
  list(coef(fit), vcov(fit), unname(fitted(fit)))
}

clean_result <- fit_once(spatial_result)

test_that("tibbles, data.tables and sf data give the result of a data frame", {
  for (package in c("tibble", "data.table", "sf")) skip_if_not_installed(package)
  data <- ring_data()
  points <- sf::st_as_sf(data, coords = c("x", "e"), remove = FALSE)
  for (form in list(tibble::as_tibble(data), data.table::as.data.table(data), points)) {
    expect_identical(spatial_result(data = form), clean_result())
  }
})

test_that("identifiers may be numbers, factors or text", {
  weights <- ring_weights(sprintf("%d00000", 1:40))
  for (ids in list(1e5 * 1:40, 100000L * 1:40, factor(1e5 * 1:40, 1e5 * 50:1))) {
    data <- replace(ring_data(), "id", list(ids))
    expect_identical(spatial_result(data = data, neighbours = weights), clean_result())
  }
})

test_that("an identifier in another form is suggested, with its row", {
  ids <- c("Leith", "Jos\u00e9", sprintf("%03d", 3:40))
  slips <- list(c(1, "LEITH"), c(1, " Leith"), c(2, "Jose\u0301"), c(3, "3"))
  for (slip in slips) {
    row <- as.integer(slip[1])
    data <- replace(ring_data(), "id", list(replace(ids, row, slip[2])))
    expect_link_error(
      ring_fit(data = data, neighbours = ring_weights(ids)),
      paste("row", row), paste("Did you mean", encodeString(ids[row], quote = '"'))
    )
  }
})

test_that("each form of the graph gives the same result", {
  weights <- ring_weights()
  forms <- list(
    weights > 0, adjacency_to_listw(weights / 2), adjacency_to_edges(weights),
    adjacency_to_edges(weights, twice = TRUE)
  )
  for (form in forms) expect_identical(spatial_result(neighbours = form), clean_result())
  numbered <- adjacency_to_nb(ring_weights(1:40))
  data <- transform(ring_data(), id = 1:40)
  expect_message(
    result <- spatial_result(data = data, neighbours = numbered), "only by row number"
  )
  expect_identical(result, clean_result())
  expect_link_error(
    ring_fit(data = transform(data, id = paste0("S", id)), neighbours = numbered),
    "numbers 1 to 40", "rows 1, 2", "region.id"
  )
})

test_that("lopsided, triangular and unit-diagonal matrices are refused with the fix", {
  weights <- ring_weights()
  refused <- function(w, ...) expect_link_error(ring_fit(neighbours = w), '"001"', ...)
  refused(1:40 * weights, "binary", "W != 0")
  refused(weights * upper.tri(weights), "one triangle", "t(W != 0)")
  refused(weights + diag(40), "diagonal", "diag(W) <- 0")
})

test_that("an area without rows is the same as one whose count is NA", {
  expect_message(dropped <- spatial_result(data = ring_data()[-7, ]), 'area "007"')
  data <- transform(ring_data(), y = replace(y, 7, NA))
  for (action in c("na.omit", "na.exclude", "na.fail", "na.pass")) {
    kept <- withr::with_options(list(na.action = action), spatial_result(data = data))
    expect_equal(kept[1:2], dropped[1:2])
    expect_length(kept[[3]], 40)
  }
})

test_that("formulas mean what they do in glm()", {
  data <- transform(ring_data(), band = factor(band, c(9, 0:2, 5)))
  formulas <- list(
    ~ x * band, ~ poly(x, 2), ~ splines::ns(x, 3), ~ 0 + band + x, ~ 0 + x
  )
  for (right in formulas) {
    formula <- update(right, y ~ . + offset(log(e)))
    expect_like_glm(expect_silent(ring_fit(formula, data)), glm(formula, poisson, data))
  }
})

test_that("a covariate near a million has the slope of the centred one", {
  data <- transform(ring_data(), x = x + 1e6)
  expect_message(far <- spatial_result(data = data), "Centring x")
  expect_equal(far[[1]][["x"]], clean_result()[[1]][["x"]], tolerance = 1e-4)
  expect_equal(far[[3]], clean_result()[[3]], tolerance = 1e-4)
  large <- expect_silent(spatial_result(data = transform(ring_data(), x = x * 1e6)))
  expect_equal(1e6 * large[[1]][["x"]], clean_result()[[1]][["x"]], tolerance = 1e-4)
})

test_that("unusable columns are refused with their rows and the fix", {
  refused <- function(data, ...) expect_link_error(ring_fit(data = data), ...)
  data <- ring_data()
  refused(transform(data, x = format(x)), "x in `data` is text", "as.numeric")
  refused(transform(data, e = format(e)), "e in `data` is text", "as.numeric")
  refused(transform(data, y = replace(y, 4, "<5")), "row 4", "parse_counts")
  refused(transform(data, x = replace(x, 4, NA)), "row 4", "drop those rows")
  refused(transform(data, y = 0), "Every count in `data` is zero", "coef_prior")
  refused(transform(data, e = replace(e, 4, 0)), "zero in row 4", "population")
})

test_that("counts that are all zero are fitted under an informative prior", {
  data <- transform(ring_data(), y = 0, e = 0.05)
  fit <- ring_fit(y ~ offset(log(e)), data, coef_prior = prior_normal(0, 0.5))
  density <- function(b) dnorm(b, 0, 0.5) * exp(-2 * exp(b))
  mean <- integrate(\(b) b * density(b), -5, 5)$value / integrate(density, -5, 5)$value
  expect_equal(unname(coef(fit)), mean, tolerance = 0.02)
})

test_that("the wrong column of identifiers is met with the right one", {
  data <- transform(ring_data(), code = id, id = paste0("S", id))
  expect_link_error(ring_fit(data = data), 'area = "code"')
  expect_link_error(fit_car(y ~ x, data, ring_weights(), area = code), "in quotes")
})

test_that("a misspelt argument is named with the right one", {
  expect_link_error(ring_fit(famly = "poisson"), "`famly`", "Did you mean `family`")
  expect_link_error(ring_fit(offset = log(e)), "offset(log(expected))")
  expect_link_error(ring_fit(n.sample = 1000), "no argument `n.sample`", "`draws`")
  expect_link_error(
    fit_car(y ~ x, ring_data(), neighbors = ring_weights()), "Did you mean `neighbours`"
  )
})
