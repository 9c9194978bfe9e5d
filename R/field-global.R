#' Fields that smooth the whole map alike
#'
#' A field is the prior of the random effects \eqn{\phi} in the linear predictor
#' of [fit_car()]. These are the standard ones; [field_lcar()] smooths locally.
#' Below, \eqn{L = diag(W1) - W} for the neighbourhood matrix \eqn{W}, which may have
#' [weights][read_neighbours].
#'
#' * `field_none()`: no random effects, so a generalised linear model.
#' * `field_iid()`: independent effects with variance `tau2`.
#' * `field_iar()`: the intrinsic CAR prior, with precision \eqn{L / \tau^2}.
#' * `field_bym()`: an intrinsic field (`tau2`) plus independent effects
#'   (`sigma2`), after Besag, York and Mollie (1991).
#' * `field_bym2()`: the same, with total variance `tau2` and a share `rho` of it
#'   in the intrinsic part. That part is scaled so that in each component of the
#'   map the geometric mean of its marginal variances is 1.
#' * `field_leroux()`: precision \eqn{(\rho L + (1 - \rho) I) / \tau^2}.
#'
#' By default `rho` has a uniform prior on (0, 1).
#'
#' @section Islands and disconnected maps:
#' \eqn{L} says nothing about the mean level of a connected component. In an
#' intrinsic field each component's mean is normal, with mean zero and the
#' field's variance, and an island is a component of one area. The prior is then
#' proper on any map.
#'
#' @section Varying slopes, and a field for each group:
#' With a numeric `by`, the field is multiplied by that covariate, whose coefficient then
#' varies over the map. The covariate must also be in the formula, and its coefficient
#' there is the areas' mean slope. The covariate is centred at its mean for this, so its
#' origin does not matter. A binary (0 or 1) covariate is not centred, so the field acts
#' only where it is 1. For an intercept and a slope in each area, use
#' `field_leroux() + field_leroux(by = "x")`. The default prior is rescaled by the
#' covariate's variance, so that its units do not matter.
#'
#' With a factor `by`, which must also be in the formula, each level has a field of its
#' own, with its own hyperparameters.
#'
#' @param variance A variance [prior][priors], for `tau2`.
#' @param iid_variance A variance [prior][priors], for `sigma2`.
#' @param rho The strength of the spatial dependence, from 0 (independence) to 1 (the
#'   intrinsic field): a [prior][priors], or `NULL` for a uniform one. A Leroux field also
#'   takes a number, to fix it.
#' @param by A string, the name of a numeric covariate or a factor; or `NULL`. See
#'   [fields].
#' @section How far an effect's interval can be trusted:
#' For an exposure that varies smoothly over the map, it is too narrow if the residual
#' (the risk that the covariates leave unexplained) is smooth too, or has steps (sharp
#' changes between neighbours). Without a spatial field it is far too narrow then. See
#' `vignette("choosing")` for the figures, [field_robust()] for a safer field, and
#' [placebo_check()] for a test on your own data.
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @examples
#' fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   field = field_bym2(), area = "zone"
#' )
#' field_iid(variance = prior_pc(1, 0.01))
#' @name fields
NULL

#' @rdname fields
#' @export
field_none <- function() {
  new_field("none", "none")
}

#' @rdname fields
#' @export
field_iid <- function(variance = prior_inv_gamma(1, 0.01), by = NULL) {
  field <- new_field(
    "iid", "independent effects", variance_priors(missing(variance), variance)
  )
  with_by(field, by)
}

#' @rdname fields
#' @export
field_iar <- function(variance = prior_inv_gamma(1, 0.01), by = NULL) {
  field <- new_field("iar", "intrinsic CAR", variance_priors(missing(variance), variance))
  with_by(field, by)
}

#' @rdname fields
#' @export
field_bym <- function(variance = prior_inv_gamma(1, 0.01), iid_variance = variance,
                      by = NULL) {
  default <- c(missing(variance), missing(variance) && missing(iid_variance))
  with_by(new_field("bym", "BYM", variance_priors(default, variance, iid_variance)), by)
}

#' @rdname fields
#' @export
field_bym2 <- function(variance = prior_pc(1, 0.01), by = NULL, rho = NULL) {
  field <- new_field("bym2", "BYM2", variance_priors(missing(variance), variance))
  with_by(with_shapes(field, rho = check_shape(rho, "rho", NULL)), by)
}

#' @rdname fields
#' @export
field_leroux <- function(rho = NULL, variance = prior_inv_gamma(1, 0.01), by = NULL) {
  label <- paste0("Leroux CAR", shapes_label(list(rho = check_shape(rho, "rho"))))
  field <- new_field(
    "leroux", label, variance_priors(missing(variance), variance), rho = rho
  )
  with_by(field, by)
}

# `default` says whether the user left each one out.
variance_priors <- function(default, variance, iid_variance) {
  priors <- list(tau2 = check_variance_prior(variance, "variance"))
  if (!missing(iid_variance)) {
    priors$sigma2 <- check_variance_prior(iid_variance, "iid_variance")
  }
  Map(mark_default, priors, default)
}

#' @export
field_terms.lcar_field_none <- function(field, frame) { # nolint
  list()
}

#' @export
field_terms.lcar_field_iid <- function(field, frame) { # nolint
  list(independent_term(frame, field$priors$tau2, independent = TRUE, copyable = TRUE))
}

#' @export
field_terms.lcar_field_iar <- function(field, frame) { # nolint
  list(new_term(
    "intrinsic", frame, field$priors$tau2, "tau2", weighted = TRUE, copyable = TRUE
  ))
}

#' @export
field_terms.lcar_field_bym <- function(field, frame) { # nolint
  priors <- field$priors
  list(new_term(
    "intrinsic", frame, priors$tau2, names(priors),
    nugget = priors$sigma2, independent = TRUE, weighted = TRUE
  ))
}

#' @export
field_terms.lcar_field_bym2 <- function(field, frame) { # nolint
  list(new_term(
    "intrinsic", frame, field$priors$tau2, c("tau2", "rho"),
    shared = TRUE, independent = TRUE, weighted = TRUE,
    shapes = list(rho = field[["rho"]]),
    settings = c(scaled = TRUE, shape_settings(list(share = field[["rho"]])))
  ))
}

#' @export
field_terms.lcar_field_leroux <- function(field, frame) { # nolint
  shapes <- list(rho = field$rho)
  if (is.numeric(field$rho) && field$rho == 1) {
    return(field_terms(field_iar(field$priors$tau2), frame))
  }
  list(new_term(
    "leroux", frame, field$priors$tau2, c("tau2", free_shapes(shapes)),
    weighted = TRUE, copyable = TRUE, shapes = shapes, settings = shape_settings(shapes),
    likeness = if (is.numeric(field$rho) && field$rho == 0) "independent"
  ))
}
