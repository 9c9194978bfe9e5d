test_that("random sums of terms agree between orders and between engines", {
  withr::local_seed(1)
  prior <- prior_inv_gamma(3, 0.03)
  pools <- list(
    list(field_leroux(variance = prior), field_iar(prior), field_iid(prior)),
    list(field_trend(1, NULL, prior), field_trend(2, NULL, prior)),
    lapply(1:4, field_interaction, prior),
    list(field_iar(prior, by = "z"), field_iid(prior, by = "sex")),
    list(field_trend(1, "age", prior), field_orthogonal(4, prior))
  )
  extras <- c("x", "s(x, k = 6)", "x + (1 | council)", "x + (0 + x | council)")
  for (round in swept(1:8, 1)) {
    fields <- lapply(sample(pools, sample(2:3, 1)), \(pool) sample(pool, 1)[[1]])
    parts <- c("z", "sex", sample(extras, 1))
    fit <- function(method, draws) {
      suppressWarnings(grid_fit(
        reformulate(parts), Reduce(`+`, sample(fields)),
        method = method, draws = draws, term_prior = if (parts[3] != "x") prior
      ))
    }
    sampled <- fit("mcmc", 3000)
    names <- dimnames(sampled$draws)[[3]]
    expect_identical(parameter_draws(fit("mcmc", 3000), names), parameter_draws(sampled))

    # The core's own order, reversed, is a chain with other random numbers.
    spec <- add_terms(regression_spec(sampled, prior_normal()), sampled)
    spec$terms <- rev(spec$terms)
    reversed <- run_mcmc(
      spec, sampling_settings(2, 1000, 3000, 1, 2, 2), FALSE
    )$parameters
    approximate <- fit("laplace", 2000)
    on_scale <- function(draws) {
      draws <- matrix(draws[, , names], ncol = length(names))
      draws[, startsWith(names, "tau2")] <- log(draws[, startsWith(names, "tau2")])
      draws
    }
    for (other in list(reversed, approximate$draws)) {
      gaps <- posterior_gaps(on_scale(other), on_scale(sampled$draws))
      expect_lt(max(gaps), 0.2, label = paste(sampled$field$label, parts[3]))
    }
    expect_equal(fitted(approximate), fitted(sampled), tolerance = 0.01)
  }
})

test_that("the draws of a sum do not depend on the order of the rows", {
  fit <- function(data) {
    grid_fit(
      ~ s(x, k = 5) + z + (z || council), field_iar(by = "z") + field_interaction(2),
      data = data, method = "mcmc", draws = 20, warmup = 20
    )$draws
  }
  expect_equal(fit(grid_data()[150:1, ]), fit(grid_data()))
})

test_that("one field keeps its names, and a sum adds each field's", {
  names <- function(...) hyperparameter_names(grid_fit(..., draws = 20))
  expect_identical(
    names(~ x + (1 | council), field_none() + field_leroux()),
    c("tau2", "rho", "tau2_council")
  )
  expect_identical(names(~x, field_iar(by = "x")), "tau2")
  expect_identical(
    names(~sex, field_iar(by = "sex")), c("tau2_iar:sexf", "tau2_iar:sexm")
  )
  expect_identical(
    names(~x, field_trend(2) + field_iar() + field_trend(1)),
    c("tau2_trend2", "tau2_iar", "tau2_trend1")
  )
  expect_output(print(field_iar() + field_trend()), "intrinsic.*random walk of order 1")
})

test_that("a trend over the time column is the trend in time", {
  expect_identical(
    grid_fit(field = field_trend(over = "year"))$draws,
    grid_fit(field = field_trend())$draws
  )
})

test_that("a default prior follows the units of `by`, and a given one does not", {
  slopes <- function(unit, field) {
    fit <- grid_fit(field = field, data = transform(grid_data(), x = unit * x))
    unit * area_effects(fit)$estimate
  }
  expect_equal(
    slopes(100, field_iar(by = "x")), slopes(1, field_iar(by = "x")), tolerance = 0.01
  )
  fit <- grid_fit(field = field_iar(prior_inv_gamma(2, 0.5), by = "x"))
  expect_match(summary(fit)$priors[["tau2"]], "scale = 0.5)")
})

test_that("sums that are not identified are refused, with the reason", {
  twice <- function(...) expect_refusal(grid_fit(...), "same effect twice")
  twice(~x, field_leroux() + field_leroux())
  twice(~x, field_leroux(0.5) + field_clustered(), method = "mcmc")
  twice(~x, field_bym() + field_iid())
  twice(~x, field_iar() + field_bym2())
  twice(~x, field_leroux(0) + field_iid())
  twice(~x, field_trend() + field_st_bym(separable = TRUE))
  twice(~x, field_interaction() + field_st_bym())
  twice(~x, field_interaction(4) + field_interaction(4))
  twice(~ (1 | id), field_bym())
  twice(~ (1 | id:year), field_interaction())
  twice(~ x + (0 + x | id), field_iid(by = "x"))
  twice(~ (1 | council) + (x || council))
  twice(~ (1 | council) + (1 | tolower(council)))
  twice(~ council + (1 | council))
  twice(~ factor(year), field_trend())
  twice(~year, field_trend(2))
  twice(~ x + s(x))
  twice(~ s(x) + s(x, k = 5))
  twice(~ s(x) + t2(x, z))
  expect_refusal(grid_fit(~z, field_iar(by = "x")), "not in `formula`")
  expect_refusal(grid_fit(~ I(x^2), field_iar(by = "x")), "not in `formula`")
  expect_refusal(grid_fit(~z, field_iar(by = "sex")), "Add `sex`")
  expect_refusal(
    grid_fit(field = field_interaction(), family = gaussian(), left = eta ~ 1),
    "own residuals"
  )
})

test_that("fields check their new arguments", {
  expect_refusal(field_iar() + 1, "only to another")
  expect_refusal(field_iar() + field_trend, "Call each one")
  expect_refusal(field_trend(3), "`order`")
  expect_refusal(field_trend(over = 2), "`over`")
  expect_refusal(field_interaction(5), "`type`")
  expect_refusal(field_bym(by = c("x", "z")), "`by`")
  expect_refusal(grid_fit(field = field_iar(by = "ozone")), "`by` is \"ozone\"")
  expect_refusal(grid_fit(field = field_trend(over = "ozone")), "`over` is \"ozone\"")
  expect_refusal(grid_fit(field = field_trend(over = "sex")), "order of its periods")
  two <- grid_data()[1:60, ]
  expect_refusal(
    grid_fit(field = field_trend(2), data = two), "at least 3 values of year"
  )
  expect_refusal(grid_fit(field = field_interaction(), data = two[1:30, ]), "at least 2")
  expect_refusal(
    fit_car(y ~ x, two, grid_weights(), field_iar() + field_trend(), area = "id"),
    "`time` is not set"
  )
  expect_refusal(
    grid_fit(field = field_adaptive() + field_clustered(), method = "mcmc"),
    "Keep one of them"
  )
})

test_that("localised fields keep their results inside a sum", {
  history <- transform(grid_data()[1:60, ], y = rev(y))
  lcar <- grid_fit(
    field = field_trend() + field_lcar(history, "year") + field_interaction(),
    method = "mcmc"
  )
  edges <- boundaries(lcar)
  expect_named(edges, c("from", "to", "probability"))
  expect_equal(sum(edges$probability), mean(lcar$draws[, , "edges_removed_lcar"]))
  expect_s3_class(plot(lcar, "edges"), "ggplot")
  expect_identical(suppressMessages(update(lcar))$draws, lcar$draws)

  both <- grid_fit(~sex, field_lcar(history, "year", by = "sex"), method = "mcmc")
  expect_refusal(boundaries(both), "`term`")
  expect_equal(
    sum(boundaries(both, "lcar:sexm")$probability),
    mean(both$draws[, , "edges_removed_lcar:sexm"])
  )
  expect_refusal(update(both, method = "laplace"), "more than one LCAR")

  stepped <- transform(grid_data(), y = y * (1 + 2 * (council == "F")))
  adaptive <- grid_fit(~ s(x), field_trend() + field_adaptive(), data = stepped)
  across <- with(boundaries(adaptive), from <= "z25" & to > "z25")
  expect_identical(boundaries(adaptive)$probability[across], rep(1, 5))
  clustered <- grid_fit(
    ~ s(x), field_trend() + field_clustered(3), data = stepped, method = "mcmc"
  )
  expect_gt(min(boundaries(clustered)$probability[across]), 0.9)
  expect_equal(sum(occupied_classes(clustered)$probability), 1)
})

test_that("terms combine with each exposure, or are refused", {
  data <- grid_data()
  known <- exposure_fixed(transform(data[c("id", "year")], no2 = data$x))
  through <- grid_fit(~ s(no2), field_iar(by = "no2"), exposure = known)
  plain <- grid_fit(~ s(x), field_iar(by = "x"))
  expect_equal(
    exposure_response(through, "no2", -1:1), exposure_response(plain, "x", -1:1),
    tolerance = 0.01
  )
  expect_equal(
    attributable_cases(through, cap = c(no2 = 0))$total,
    attributable_cases(plain, cap = c(x = 0))$total,
    tolerance = 0.02
  )

  draws <- merge(data[c("id", "year", "z")], data.frame(draw = 1:3))
  draws <- transform(draws, no2 = 3 + z + 0.01 * sin(seq_along(z)^2), z = NULL)
  reference <- coef(grid_fit(~ s(x) + z, field_iar() + field_trend()))[["z"]]
  for (method in c("impute", "prior")) {
    exposure <- exposure_uncertain(draws, method = method)
    fit <- grid_fit(
      ~ s(x), field_iar() + field_trend(), exposure = exposure, method = "mcmc"
    )
    expect_equal(coef(fit)[["no2"]], reference, tolerance = 0.03)
    expect_equal(predict(fit)$estimate, fitted(fit), tolerance = 0.01)
    expect_identical(nrow(exposure_response(fit, "x", 1:2 / 2)), 2L)
  }
  expect_refusal(
    grid_fit(field = field_iar(by = "no2"), exposure = exposure, method = "mcmc"),
    "cannot have a smooth or varying effect"
  )
})

test_that("draws that are not finite stop a fit", {
  draws <- array(c(1, 2, NaN, 4), c(2, 1, 2), list(NULL, NULL, c("a", "b")))
  sampler <- function(spec, settings, review, progress) list(parameters = draws)
  run <- function(size, sampler) {
    run_chains(sampler, \(x, spec) x, NULL, sampling_settings(1, 0, size, 1, 1, 1), FALSE)
  }
  expect_refusal(run(2, sampler), "draws of b are not finite")
  expect_refusal(run(NULL, \(spec, settings, review, ...) review(draws)), "not finite")
  model <- case_model(spatial_cases()$iar, 2)
  result <- list(effects = list("values:iar" = matrix(Inf)), blocks = list())
  expect_refusal(kept_results(result, 1, model), "effects of iar are not finite")
})
