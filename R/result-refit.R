# The inputs of a fit, recovered from what it stores.

stored_model <- function(fit) {
  parts <- c(
    "call", "coef_prior", "method", "formula", "family", "area", "time", "graph",
    "periods", "data", "design", "terms"
  )
  model <- lapply(stats::setNames(nm = parts), function(part) fit[[part]])
  model$field <- as_field(fit$field)
  model$exposure <- stored_exposure(fit)
  model
}

# A pooled fit holds its imputations as the distinct draws of its errors.
stored_exposure <- function(fit) {
  exposure <- fit$exposure
  if (identical(exposure[["method"]], "impute")) {
    errors <- fit$effects$errors
    size <- ncol(errors[[1]])
    keys <- lapply(errors, apply, 1, function(error) sum(error * sin(seq_len(size))))
    distinct <- !duplicated(as.data.frame(keys, col.names = seq_along(keys)))
    exposure$imputations <- Map(function(name, error) {
      t(error[distinct, , drop = FALSE]) + unit_means(fit, name, size)
    }, exposure$pollutants, errors)
  }
  exposure
}

# The `draws` asked for: NULL if the fit chose its own. A pool of imputations holds
# another number.
stored_draws <- function(fit) {
  given <- (fit[["given"]] %||% fit$call)[["draws"]]
  if (is.language(given)) fit$sampling$draws else given
}

# All the settings of a refit but its `cores`.
stored_settings <- function(fit) {
  replace(fit$sampling, "draws", list(stored_draws(fit)))
}

# An `exposure` for fit_car() that takes its values from `fit`.
exposure_of_fit <- function(fit) {
  exposure <- fit$exposure
  if (!is.null(exposure)) {
    new_exposure(
      "stored", exposure$label, exposure$pollutants,
      fit = fit, needs_mcmc = exposure$needs_mcmc
    )
  }
}

#' @export
match_exposure.lcar_exposure_stored <- function(exposure, frame) { # nolint
  fit <- exposure$fit
  if (!is.null(fit$exposure$cells) && !models_rates(frame)) {
    stop_input("The aggregate {.arg exposure} needs a {.arg family} with a log link.")
  }
  rows <- stored_exposure_rows(fit, frame)
  refuse_rows(
    is.na(rows), frame$area, "data", "has no exposure stored in the fit",
    "Pass `exposure` to update() as well."
  )
  list(
    x = pollutant_values(fit)[rows, , drop = FALSE],
    unit = fit$design$unit[rows], exposure = stored_exposure(fit)
  )
}

# For each row of `frame`, a row of `fit` that has its exposure, or NA.
stored_exposure_rows <- function(fit, frame) {
  area <- match(frame$graph$ids, fit$graph$ids)[frame$design$area]
  period <- match_times(frame$periods, fit$periods)[frame$design$period]
  exposure_rows(fit, area, period)
}
