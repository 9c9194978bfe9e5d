#' A field for a trustworthy effect of a smooth exposure
#'
#' The usual fields assume that the residual risk, which the covariates leave
#' unexplained, is equally smooth everywhere, or they fix its boundaries before the fit.
#' If that is wrong, their interval for a spatially smooth exposure is too narrow.
#' `field_robust()` lets the data divide the residual between three parts, and carries
#' the uncertainty of that division into the interval:
#'
#' * `field_steps()`: differences between neighbours that are mostly tiny and sometimes
#'   large, so flat regions with sharp boundaries. Its scale is `tau2`.
#' * `field_surface()`: a smooth surface over the areas' positions, with a variance
#'   (`tau2_surface`, or `tau2` if it is the only field) and a `range` in the units of
#'   the coordinates.
#' * Independent effects, of variance `sigma2`. A Gaussian model with one row per area
#'   has those in its residuals, and so leaves them out.
#'
#' With several periods, use [field_st_robust()], of which this is the part that is
#' constant over time.
#'
#' It needs no earlier years of data, and can be added to other fields. [boundaries()]
#' finds its steps. It cannot remove an unmeasured confounder that is correlated with the
#' exposure: see [effect_by_scale()]. Check its interval on your own data with
#' [placebo_check()]. All three are fitted by MCMC.
#'
#' @section How far an effect's interval can be trusted:
#' In our simulations that of `field_robust()` held the truth about as often as it claims,
#' or more often, whether the residual was rough, smooth or stepped. Steps or a surface
#' alone can be too narrow. `vignette("choosing")` has the
#' figures.
#'
#' @section Steps:
#' The density is proportional to the product over edges of
#' \eqn{(1 + d^2 / (2 \tau^2))^{-a}}, where \eqn{d} is the difference across the edge, and
#' \eqn{a} is \eqn{(df + 1) / 2} times the edge's effective resistance. So the more other
#' paths join two neighbours, the less their own edge counts, and the prior penalises a
#' long boundary little more than a short one. The mean of each connected part of the map
#' is as in the intrinsic [fields].
#'
#' @section Surface:
#' A Matern process of smoothness 2.5, centred and scaled to a mean variance of 1. Its
#' range is equally likely to be 1/8, 1/4, 1/2, 1 or 2 times that at which the median
#' correlation between two areas is 0.5. It is approximated by its 50 leading spatial
#' patterns (eigenvectors). A map of over 1,000 areas has more, up to 150, and one
#' shorter range for each doubling of its areas. You are told if the posterior is
#' concentrated at the shortest range or the longest.
#'
#' @param coordinates The areas' positions: `sf` polygons or points with the `area`
#'   column, or a data frame of that column and two numeric ones. `NULL` takes them from
#'   `neighbours` or `data`, if either is `sf`. Longitude and latitude are projected to
#'   kilometres; in a data frame they are known by names such as `lon`, `centroid_lat` and
#'   `Longitude`. You are told of other numbers that could be degrees, and of positions
#'   that contradict the graph.
#' @param df A number from 0.2 to 100: the lower, the sharper the steps.
#' @param variance A variance [prior][priors], for each of the variances. By default each
#'   SD is exponential with a mean of 1.
#' @inheritParams fields
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @examples
#' if (requireNamespace("sf", quietly = TRUE)) {
#'   fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'     subset(glasgow, year == 2011), glasgow_neighbours, field_robust(glasgow_zones),
#'     area = "zone", chains = 2, draws = 250, seed = 1) # Short, for an example.
#'   relative_risk(fit)
#' }
#' @export
field_robust <- function(coordinates = NULL, df = 1, variance = prior_pc(3, 0.05),
                         by = NULL) {
  priors <- variance_priors(missing(variance), variance, variance)
  priors$tau2_surface <- priors$tau2
  field <- new_field(
    "robust", steps_label("robust: steps, a surface and independent effects", df), priors,
    df = df, needs_mcmc = steps_need_mcmc, small_warmup = 150
  )
  with_by(with_coordinates(field, coordinates), by)
}

#' @export
field_terms.lcar_field_robust <- function(field, frame) { # nolint
  fitted <- frame$design$area[!is.na(frame$design$y)]
  apart <- family_record(frame$family)$counts || anyDuplicated(fitted) > 0
  list(
    steps_term(field, frame, if (apart) field$priors$sigma2),
    surface_term(field, frame, "tau2_surface")
  )
}
