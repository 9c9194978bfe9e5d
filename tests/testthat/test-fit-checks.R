test_that("a fit beyond the memory limit is refused with the estimate and the way out", {
  expect_link_error(
    ring_fit(method = "mcmc", draws = 1e7), "GB of memory", "limit is 4 GB",
    "lower `draws`", "options(lcar.max_memory ="
  )
  withr::local_options(lcar.max_memory = 1e-6)
  expect_link_error(ring_fit(), "limit is 1e-06 GB")
  withr::local_options(lcar.max_memory = Inf)
  expect_s3_class(ring_fit(), "lcar_fit")
  withr::local_options(lcar.max_memory = "4")
  expect_refusal(ring_fit(), "lcar.max_memory")
})

prior_check <- function(formula, family, data) {
  family <- as_family(family)
  frame <- model_frame(formula, data, ring_weights(), family, "id", NULL)
  regression_spec(frame, prior_normal())
}

test_that("the default prior raises no alarm on ordinary data of any family", {
  data <- transform(
    ring_data(),
    pm = 15 + 3 * x, share = 0.2 + 0.1 * cos(e), rare = y %/% 45, any = y %% 2
  )
  responses <- list(
    poisson = c("y", "rare", "censored(y - y %% 5, y - y %% 5 + 4)"),
    negative_binomial = c("wide", "rare", "censored(y, ifelse(y > 60, Inf, y))"),
    binomial = c("cbind(cases, n - cases)", "any", "cbind(rare, 1e5)"),
    gaussian = c("level", "10 + 2 * level", "level / 1000")
  )
  for (family in names(responses)) {
    for (response in responses[[family]]) {
      formula <- as.formula(paste(response, "~ pm + share + band"))
      expect_silent(prior_check(formula, family, data))
    }
  }
  expect_silent(prior_check(y ~ offset(log(1e5 * e)) + pm, "poisson", data))
})

test_that("a default prior that would shrink an estimate is reported", {
  data <- ring_data()
  expect_warning(prior_check(y ~ I(x / 1e4), "poisson", data), "not vague for I")
  expect_warning(prior_check(1e4 * level ~ x, "gaussian", data), "not vague")
  expect_silent(ring_fit(y ~ I(x / 1e4), coef_prior = prior_normal(0, 1e6)))
})

# Runs in a fresh process, where loading a package could also leave a trace.
fit_traces <- function(data, history, weights, map) {
  fit <- function(method, field = lcar::field_leroux(), neighbours = weights, ...) {
    lcar::fit_car(y ~ offset(log(e)) + x, data, neighbours, field, ...,
      area = "id", method = method, chains = 2, draws = 100, cores = 1, seed = 1
    )
  }
  heard <- character()
  listen <- function(condition) {
    if (!inherits(condition, c("lcar_warning", "lcar_message", "cliMessage"))) {
      heard <<- c(heard, conditionMessage(condition))
    }
  }
  state <- function() list(options(), RNGkind(), get0(".Random.seed", globalenv()))
  # Matrix sets an option of its own whenever it is loaded.
  lapply(c("lcar", "Matrix"), loadNamespace)
  set.seed(1)
  before <- after <- list()
  for (method in c("mcmc", "laplace")) {
    before[[method]] <- state()
    withCallingHandlers(warning = listen, message = listen, {
      fit(method, progress = TRUE)
      fit(method, lcar::field_lcar(history, "year"), progress = TRUE)
      fit(method, lcar::field_orthogonal(3))
      fit(method, neighbours = map)
    })
    after[[method]] <- state()
    suppressWarnings(rm(".Random.seed", envir = globalenv()))
  }
  list(heard = heard, before = before, after = after)
}

test_that("a seeded fit leaves no trace in a fresh process", {
  skip_if_not_installed("callr")
  skip_if_not_installed("sf")
  box <- sf::st_bbox(c(xmin = 0, ymin = 50, xmax = 8, ymax = 55), crs = 4326)
  map <- sf::st_sf(id = ring_data()$id, geometry = sf::st_make_grid(box, n = c(8, 5)))
  inputs <- list(ring_data(), ring_data(1), ring_weights(), map)
  traces <- callr::r(fit_traces, inputs)
  expect_identical(traces$heard, character())
  expect_identical(traces$after, traces$before)
})
