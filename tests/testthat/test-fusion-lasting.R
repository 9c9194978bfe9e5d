# A toy fit whose every draw has the same parameters, with the effects' dense `covariance`
# at its six sites and at the `further` points.
fixed_lasting <- function(further, draws = 2) {
  model <- toy_lasting(c("a", "b"))
  theta <- draw_toy_variances(2, 4)
  beta <- draw_toy_readings(stack_readings(model), theta)$beta
  lasting <- draw_toy_lasting(model, further)
  sites <- rep(seq_len(6 + nrow(further)) <= 6, 2)
  effects <- drop(rnorm(12) %*% chol(lasting$covariance[sites, sites]))
  values <- c(beta, toy_variance_values(theta), lasting$values, effects)
  weights <- lasting$covariance[!sites, sites] %*% solve(lasting$covariance[sites, sites])
  list(
    fit = fixed_fusion(model, values, draws), theta = theta, effects = effects,
    at_sites = lasting$covariance[sites, sites], mean = drop(weights %*% effects),
    covariance = lasting$covariance[!sites, !sites] -
      weights %*% lasting$covariance[sites, !sites]
  )
}

# The simulated monitors, with a lasting effect of each site added.
lasting_monitors <- function() {
  data <- glasgow_monitors
  own <- withr::with_seed(1, rnorm(60, 0, 0.3))[match(data$site, unique(data$site))]
  data$no2 <- data$no2 * exp(own + 0.3 * sin(data$easting / 6000))
  data
}

lasting_fusion <- fit_once(function() {
  formula <- log(no2) ~ log(no2_modelled) + site_type
  quick_fusion(formula, lasting_monitors(), lasting = TRUE)
})

test_that("a new place's lasting effect is that of dense kriging", {
  withr::local_seed(1)
  further <- cbind(c(0.2, 3, 9), c(0, 2, 7))
  toy <- fixed_lasting(further)
  laws <- lapply(c("a", "b"), function(name) {
    lasting_law(toy$fit, name, parameter_draws(toy$fit), rep(NA, 3), further)
  })
  expect_equal(c(laws[[1]]$mean[1, ], laws[[2]]$mean[1, ]), toy$mean)
  expect_equal(c(laws[[1]]$variance[1, ], laws[[2]]$variance[1, ]), diag(toy$covariance))
})

test_that("a grid's draws have the joint law of dense kriging, in every period", {
  withr::local_seed(2)
  further <- as.matrix(expand.grid(0:6, 0:5)) + 0.3
  toy <- fixed_lasting(further, 4000)
  grid <- data.frame(
    cell = 1:42, easting = further[, 1], northing = further[, 2], x = 0,
    year = rep(1:2, each = 42)
  )
  draws <- predict_exposure(toy$fit, grid, "cell", draws = 4000, seed = 1, cores = 1)
  in_year <- function(year) {
    own <- draws[draws$year == year, ]
    cbind(t(matrix(own$a, 42)), t(matrix(own$b, 42)))
  }
  sd <- sqrt(diag(toy$covariance) + rep(diag(toy$theta$sigma[[1]]), each = 42))
  later <- sqrt(diag(toy$covariance) + rep(diag(toy$theta$sigma[[2]]), each = 42))
  level <- rep(coef(toy$fit)[c("a:(Intercept)", "b:(Intercept)"), 1], each = 42)
  expect_lt(max(abs(colMeans(in_year(1)) - level - toy$mean) / sd), 4.5 / sqrt(4000))
  gaps <- (cov(in_year(1), in_year(2)) - toy$covariance) / outer(sd, later)
  expect_lt(max(abs(gaps)), 5 * sqrt(2 / 4000))
})

test_that("a held-out reading is predicted as dense algebra predicts it", {
  withr::local_seed(3)
  toy <- fixed_lasting(cbind(1, 1))
  fit <- toy$fit
  stacked <- stack_readings(fit)
  beta <- parameter_draws(fit)[1, seq_len(ncol(stacked$x))]
  effect <- fit$places$site[stacked$row] + 6 * (stacked$pollutant - 1)
  residual <- stacked$y - drop(stacked$x %*% beta)
  noise <- dense_covariances(stacked, toy$theta)$noise
  held <- cross_validate(fit, by = "reading")
  for (k in c(1, 8, length(effect))) {
    own <- which((effect - effect[k]) %% 6 == 0)
    others <- which((1:12 - effect[k]) %% 6 != 0)
    places <- c(effect[own], others)
    covariance <- toy$at_sites[places, places]
    covariance[seq_along(own), seq_along(own)] <- noise[own, own] +
      covariance[seq_along(own), seq_along(own)]
    precision <- solve(covariance)[match(k, own), ]
    expect_equal(held$sd[k], 1 / sqrt(precision[match(k, own)]))
    expect_equal(
      held$estimate[k] - held$observed[k],
      -sum(precision * c(residual[own], toy$effects[others])) * held$sd[k]^2
    )
  }
})

test_that("persistent residuals get a warning, and lasting effects remove them", {
  formula <- log(no2) ~ log(no2_modelled) + site_type
  fit <- function(data) {
    fit_fusion(formula, data, "site", "year", chains = 1, draws = 200, seed = 1)
  }
  expect_warning(plain <- fit(lasting_monitors()), "lasting\\s=\\sTRUE")
  expect_match(summary(plain)$checks_verdict, "persist")
  expect_no_warning(fit(glasgow_monitors))
  expect_length(persistent_residuals(lasting_fusion()), 0)
  expect_identical(
    tail(rownames(summary(lasting_fusion())$hyperparameters), 3),
    c("surface_variance[no2]", "own_variance[no2]", "range")
  )
  expect_lt(cross_validate(lasting_fusion())$rmspe, 0.8 * cross_validate(plain)$rmspe)
})

test_that("the errors of a grid's draws last, whatever the order or the cores", {
  grid <- glasgow_grid[glasgow_grid$zone %in% unique(glasgow_grid$zone)[1:30], ]
  draw <- function(grid, ...) {
    predict_exposure(lasting_fusion(), grid, "zone", draws = 50, seed = 1, ...)
  }
  draws <- draw(grid, cores = 1)
  errors <- log(draws$no2) - ave(log(draws$no2), draws$zone, draws$year)
  expect_gt(cor(errors[draws$year == 2008], errors[draws$year == 2009]), 0.5)
  expect_identical(draw(grid[rev(seq_len(nrow(grid))), ], cores = 2), draws)
  renamed <- setNames(grid, sub("easting", "e", sub("northing", "n", names(grid))))
  expect_identical(draw(renamed, coordinates = c("e", "n")), draws)
  expect_refusal(draw(renamed), "need a position for each row of `grid`")
  expect_warning(draw(transform(grid, easting = easting / 1000)), "nowhere near")
})

test_that("a known site is predicted from its own effect, and a new one less surely", {
  data <- lasting_monitors()
  data <- data[!is.na(data$no2), ][1:40, ]
  known <- predict(lasting_fusion(), data)
  expect_equal(known$estimate, predict(lasting_fusion())$estimate[1:40])
  new <- predict(lasting_fusion(), data[names(data) != "site"])
  expect_true(all(new$upper / new$lower > known$upper / known$lower))
})

test_that("positions are read from shapes, in any coordinate system", {
  skip_if_not_installed("sf")
  shapes <- \(data) sf::st_as_sf(data, coords = c("easting", "northing"), crs = 27700)
  formula <- log(no2) ~ log(no2_modelled) + site_type
  fit <- quick_fusion(formula, shapes(lasting_monitors()), lasting = TRUE)
  expect_identical(fit$draws, lasting_fusion()$draws)
  cells <- glasgow_grid[1:5, ]
  expect_equal(
    predict(fit, sf::st_transform(shapes(cells), 4326)), predict(lasting_fusion(), cells),
    tolerance = 1e-5
  )
})

test_that("lasting effects refuse what they cannot use", {
  lasting <- function(data, ...) {
    quick_fusion(log(no2) ~ log(no2_modelled), data, lasting = TRUE, ...)
  }
  data <- glasgow_monitors[!is.na(glasgow_monitors$no2), ]
  expect_refusal(lasting(data[names(data) != "easting"]), "need a position")
  expect_refusal(lasting(data, coordinates = "easting"), "two different columns")
  expect_refusal(lasting(data, coordinates = c("easting", "up")), "up")
  expect_refusal(lasting(within(data, easting[3] <- NA)), "missing")
  expect_refusal(lasting(transform(data, easting = easting + year)), "second position")
  expect_refusal(lasting(transform(data, easting = 1, northing = 1)), "4 distinct")
  expect_refusal(lasting(data[data$year == 2010, ]), "several periods")
  expect_refusal(quick_fusion(coordinates = c("easting", "northing")), "lasting = TRUE")
  expect_refusal(
    quick_fusion(variance_priors = fusion_priors(lasting = prior_pc(1, 0.05))), "has none"
  )
})
