#' Exposure that is known only through draws
#'
#' Carries the uncertainty of modelled concentrations into the health model, after
#' Huang, Lee and Scott (2018, equations 6 to 9). Using one noisy estimate as if it were
#' the truth pulls the risk towards 1.
#'
#' @section Which method:
#' * `"joint"` is the one to use for posterior draws, such as those of
#'   [predict_exposure()] or of other software. It gives the true exposures one normal
#'   prior, with the draws' means, and their dependence between periods, areas and
#'   pollutants. The counts can shift the exposures, as in a one-stage model. If the draws
#'   differ in the size of their errors, the parameter `error_size` multiplies all the
#'   errors. It needs at least 10 draws, and 100 if you can: a message says if more are
#'   needed. Each draw must be a joint draw of all the areas and periods.
#' * `"replicates"` is the paper's. The draws are repeated measurements of the true
#'   exposure \eqn{X}, with variance `sigma2_p` times \eqn{X^2}. The more draws you pass,
#'   the less uncertain \eqn{X} becomes, until it is just their mean. Use it to reproduce
#'   the paper, or when the draws really are independent measurements.
#' * `"prior"` gives each true exposure an independent normal prior, with the mean and
#'   variance of its draws. Errors that persist over time or are shared between areas
#'   then bias the effect, so it warns if the draws' errors are correlated by over 0.3.
#' * `"impute"` fits the model to each draw in turn and pools the fits. The counts cannot
#'   shift the exposures, and the pollutant can have a smooth. Each draw costs a whole
#'   fit, and noise in the draws attenuates the risk: it warns if that could be over 10%.
#'   Use it as a sensitivity analysis, with 10 to 20 draws, or with the Laplace engine.
#'
#' The first three need `method = "mcmc"`, and combine with every field. Under them, extra
#' variation in the counts can pass for errors of exposure, and inflate the effect. So
#' with several periods, choose a field that has an effect for each area in each period.
#' `vignette("exposure")` compares them.
#'
#' @section Several pollutants:
#' Under `"joint"` each enters as its own concentration, their order does not matter, and
#' they can be in [lags and mixtures][exposure_terms]. If a pollutant's errors are much
#' larger than its true variation, a chain can settle where its effect has the wrong
#' sign. R-hat shows that only if another chain does not, so run at least the default
#' four, and distrust an effect whose sign differs from that under `exposure_fixed()`.
#'
#' The other methods follow the paper. The first pollutant enters as it is. Each
#' further one enters as its residual from a linear regression on those before it, across
#' the areas, for each period and each draw. Its coefficient is named
#' `<pollutant>_residual`. Under `"replicates"` its draws have a constant variance,
#' `sigma2_r` (or `sigma2_r[<pollutant>]` if there are several).
#'
#' `exposure_fixed()` takes known exposures in either way: see `residuals`. Given draws,
#' it uses their means.
#'
#' @param draws The result of [predict_exposure()]; or a data frame with the `area` and
#'   `time` columns of the fit (or columns called `area` and `time`), a column `draw`,
#'   and one for each pollutant. Without a time column, every period has the same
#'   exposure.
#' @param pollutants A character vector of columns, in order; or `NULL` for all but the
#'   area, time and draw.
#' @param method A string: `"replicates"`, `"joint"`, `"prior"` or `"impute"`.
#' @param variance A variance [prior][priors], for `sigma2_p` and `sigma2_r`.
#' @param exposure_prior The result of [prior_normal()], with a value for all pollutants
#'   or for each: the prior of the true exposures under `"replicates"`. `NULL` centres it
#'   on the overall mean, with an SD of 100 times the draws' root mean square. The first
#'   pollutant is also kept positive.
#' @param values A data frame like `draws`, with or without the column `draw`.
#' @param residuals A logical: does each further pollutant enter as a residual, as in the
#'   paper's baseline model? `NULL` is `TRUE`, unless the formula has a lag, an area mean
#'   or a mixture of a pollutant.
#' @return An object of class `lcar_exposure`, for the `exposure` of [fit_car()].
#' @references Huang, G., Lee, D. and Scott, E. M. (2018). Multivariate space-time
#'   modelling of multiple air pollutants and their health effects accounting for exposure
#'   uncertainty. *Statistics in Medicine* 37, 1134-1148.
#' @examples
#' study <- subset(glasgow, year == 2011)
#' # Simulated draws about the published concentrations.
#' draws <- merge(study[c("zone", "pm10")], data.frame(draw = 1:20))
#' draws$pm10 <- draws$pm10 * exp(rnorm(nrow(draws), 0, 0.1))
#' fit_car(observed ~ offset(log(expected)) + jsa, study, glasgow_neighbours,
#'   area = "zone", exposure = exposure_uncertain(draws, method = "joint")
#' )
#' exposure_fixed(draws)
#' @export
exposure_uncertain <- function(draws, pollutants = NULL, method = "replicates",
                               variance = prior_inv_gamma(0.001, 0.001),
                               exposure_prior = NULL) {
  table <- read_exposure_table(draws, pollutants, "draws")
  check_column("draw", table, "draws", "draws")
  check_choice(method, c("replicates", "prior", "impute", "joint"), "method")
  if (missing(method) && inherits(draws, "lcar_exposure_draws")) {
    inform_user(c(
      "The default method, \"replicates\", takes {.arg draws} as repeated measurements, so
       their uncertainty shrinks as their number grows.",
      i = "For draws from {.fn predict_exposure}, {.code method = \"joint\"} suits better.
           Name either method to silence this."
    ))
  }
  check_variance_prior(variance, "variance")
  if (method != "replicates" && !(missing(variance) && is.null(exposure_prior))) {
    stop_input(c(
      "{.arg variance} and {.arg exposure_prior} apply to the method \"replicates\"
       only.",
      i = "Leave them out."
    ))
  }
  new_exposure(
    "uncertain", sprintf('uncertain, method "%s"', method), pollutants,
    table = table, method = method, variance = variance, exposure_prior = exposure_prior,
    needs_mcmc = if (method != "impute") {
      "the product of a coefficient and an unknown exposure is not Gaussian"
    }
  )
}

#' @rdname exposure_uncertain
#' @export
exposure_fixed <- function(values, pollutants = NULL, residuals = NULL) {
  table <- read_exposure_table(values, pollutants, "values")
  exposure <- new_exposure("fixed", "known", pollutants, table = table)
  if (!is.null(residuals)) exposure$residuals <- check_flag(residuals, "residuals")
  exposure
}

#' @export
match_exposure.lcar_exposure_fixed <- function(exposure, frame) { # nolint
  drawn <- match_draws(exposure, frame, "values")
  means <- lapply(drawn$values, function(values) matrix(rowMeans(values)))
  is_read <- any(names(means) %in% exposure_term_names(frame$formula))
  if (exposure[["residuals"]] %||% !is_read) means <- residualise(means, drawn$period)
  matched_draws(exposure, drawn, means)
}

# The fit keeps the `imputations`, the errors' joint `law`, or else each pollutant's
# `measurements` as the core reads them.
#' @export
match_exposure.lcar_exposure_uncertain <- function(exposure, frame) { # nolint
  drawn <- match_draws(exposure, frame, "draws")
  size <- ncol(drawn$values[[1]])
  if (size < 2) {
    stop_input(c(
      "{.arg draws} has only one draw, which says nothing of the uncertainty.",
      i = "Give more, or use {.fn exposure_fixed}."
    ))
  }
  exposure$label <- paste0(count_of(size, "draw"), ", ", exposure$label)
  if (exposure$method == "joint") {
    check_joint_draws(drawn$values)
    warn_of_draws(exposure$method, drawn$values, drawn, frame$graph)
    exposure$law <- error_law(drawn$values, drawn$area, drawn$period, frame$graph)
    exposure$warmup <- 300 # Its chains take long over their start instead.
    return(matched_draws(exposure, drawn, drawn$values))
  }
  values <- residualise(drawn$values, drawn$period)
  warn_of_draws(exposure$method, values, drawn, frame$graph)
  if (exposure$method == "impute") {
    exposure$imputations <- values
  } else {
    exposure$measurements <- measurement_models(exposure, values, drawn$names)
  }
  if (exposure$method == "replicates") {
    names <- variance_names(names(drawn$values))
    exposure$priors <- stats::setNames(rep(list(exposure$variance), length(names)), names)
  }
  matched_draws(exposure, drawn, values)
}

check_joint_draws <- function(values) {
  size <- ncol(values[[1]])
  if (size < 10) {
    stop_input(c(
      "{.arg draws} has only {size} draws, which say too little of how errors depend.",
      i = "Give the method \"joint\" at least 10, and 100 if you can."
    ))
  }
  vary <- vapply(values, \(own) sum((own - rowMeans(own))^2) > 1e-20 * sum(own^2), NA)
  if (!all(vary)) stop_constant_draws(names(values)[!vary][1])
}

stop_constant_draws <- function(name) {
  stop_input(c(
    "The draws of {.field {name}} in {.arg draws} do not vary.",
    i = "Use {.fn exposure_fixed} for exposures that are known, or make it a column of
         {.arg data}."
  ))
}

variance_names <- function(pollutants) {
  further <- pollutants[-1]
  c(
    "sigma2_p", if (length(further) == 1) "sigma2_r" else sprintf("sigma2_r[%s]", further)
  )
}

# `kind` follows the core's UncertainPollutant::Kind.
measurement_models <- function(exposure, values, name_units) {
  replicates <- exposure$method == "replicates"
  prior <- true_exposure_prior(exposure$exposure_prior, values)
  lapply(seq_along(values), function(k) {
    mean <- rowMeans(values[[k]])
    squares <- rowSums((values[[k]] - mean)^2)
    if (replicates) check_measurable(mean, squares, k == 1, names(values)[k], name_units)
    list(
      kind = if (replicates) min(k, 2L) else 0L, draws = ncol(values[[k]]), mean = mean,
      squares = if (replicates) squares else pmax(squares, 1e-20 * mean(values[[k]]^2)),
      centre = prior$mean[k], sd = prior$sd[k], variance = exposure$variance
    )
  })
}

true_exposure_prior <- function(prior, values) {
  if (!is.null(prior)) {
    return(coefficient_prior(prior, names(values), "exposure_prior"))
  }
  list(
    mean = vapply(values, mean, 0),
    sd = vapply(values, function(draws) 100 * sqrt(mean(draws^2)), 0)
  )
}

check_measurable <- function(mean, squares, proportional, name, name_units) {
  if (proportional && any(mean <= 0)) {
    stop_input(c(
      "The mean of {.field {name}} in {.arg draws} is not positive for
       {name_units(which(mean <= 0))}.",
      i = "The method \"replicates\" needs concentrations, not centred or logged values.
           The method \"prior\" takes any scale."
    ))
  }
  if (sum(squares) <= 1e-20 * sum(mean^2)) stop_constant_draws(name)
}

#' @export
exposure_spec.lcar_exposure_uncertain <- function(exposure, frame, spec) { # nolint
  if (!is.null(exposure[["law"]])) {
    spec$joint_errors <- joint_spec(exposure, frame, spec)
    if (spec$joint_errors$size_variance > 0) spec$blocks$size <- "error_size"
  }
  if (is.null(exposure$measurements)) {
    return(spec)
  }
  contrasts <- asplit(pollutant_contrasts(exposure, spec), 1)
  pollutants <- Map(function(measurement, contrast, name) {
    c(measurement, list(contrast = as.double(contrast), name = name))
  }, exposure$measurements, contrasts, exposure$pollutants)
  spec$uncertain <- list(pollutants = pollutants, unit = frame$design$unit[spec$rows])
  blocks <- block_name("measurement", exposure$pollutants)[seq_along(exposure$priors)]
  spec$blocks[blocks] <- as.list(names(exposure$priors))
  spec
}

#' @export
exposure_draws.lcar_exposure_uncertain <- function(exposure, fit, unit) { # nolint
  Reduce(`+`, lapply(exposure_readings(exposure), reading_draws, fit, unit))
}
