# With a Gaussian response and the variances held still, leave-one-out is dense algebra.
# The noise is small, so each row has great influence, and a plain harmonic mean fails.

held <- function(variance) prior_uniform(0.999 * variance, 1.001 * variance)

leave_out_sums <- function(w, data) {
  by_area <- function(k) k[data$area, data$area]
  by_period <- function(k) k[data$t, data$t]
  cell <- data$area + nrow(w) * (data$t - 1)
  map <- by_area(dense_intrinsic(w))
  trend <- by_period(dense_intrinsic(dense_chain(4)))
  main <- field_iar(held(0.05)) + field_trend(variance = held(0.05))
  interaction <- function(type) dense_interaction(w, 4, type)[cell, cell]
  of_type <- function(type) {
    list(main + field_interaction(type, held(0.05)), map + trend + interaction(type))
  }
  sums <- list(
    type_4 = of_type(4), type_3 = of_type(3), type_2 = of_type(2),
    type_1 = list(
      main + field_interaction(1, held(0.05)), map + trend + outer(cell, cell, `==`)
    ),
    no_interaction = list(main, map + trend),
    lone_interaction = list(field_interaction(4, held(0.05)), interaction(4)),
    period_factor = list(
      field_iid(held(0.05)) + field_interaction(4, held(0.05)),
      by_area(diag(nrow(w))) + interaction(4), ~ factor(t)
    ),
    slopes = list(
      field_bym(held(0.05), held(0.05)) + field_iar(held(0.05), by = "x"),
      map + by_area(diag(nrow(w))) + map * tcrossprod(data$x - mean(data$x)), ~x
    ),
    groups = list(
      field_iar(held(0.05)) + field_interaction(2, held(0.05)),
      map + interaction(2) + outer(data$g, data$g, `==`), ~ (1 | g)
    ),
    autoregressive = list(
      field_iid(held(0.05)) + field_st_ar1(held(0.05), 0.5, 0.6),
      by_area(diag(nrow(w))) +
        (dense_autoregression(4, 0.6) %x% solve(dense_leroux(w, 0.5)))[cell, cell]
    )
  )
  lapply(
    sums, \(sum) list(field = sum[[1]], k = sum[[2]], right = c(sum[-(1:2)], ~1)[[1]])
  )
}

for (balanced in swept(c(FALSE, TRUE), 1)) {
  w <- lattice_weights(5)
  data <- expand.grid(area = 1:25, t = 1:4)
  if (!balanced) data <- data[c(which(1:100 %% 11 != 0), 3, 40), ]
  data <- transform(
    data, id = rownames(w)[area], x = 3 + sin(area * t), g = (area + t) %% 7
  )
  sums <- leave_out_sums(w, data)
  # With one row a cell, type 1 is the Gaussian residual over again, and is refused.
  if (balanced) sums$type_1 <- NULL
  for (name in names(sums)) {
    test_that(paste("leave-one-out is that of dense algebra for", name, balanced), {
      withr::local_seed(1)
      sum <- sums[[name]]
      formula <- update(sum$right, y ~ .)
      x <- model.matrix(split_formula(formula)$linear[-2], data)
      total <- 0.05 * sum$k + tcrossprod(x) + diag(0.002, nrow(data))
      data$y <- drop(rnorm(nrow(data)) %*% chol(total))
      inverse <- solve(total)
      exact <- dnorm(
        inverse %*% data$y / diag(inverse), 0, diag(inverse)^-0.5, log = TRUE
      )
      fit <- fit_car(
        formula, data, w, sum$field, gaussian(), "id", "t", seed = 1, draws = 500,
        coef_prior = prior_normal(0, 1), dispersion_prior = held(0.002),
        term_prior = if (name == "groups") held(0.05), cores = 1
      )
      expect_lt(mean(abs(fit$pointwise$log_cpo - exact)), 0.05)
      expect_lt(abs(fit_criteria(fit)[["lpml"]] - sum(exact)), 1.5)
      skip_if_not_installed("loo")
      expect_lt(abs(suppressWarnings(loo(fit))$estimates[1, 1] - sum(exact)), 1.5)
    })
  }
}

test_that("loo's Pareto warning comes on any number of cores, at its draws' own limit", {
  skip_if_not_installed("loo")
  skip_on_os("windows")
  fit <- ring_fit(data = transform(ring_data(), x = replace(x, 1, 12)), method = "mcmc")
  for (cores in 1:2) expect_warning(
    loo(fit, cores = cores), "Pareto k is above 0.5 in row"
  )
})
