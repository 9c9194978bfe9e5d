# The cases of sums of terms: see helper-cases.R. Their priors give `parts`, each of which
# has the `covariance` of some effects, a function `design` from the model to the matrix
# that takes them to the rows, and the coefficients that take their mean (`fold`, or a
# function of the model that gives those).

case_part <- function(covariance, design, fold = NULL) {
  list(covariance = covariance, design = design, fold = fold)
}

indicators <- function(node, size) diag(size)[node, , drop = FALSE]
by_area <- function(model) indicators(model$design$area, 12)
by_period <- function(model) indicators(model$design$period, 4)
by_cell <- function(model) {
  indicators(model$design$area + 12 * (model$design$period - 1), 48)
}
by_group <- function(model) indicators(model$data$g, 3)
in_intercept <- c("(Intercept)" = 1)

# A covariance, given that the effects sum to zero.
summing_to_zero <- function(covariance) {
  covariance - tcrossprod(rowSums(covariance)) / sum(covariance)
}

# The covariance of a walk, without what its differences cannot see.
dense_walk <- function(size, order) {
  differences <- diff(diag(size), differences = order)
  crossprod(solve(tcrossprod(differences), differences))
}

dense_interaction <- function(w, periods, type) {
  kronecker(
    if (type %in% c(2, 4)) dense_walk(periods, 1) else diag(periods),
    if (type > 2) summing_to_zero(dense_intrinsic(w)) else diag(nrow(w))
  )
}

# `hyper` names the hyperparameters, and `parts` takes them as a list.
sum_case <- function(field, hyper, parts, ...) {
  list(field = field, ..., prior = function() {
    values <- sapply(hyper, simplify = FALSE, function(name) {
      if (startsWith(name, "rho")) stats::runif(1) else draw_inv_gamma() / 2
    })
    list(hyper = unlist(values), parts = parts(values))
  })
}

case_variance <- function() prior_inv_gamma(4, 0.3)

interaction_cases <- function() {
  prior <- case_variance()
  w <- case_map()
  chain <- dense_intrinsic(dense_chain(4))
  cells <- lapply(1:4, dense_interaction, w = w, periods = 4)
  alone <- function(type) {
    sum_case(field_interaction(type, prior), "tau2", function(v) {
      list(case_part(v$tau2 * cells[[type]], by_cell))
    })
  }
  list(
    sum_interaction_1 = sum_case(
      field_leroux(variance = prior) + field_trend(1, NULL, prior) +
        field_interaction(1, prior),
      c("tau2_leroux", "rho_leroux", "tau2_trend", "tau2_interaction"),
      settings = list(thin = 3),
      function(v) {
        leroux <- solve(dense_leroux(w, v$rho_leroux))
        list(
          case_part(v$tau2_leroux * leroux, by_area, in_intercept),
          case_part(v$tau2_trend * chain, by_period, in_intercept),
          case_part(v$tau2_interaction * cells[[1]], by_cell, in_intercept)
        )
      }
    ),
    sum_interaction_2 = alone(2), sum_interaction_3 = alone(3),
    sum_interaction_4 = sum_case(
      field_interaction(4, prior) + field_trend(2, NULL, prior),
      c("tau2_interaction", "tau2_trend"),
      settings = list(thin = 3),
      function(v) {
        list(
          case_part(v$tau2_interaction * cells[[4]], by_cell),
          case_part(v$tau2_trend * dense_walk(4, 2), by_period)
        )
      }
    )
  )
}

by_cases <- function() {
  prior <- case_variance()
  w <- case_map()
  intrinsic <- dense_intrinsic(w)
  slope <- function(model) by_area(model) * (model$data$x - mean(model$data$x))
  in_line <- function(model) c(x = 1, `(Intercept)` = -mean(model$data$x))
  level <- function(own) function(model) by_area(model) * (model$data$sex == own)
  list(
    sum_slopes = sum_case(
      field_bym(prior, by = "x") + field_iar(prior),
      c("tau2_bym:x", "sigma2_bym:x", "tau2_iar"),
      settings = list(thin = 3),
      function(v) {
        slopes <- v$`tau2_bym:x` * intrinsic + v$`sigma2_bym:x` * diag(12)
        list(
          case_part(slopes, slope, in_line),
          case_part(v$tau2_iar * intrinsic, by_area, in_intercept)
        )
      }
    ),
    sum_nested = sum_case(
      field_leroux(variance = prior) + field_iar(prior),
      c("tau2_leroux", "rho_leroux", "tau2_iar"),
      settings = list(stress = 4),
      function(v) {
        leroux <- solve(dense_leroux(w, v$rho_leroux))
        list(
          case_part(v$tau2_leroux * leroux, by_area, in_intercept),
          case_part(v$tau2_iar * intrinsic, by_area, in_intercept)
        )
      }
    ),
    sum_by_factor = with_family(name = "binomial", sum_case(
      field_iar(prior, by = "sex"), c("tau2_iar:sexf", "tau2_iar:sexm"),
      formula = y ~ offset(log(e)) + x + sex,
      function(v) {
        list(
          case_part(v[[1]] * intrinsic, level("f"), c(in_intercept, sexm = -1)),
          case_part(v[[2]] * intrinsic, level("m"), c(sexm = 1))
        )
      }
    ))
  )
}

# The smooth's basis is the package's own, which test-term-smooth.R checks against mgcv.
formula_cases <- function() {
  prior <- case_variance()
  smooth <- function(model) {
    design <- model$design$z[["s(z)"]]
    design$basis[design$node, ]
  }
  clustered <- clustered_case(3)
  list(
    sum_smooth = sum_case(
      field_iid(prior), c("tau2", "tau2_s(z)"),
      formula = y ~ offset(log(e)) + x + s(z, k = 5), term_prior = prior,
      function(v) {
        list(
          case_part(v$tau2 * diag(12), by_area, in_intercept),
          case_part(v$`tau2_s(z)` * diag(3), smooth)
        )
      }
    ),
    sum_groups = with_cells(sum_case(
      field_none(), c("tau2_g", "tau2_g:x"),
      formula = y ~ offset(log(e)) + x + (x || g), term_prior = prior,
      settings = list(thin = 2),
      function(v) {
        list(
          case_part(v$tau2_g * diag(3), by_group),
          case_part(v$`tau2_g:x` * diag(3), \(model) by_group(model) * model$data$x)
        )
      }
    )),
    sum_clustered = list(
      field = field_trend(1, "g", prior) + clustered$field, settings = clustered$settings,
      prior = function() {
        drawn <- clustered$prior()
        names(drawn$hyper) <- paste0(names(drawn$hyper), "_clustered")
        drawn$hyper[["tau2_trend_g"]] <- variance <- draw_inv_gamma() / 2
        walk <- variance * dense_intrinsic(dense_chain(3))
        c(drawn, list(parts = list(case_part(walk, by_group, in_intercept))))
      }
    )
  )
}

term_cases <- function() {
  c(interaction_cases(), by_cases(), formula_cases())
}
