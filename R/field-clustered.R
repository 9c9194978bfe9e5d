#' Clustered intercepts
#'
#' The localised model of Lee and Sarran (2015, equation 2). An area's effect is
#' a smooth [Leroux field][fields] plus the intercept of its class, so neighbours
#' in different classes can differ sharply.
#'
#' The classes are numbered in the order of their intercepts. Class \eqn{g} has
#' prior probability proportional to \eqn{\exp(-\delta (g - G^*)^2)}, where
#' \eqn{G^*} is the middle class, and `delta` is uniform. The penalty leaves the
#' outer classes empty unless the data need them, so choose `groups` on the large
#' side, and odd, so that one class is in the middle.
#'
#' The paper gives the intercepts a flat prior, under which an empty outer class
#' makes the posterior improper. Here they are the order statistics of a normal
#' prior centred on the overall level, that is, on the model's intercept.
#'
#' Besides `tau2`, `rho` and `delta`, the draws hold `occupied`, the number of
#' classes in use. None of them depends on how the classes are numbered, so they are what
#' convergence is judged on. This field needs `method = "mcmc"`.
#'
#' @param groups A whole number from 2 to 50: the greatest number of classes.
#' @param intercept_sd A positive number: the prior SD of the class intercepts,
#'   on the scale of the link. For a Gaussian response the default is in SDs of the
#'   response.
#' @param max_delta A positive number: the upper end of `delta`'s prior.
#' @param rho A [prior][priors] for the Leroux field's `rho`; or `NULL` for a uniform one.
#' @inheritParams fields
#' @section How far an effect's interval can be trusted:
#' For a smooth exposure it is about as narrow as Leroux's, and so too narrow if the
#' residual is smooth too, or has steps. See `vignette("choosing")` for the figures,
#' [field_robust()] for a safer field, and [placebo_check()] for a test on your own data.
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @references Lee, D. and Sarran, C. (2015). Controlling for unmeasured
#'   confounding and spatial misalignment in long-term air pollution and health
#'   studies. *Environmetrics* 26, 477-487.
#' @seealso [class_probabilities()], [occupied_classes()], [boundaries()].
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   field = field_clustered(groups = 3), area = "zone", chains = 2, warmup = 200,
#'   draws = 200 # Short, for an example.
#' )
#' occupied_classes(fit)
#' @export
field_clustered <- function(groups = 5, variance = prior_inv_gamma(1, 0.01),
                            intercept_sd = 2, max_delta = 100, rho = NULL) {
  classes <- list(
    groups = check_count(groups, "groups", min = 2, max = 50),
    sd = check_positive(intercept_sd, "intercept_sd"),
    max_delta = check_positive(max_delta, "max_delta")
  )
  classes <- mark_default(classes, missing(intercept_sd))
  label <- sprintf("Leroux CAR with up to %d clustered intercepts", groups)
  field <- new_field(
    "clustered", label, variance_priors(missing(variance), variance),
    classes = classes,
    needs_mcmc = "its classes are discrete, so it is not a Gaussian field"
  )
  with_shapes(field, rho = check_shape(rho, "rho", NULL))
}

#' @export
field_terms.lcar_field_clustered <- function(field, frame) { # nolint
  shapes <- list(rho = field[["rho"]])
  list(new_term(
    "leroux", frame, field$priors$tau2, c("tau2", "rho", "delta", "occupied"),
    kind = "clustered", discrete = 4, classes = field$classes, shapes = shapes,
    settings = shape_settings(shapes)
  ))
}

# The share of draws in which an edge's ends are in different classes.
#' @export
term_boundaries.lcar_term_clustered <- function(term, fit) { # nolint
  labels <- fit$effects$classes
  vapply(seq_along(fit$graph$from), function(edge) {
    mean(labels[, fit$graph$from[edge]] != labels[, fit$graph$to[edge]])
  }, numeric(1))
}
