#' Lags, within-area designs and mixtures
#'
#' Terms for the formula of [fit_car()]. They work with every field, family and engine.
#' When a scenario or an increment changes a pollutant, its lags and area means are
#' recalculated to match.
#'
#' | Term | Meaning |
#' |---|---|
#' | `lagged(x, lags)` | The area's own `x`, so many periods back, each with a slope |
#' | `lagged(x, lags, "mean")` | One slope, for their average |
#' | `lagged(x, lags, "smooth")` | Slopes that follow a smooth curve over the lags |
#' | `between_areas(x)` | The area's mean of `x` over its periods |
#' | `within_area(x)` | `x` less that mean |
#' | `mixture(a, b, ...)` | Pollutants whose effects are shrunk towards each other |
#'
#' `x` is a column of the data, or an expression such as `log(pm10)`. All but
#' `mixture()` need the `area` and `time` of [fit_car()], and one value of `x` for each
#' area and period. The rows may be in any order. A smooth lag and a mixture must be main
#' effects; the others can also be in an interaction or a smooth.
#'
#' `x` can be a pollutant of [exposure_fixed()], of the ecological [exposure_within()], or
#' of [exposure_uncertain()] with `method = "joint"`. It then has no coefficient of its
#' own, unless the formula names it too. Under `"joint"` the exposure's errors are
#' carried through each lag and mean, so those terms must use the untransformed
#' pollutant, outside any interaction or smooth.
#'
#' @section Lags:
#' They are counted in even steps of `time`, so a period that the data skip still counts
#' as one. A row that lacks a lag has its response treated as missing, with a message,
#' and [attributable_cases()] does not count it. For maps and predictions its own `x`
#' stands in for that lag, and a factor level that occurs only in such rows is treated as
#' the baseline. To keep the first periods, add rows with the earlier exposure and a
#' response of `NA`.
#'
#' In [relative_risk()] the row for `x` is the cumulative effect of a rise that lasts
#' over all the lags, and `by = "lag"` gives each lag's effect. `plot(fit, "lags")` draws
#' those, and with `cumulative = TRUE` their running total. A negative lag is the
#' exposure of a later period, which cannot be a cause: an effect there points to
#' confounding.
#'
#' In [predict()][predict.lcar_fit], the lags of `newdata` come from its own rows, and
#' otherwise from the fitted ones. A smooth lag curve is a straight line plus a
#' second-order random walk.
#'
#' @section Within and between areas:
#' The effect of `within_area(x)` rests on changes over time alone, so nothing that is
#' constant in an area confounds it, provided that no counts are missing and `x`'s mean is
#' in the model too. Trends that all areas share still do, so add a field in time, such
#' as [field_trend()]. [relative_risk()] has a row for each of the two terms, and an
#' `increment` for `x` serves both. A lasting change in `x`, as in a scenario or
#' [exposure_response()], moves only the area's mean. That mean is always over the fitted
#' periods.
#'
#' @section Mixtures:
#' Each pollutant's effect per interquartile range is normal, with a mean and a variance
#' that are estimated. The data decide the joint effect, and effects that they cannot
#' tell apart are shrunk towards that mean. So a pollutant with no effect is given some
#' of the others' effect. [relative_risk()] has a row for each, per interquartile range,
#' and `together = TRUE` adds their joint effect. `quantiles = 4` first scores each
#' pollutant from 0 to 3, as quantile g-computation does; its rows, such as
#' `quantile(no2)`, are per quantile. The coefficient named after the mixture is only
#' that mean, and is not the joint effect.
#'
#' @section Priors:
#' The SD of a mixture's effects, and that of a lag curve about its line per SD of `x`,
#' have `prior_pc(0.25, 0.05)`. For a Gaussian response that is in SDs of the response.
#' The `term_prior` of [fit_car()] changes it.
#'
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + lagged(pm10, 0:1) + jsa,
#'   glasgow, glasgow_neighbours, field_st_ar1(stationary = TRUE),
#'   area = "zone", time = "year", seed = 1, check = FALSE
#' )
#' relative_risk(fit, c(pm10 = 2))
#' relative_risk(fit, c(pm10 = 2), by = "lag")
#' plot(fit, "lags", cumulative = TRUE)
#' @name exposure_terms
#' @aliases lagged within_area between_areas mixture
NULL
