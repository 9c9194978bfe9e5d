# Known pollutants that enter side by side, or through the terms of the formula.

several_table <- function() {
  no2 <- 10 * glasgow$price + glasgow$year %% 3
  data.frame(glasgow[c("zone", "year", "pm10")], no2)
}

several_fit <- function(formula, ..., data = glasgow[names(glasgow) != "pm10"]) {
  suppressMessages(fit_car(
    formula, data, glasgow_neighbours, field_none(), area = "zone", time = "year", ...,
    method = "laplace", draws = 50, seed = 1
  ))
}

test_that("a fixed exposure gives every result that columns of the data give", {
  columns <- cbind(glasgow, no2 = several_table()$no2)
  split <- c("within_area(no2)", "between_areas(no2)")
  cases <- list(
    list("jsa", "jsa + pm10 + no2", FALSE),
    list("lagged(pm10, 0:1)", "lagged(pm10, 0:1) + no2", NULL),
    list("pm10 + lagged(pm10, 1)", "pm10 + lagged(pm10, 1) + no2", NULL),
    list(split, c(split, "pm10"), NULL),
    list("mixture(pm10, no2)", "mixture(pm10, no2)", NULL)
  )
  for (case in cases) {
    formulas <- lapply(case[1:2], function(terms) {
      reformulate(c("offset(log(expected))", terms), "observed")
    })
    exposure <- exposure_fixed(several_table(), residuals = case[[3]])
    fit <- several_fit(formulas[[1]], exposure = exposure)
    plain <- several_fit(formulas[[2]], data = columns)
    results <- function(fit) {
      suppressMessages(list(
        unname(coef(fit)), relative_risk(fit, c(pm10 = 2, no2 = 3))[-1],
        attributable_cases(fit, cap = c(pm10 = 10, no2 = 12)),
        attributable_cases(fit, scenario = transform(columns, no2 = no2 / 2)),
        exposure_response(fit, "no2", 10:12), predict(fit, columns[900:905, ]),
        unname(coef(update(fit, . ~ . + expected)))[1]
      ))
    }
    expect_equal(results(fit), results(plain), tolerance = 1e-6)
  }
})

test_that("further pollutants are residuals unless asked otherwise, and errors say so", {
  exposure <- exposure_fixed(several_table())
  expect_named(
    coef(several_fit(observed ~ 1, exposure = exposure))[-1], c("pm10", "no2_residual")
  )
  expect_refusal(several_fit(observed ~ no2, exposure = exposure), "residuals = FALSE")
  expect_refusal(exposure_fixed(several_table(), residuals = NA), "residuals")
  expect_refusal(
    several_fit(observed ~ lagged(pm10, 1), exposure = exposure_within(glasgow, "pm10")),
    "cannot read"
  )
})

# Two pollutants that vary much within areas, and a formula with no other coefficient.
several_within <- function() {
  withr::local_seed(1)
  cells <- data.frame(zone = rep(unique(glasgow$zone), each = 4), people = runif(1084))
  cells$a <- rnorm(1084)
  cells$b <- 30 * (0.6 * cells$a + rnorm(1084))
  risk <- function(a, b, cells) {
    drop(rowsum(cells$people * exp(a * cells$a + b * cells$b), cells$zone) /
      rowsum(cells$people, cells$zone))
  }
  mean <- risk(0.5, -0.02, cells)
  data <- data.frame(zone = names(mean), y = rpois(271, mean))
  list(cells = cells, data = data, risk = risk)
}

test_that("the aggregate model of two pollutants has the posterior found on a grid", {
  toy <- several_within()
  grid <- expand.grid(a = seq(0, 1, 0.025), b = seq(-0.035, -0.005, 0.00075))
  log_lik <- mapply(function(a, b) {
    sum(dpois(toy$data$y, toy$risk(a, b, toy$cells), log = TRUE))
  }, grid$a, grid$b)
  moments <- cov.wt(grid, exp(log_lik - max(log_lik)), method = "ML")
  fit <- function(method) {
    fit_car(
      y ~ 0, toy$data, glasgow_neighbours, field_none(), area = "zone", method = method,
      exposure = exposure_within(toy$cells, c("a", "b"), "people"), draws = 1000, seed = 1
    )
  }
  expect_posterior(fit("mcmc"), moments$center, sqrt(diag(moments$cov)))
  # The Laplace engine's curvature is the expected information, and not the observed.
  at <- function(step) {
    do.call(toy$risk, c(as.list(moments$center + step), list(toy$cells)))
  }
  slopes <- cbind(at(c(1e-6, 0)) - at(0), at(c(0, 1e-6)) - at(0)) / 1e-6
  information <- crossprod(slopes / sqrt(at(0)))
  expect_posterior(fit("laplace"), moments$center, sqrt(diag(solve(information))))
})

test_that("a scenario changes the cells of one pollutant, and leaves the other's", {
  toy <- several_within()
  fit <- short_fit(
    y ~ 0, toy$data, glasgow_neighbours, field_none(), area = "zone",
    exposure = exposure_within(toy$cells, c("a", "b"), "people")
  )
  capped <- under_scenario(fit, NULL, list(cap = c(b = 5)))
  beta <- kept_coefficients(fit, c("a", "b"))[3, ]
  expect_equal(
    exp(log_risk_draws(capped)[3, ]),
    unname(toy$risk(beta[1], beta[2], transform(toy$cells, b = pmin(b, 5))))
  )
  expect_refusal(exposure_within(toy$cells, c("a", "a")), "distinct")
  expect_refusal(exposure_within(toy$cells, c("a", "c")), "pollutant")
})
