#' Fuse monitor readings with modelled concentrations
#'
#' The first stage of Huang, Lee and Scott (2018). It regresses the readings of one or
#' more pollutants on modelled concentrations and other covariates, so that
#' [predict_exposure()] can predict them, with their uncertainty, wherever the
#' covariates are known.
#'
#' # Model
#'
#' In period \eqn{t}, a site's transformed readings are multivariate normal. Each
#' pollutant's mean is a regression with the coefficients \eqn{\beta_t}, and the
#' covariance is \eqn{\sigma_t^2 C}. Sites are independent: check that with the
#' semivariogram of [plot.lcar_fusion()]. The residuals of different periods are
#' independent too, and the fit warns if a site's residuals persist over time.
#'
#' Each coefficient is a first-order autoregression about its own long-run mean, with the
#' dependence `kappa` and the innovation variance `tau2`. All coefficients share those
#' two, so give the covariates similar ranges. \eqn{\log \sigma_t^2} is a random walk
#' whose steps have the variance `delta2`. Only the product \eqn{\sigma_t^2 C} is
#' identified, so its variances and correlations are reported, and not the two factors.
#' With one period the model is a multivariate regression, without these dynamics.
#'
#' # Errors that last
#'
#' A real site that reads high in one year mostly does so in the next. `lasting = TRUE`
#' gives each place a lasting effect on each pollutant, which is the sum of a smooth
#' surface and an independent effect of that place. Each part has its own variances, and
#' its own correlations between the pollutants. The surface is Matern, with a correlation
#' of `exp(-distance / range)`, and `range` is estimated on a grid of eight values. A
#' grid cell near a monitor then learns from it, and the errors in the draws of
#' [predict_exposure()] last too. Pass those to [exposure_uncertain()] with
#' `method = "joint"`.
#'
#' # Missing values
#'
#' Any reading may be `NA`, and a site needs no row for a period without readings. A
#' reading that the transformation cannot take, or whose row lacks a covariate, is
#' treated as missing, with a message. A period without readings, or without some type of
#' site, takes its coefficients from the other periods. To predict before the first
#' reading or after the last, add a row for that period with `NA` readings.
#'
#' @param formulas A formula, or a list of them with one for each pollutant. The left
#'   side is a column of `data`, alone or inside `log()` or `sqrt()`, and gives the
#'   pollutant its name. The right side is as for [lm()].
#' @param data A data frame with at most one row for each site and period.
#' @param site,time Strings: the columns of `data` that identify the monitoring site and
#'   the period. Periods are evenly spaced numbers or dates, or a factor's levels.
#' @param coef_prior A [prior_normal()] for the coefficients' long-run means, which are
#'   named as in `"no2:(Intercept)"`. Widen it if an untransformed response runs into
#'   the hundreds.
#' @param variance_priors The result of [fusion_priors()].
#' @param lasting A logical: does each place have a lasting effect?
#' @param coordinates Two strings, the columns of `data` that hold the sites' positions,
#'   for `lasting = TRUE`. `NULL` takes `sf` shapes; or else columns called easting and
#'   northing, x and y, or longitude and latitude.
#' @param warmup A whole number of iterations per chain that are discarded.
#' @inheritParams fit_car
#' @return An object of class `lcar_fusion`: plain data, which [saveRDS()] keeps whole.
#'   See [summary.lcar_fusion()], [as_draws.lcar_fusion()], [plot.lcar_fusion()],
#'   [predict.lcar_fusion()], [cross_validate()] and [predict_exposure()].
#' @references Huang, G., Lee, D. and Scott, E. M. (2018). Multivariate space-time
#'   modelling of multiple air pollutants and their health effects accounting for
#'   exposure uncertainty. *Statistics in Medicine*.
#' @examples
#' fit <- fit_fusion(
#'   list(
#'     log(no2) ~ log(no2_modelled) + site_type + temperature,
#'     log(pm10) ~ log(pm10_modelled) + site_type + temperature
#'   ),
#'   glasgow_monitors, site = "site", time = "year", warmup = 200, seed = 1
#' )
#' fit
#' @export
fit_fusion <- function(formulas, data, site, time,
                       coef_prior = prior_normal(0, sqrt(1000)),
                       variance_priors = fusion_priors(), chains = 4, warmup = 1000,
                       draws = NULL, thin = 1, cores = getOption("mc.cores", 2),
                       seed = NULL, progress = interactive(), lasting = FALSE,
                       coordinates = NULL) {
  check_supplied(missing(formulas), "formulas", "a formula for each pollutant")
  check_supplied(missing(data), "data", "a data frame of readings")
  check_supplied(missing(site), "site", "the name of the column of sites")
  check_supplied(missing(time), "time", "the name of the column of periods")
  check_flag(progress, "progress")
  check_flag(lasting, "lasting")
  if (!lasting) check_no_coordinates(coordinates)
  settings <- sampling_settings(chains, warmup, draws, thin, cores, seed)
  model <- fusion_frame(formulas, data, site, time)
  if (lasting) model$places <- fusion_places(model, as_shapes(data), coordinates)
  model$coef_prior <- coef_prior
  model$variance_priors <- complete_fusion_priors(variance_priors, model)
  check_fusion_memory(model, settings)
  spec <- fusion_spec(model)
  result <- run_chains(cpp_fusion_sample, name_fusion_draws, spec, settings, progress)
  fit <- new_fusion(model, settings, result)
  verdict <- persistence_verdict(fit)
  if (!is.null(verdict)) warn_user("{verdict}", class = "lcar_persistence_warning")
  fit
}

check_no_coordinates <- function(coordinates) {
  if (!is.null(coordinates)) {
    stop_input(c(
      "{.arg coordinates} is for a model with lasting effects.",
      i = "Leave it out, or set {.code lasting = TRUE} in {.fn fit_fusion}."
    ))
  }
}
