# Matrix sets an option when it loads, so it is loaded with the package and not by a fit.

#' @section The parts of a model:
#' [fit_car()] takes a family, a field and, optionally, an exposure. Fields add with `+`.
#' The formula takes [smooths and group effects][formula_terms], and
#' [lags, within-area terms and mixtures][exposure_terms].
#'
#' | Field | Model |
#' |---|---|
#' | [field_robust()] | Sharp steps, a smooth surface and independent effects |
#' | [field_st_robust()] | That, with a shared trend and regional and local changes |
#' | [field_steps()], [field_surface()] | The steps or the surface alone |
#' | [fields] | None, independent effects, and the usual CAR priors |
#' | [field_lcar()] | Boundaries from earlier years (Lee, Rushworth and Sahu 2014) |
#' | [field_adaptive()] | Boundaries from the study data (Lee and Mitchell 2014) |
#' | [field_clustered()] | A few ordered intercepts (Lee and Sarran 2015) |
#' | [field_dissimilarity()] | Boundaries where neighbours' covariates differ |
#' | [field_st_ar1()], [field_st_ar2()] | A CAR field that is autoregressive in time |
#' | [field_trend()], [field_interaction()] | A random walk; space-time interactions |
#' | [field_correlated()] | Several diseases of one family, in one fit |
#' | [field_strata()] | The conditional Poisson, or case time series |
#' | [field_st_bym()], [field_orthogonal()] | The papers' comparison models |
#'
#' | Exposure | Concentrations that |
#' |---|---|
#' | [exposure_within()] | Vary within areas. See [read_pcm()] and [assign_cells()] |
#' | [exposure_uncertain()] | Are known through draws. See [fit_fusion()] |
#' | [exposure_fixed()] | Are taken as known |
#'
#' Counts can be Poisson, [negative_binomial()] or [zero_inflated()], and may be
#' [censored()]. Responses can also be binomial or Gaussian. The clustered, robust,
#' correlated and binary dissimilarity fields need MCMC. So do steps, a surface, excess
#' zeros, and an uncertain exposure unless it is imputed.
#'
#' @section Results:
#' * Effects: [relative_risk()], [exposure_response()], [attributable_cases()].
#' * Areas: [area_risk()], [risk_clusters()], [area_effects()], [boundaries()].
#' * Checks: [fit_checks()], [placebo_check()], [effect_by_scale()], [moran_test()].
#' * Comparisons: [sensitivity_analysis()], [compare_fits()], [cross_validate()].
#' * A paper: [plot.lcar_fit()], [report_fit()], and [other packages][ecosystem].
#' * Simulation studies: [run_study()].
#'
#' @keywords internal
#' @useDynLib lcar, .registration = TRUE
#' @importFrom Matrix sparseMatrix
#' @importFrom Rcpp sourceCpp
#' @importFrom stats poisson
"_PACKAGE"
