# The cases of joint errors of exposure: see helper-cases.R. Their prior is the law that
# the package estimates, which test-exposure-joint.R checks against the draws' own.

# Errors that last, and that areas and pollutants share.
joint_case_draws <- function() {
  cells <- expand.grid(area = 1:12, t = c(1, 2, 4), draw = 1:16)
  noise <- function(...) sin(1e3 * sin(Reduce(\(a, b) 37 * a + b, list(...))))
  error <- function(k) {
    0.5 * noise(k, cells$draw) + 0.4 * noise(k, cells$draw, (cells$area + 2) %/% 3) +
      0.3 * noise(k, cells$draw, cells$area, cells$t)
  }
  mean <- function(k) sin(k * cells$area + cells$t) / 2
  data.frame(
    id = letters[cells$area], t = cells$t, draw = cells$draw,
    no2 = mean(1) + error(1), pm10 = mean(2) + error(1) / 2 + error(2),
    o3 = mean(5) + error(3) / 2
  )
}

# The draws above have nearly one size, so a case is told that it is more uncertain.
with_uncertain_size <- function(frame) {
  frame$exposure$law$size_variance <- 0.4
  frame
}

# Nor do they show sources that all areas share. This adds two that reach every unit, and
# one that reaches the last ten. The areas' own shrink, so that these show. Larger errors
# would give a slope two modes, which short chains do not cross.
with_shared_sources <- function(frame) {
  law <- frame$exposure$law
  units <- seq_along(law$unit_area)
  reach <- cbind(1 + sin(units), 1 + cos(2 * units), units > max(units) - 10)
  loadings <- lapply(seq_len(ncol(law$loadings$x)), function(k) {
    cbind(0.2 * reach * cos(k * col(reach)), 0.1 * law_loadings(law, k))
  })
  law$loadings <- by_pollutant(do.call(rbind, loadings), length(units))
  law$root <- triplets(Matrix::bdiag(diag(3), law_root(law)))
  law$area <- c(0L, 0L, 0L, law$area)
  frame$exposure$law <- law
  with_uncertain_size(frame)
}

draw_error_size <- function() sqrt(stats::rlnorm(1, -0.2, sqrt(0.4)))

# A function of the model that gives one draw of each row's errors, by pollutant.
joint_case_errors <- function(size) {
  white <- size * stats::rnorm(200)
  found <- NULL
  function(model) {
    if (is.null(found)) {
      law <- model$exposure$law
      root <- matrix(0, length(law$area), length(law$area))
      root[cbind(law$root$i, law$root$j)] <- law$root$x
      sources <- solve(root, white[seq_along(law$area)])
      by_unit <- rowsum(law$loadings$x * sources[law$loadings$j], law$loadings$i)
      found <<- structure(
        by_unit[model$design$unit, ], dimnames = list(NULL, model$exposure$pollutants)
      )
    }
    found
  }
}

# The log risks hardly show how errors and effects share them, so the errors are compared
# too. `errors` is draw x row.
error_summaries <- function(errors) {
  cbind(error_level = abs(rowMeans(errors)), error_spread = apply(errors, 1, stats::sd))
}

joint_cases <- function() {
  prior <- case_variance()
  intrinsic <- dense_intrinsic(case_map())
  walks <- dense_interaction(case_map(), 4, 2)
  variances <- function(names) sapply(names, function(name) draw_inv_gamma() / 2)
  list(
    joint_errors = list(
      field = field_bym(prior, prior) + field_interaction(2, prior),
      exposure = exposure_uncertain(joint_case_draws(), c("no2", "pm10"), "joint"),
      adjust = with_uncertain_size, settings = list(stress = 2),
      prior = function() {
        v <- variances(c("tau2_bym", "sigma2_bym", "tau2_interaction"))
        v[["error_size"]] <- draw_error_size()
        errors <- joint_case_errors(v[["error_size"]])
        list(
          hyper = v, watched = \(model) error_summaries(t(errors(model)[, 1])),
          parts = list(
            case_part(v[[1]] * intrinsic + v[[2]] * diag(12), by_area, in_intercept),
            case_part(v[[3]] * walks, by_cell)
          ),
          added = \(beta, model) tcrossprod(beta[, 3:4, drop = FALSE], errors(model))
        )
      }
    ),
    joint_terms = list(
      field = field_trend(1, NULL, prior), term_prior = prior,
      formula = y ~ offset(log(e)) + within_area(no2) + mixture(pm10, o3),
      exposure = exposure_uncertain(joint_case_draws(), method = "joint"),
      adjust = with_uncertain_size,
      # No term has an effect for each area, so large counts pin the shared errors.
      settings = list(warmup = 200, thin = 8),
      prior = function() {
        v <- variances(c("tau2", "tau2_mixture(pm10, o3)"))
        v[["error_size"]] <- draw_error_size()
        errors <- joint_case_errors(v[["error_size"]])
        per_range <- function(model, values) {
          sweep(values, 2, apply(model$design$pollutants[, -1], 2, stats::IQR), `/`)
        }
        mixed <- function(model) {
          centred <- scale(model$design$pollutants[, -1], scale = FALSE)
          per_range(model, centred + errors(model)[, -1])
        }
        added <- function(beta, model) {
          no2 <- errors(model)[, "no2"]
          once <- !duplicated(model$design$unit)
          means <- tapply(no2[once], model$design$area[once], mean)
          tcrossprod(beta[, 2:3, drop = FALSE], cbind(
            no2 - means[model$design$area], rowSums(per_range(model, errors(model)[, -1]))
          ))
        }
        list(hyper = v, added = added, parts = list(
          case_part(v[[1]] * dense_intrinsic(dense_chain(4)), by_period, in_intercept),
          case_part(v[[2]] * diag(2), mixed)
        ))
      }
    )
  )
}
