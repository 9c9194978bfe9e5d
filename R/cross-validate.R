#' Score a fit on held-out data
#'
#' Predicts parts of the data from the rest, and reports how well that went.
#'
#' @param fit A fitted model. See [cross_validate.lcar_fit()] for a fit from [fit_car()],
#'   and [cross_validate.lcar_fusion()] for one from [fit_fusion()].
#' @param ... Options of the method.
#' @return A data frame of scores, which the method describes.
#' @examples
#' fit <- fit_fusion(log(no2) ~ log(no2_modelled) + site_type, glasgow_monitors,
#'   site = "site", time = "year", seed = 1)
#' cross_validate(fit)
#' @export
cross_validate <- function(fit, ...) {
  UseMethod("cross_validate")
}

#' @export
cross_validate.default <- function(fit, ...) {
  stop_input(c(
    "{.fn cross_validate} has no method for {describe(fit)}.",
    i = "See {.code ?cross_validate} for the fits that it takes."
  ))
}

#' Leave each monitor reading out
#'
#' Predicts each reading from all the others, including the other pollutants at its site
#' in its period, as in section 4.1 of Huang, Lee and Scott (2018). Scores are on the
#' model's scale: logarithms, if the response is `log(no2)`.
#'
#' Nothing is refitted. Given the variances and `kappa`, the held-out prediction is
#' exact, and their draws are then reweighted to remove the reading's influence. A
#' warning names any reading for which the effective sample size falls under a twentieth
#' of the draws. With `lasting = TRUE` in [fit_fusion()], the site's readings in other
#' periods stay in too, so the errors are far smaller than at a place with no monitor.
#'
#' A grid cell has no reading of another pollutant to draw on, so the gain from fitting
#' pollutants together is larger here than in [predict_exposure()].
#'
#' @param fit An `lcar_fusion`, from [fit_fusion()].
#' @param level Number between 0 and 1: the probability inside the prediction intervals.
#' @param by A string: `"pollutant"` for scores, or `"reading"` for each prediction.
#' @param draws Whole number: the most posterior draws to use.
#' @param progress A logical: show a progress bar?
#' @param ... Must be empty.
#' @return A data frame. By pollutant, it has `pollutant`, the number of `readings`,
#'   `bias` (the mean of prediction less reading), `rmspe` (the root mean square
#'   prediction error) and `coverage` (the share of readings inside their intervals).
#'
#'   By reading, it has `pollutant`, the `row` of the data, its `site` and `time`, the
#'   `observed` value, the predictive mean (`estimate`) and `sd`, `pit` (the predictive
#'   probability of a lower reading), `covered`, and the weights' effective size, `ess`.
#' @examples
#' fit <- fit_fusion(
#'   list(log(no2) ~ log(no2_modelled) + site_type,
#'        log(pm10) ~ log(pm10_modelled) + site_type),
#'   glasgow_monitors, site = "site", time = "year", seed = 1)
#' cross_validate(fit)
#' head(cross_validate(fit, by = "reading"))
#' @export
cross_validate.lcar_fusion <- function(fit, level = 0.95, by = "pollutant", draws = 1000,
                                       progress = interactive(), ...) {
  check_fusion_method(fit, "fit", list(...), "cross_validate()")
  check_probability(level, "level")
  check_choice(by, c("pollutant", "reading"), "by")
  check_count(draws, "draws")
  check_flag(progress, "progress")
  parameters <- spaced_draws(fit, draws)
  bar <- new_progress(progress)
  on.exit(bar$finish())
  bar$start("Leaving readings out", nrow(parameters))
  result <- cpp_fusion_hold_out(fusion_spec(fit), parameters, bar$update)
  readings <- held_out_readings(fit, result, level)
  warn_few_effective(readings$row[readings$ess < nrow(parameters) / 20], fit)
  if (by == "reading") readings else held_out_scores(readings)
}
