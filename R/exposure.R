# What every exposure is made of.
#
# An exposure is a list of class `lcar_exposure_<name>` and `lcar_exposure`, holding
# `name`, `label`, `pollutants` and its own data. It adds a column to the model matrix for
# each pollutant, and may add more to the linear predictor than those columns do.

new_exposure <- function(name, label, pollutants, ...) {
  structure(
    list(name = name, label = label, pollutants = pollutants, ...),
    class = c(paste0("lcar_exposure_", name), "lcar_exposure")
  )
}

#' @export
print.lcar_exposure <- function(x, ...) {
  writeLines(paste("Exposure:", x$label))
  invisible(x)
}

check_exposure <- function(exposure) {
  check_that(
    is.null(exposure) || inherits(exposure, "lcar_exposure"), exposure, "exposure",
    "NULL or the result of a call such as `exposure_within()`"
  )
}

# `frame` with the exposure's columns in its design, and the matched `exposure`.
add_exposure <- function(frame, exposure) {
  if (is.null(exposure)) {
    return(frame)
  }
  if (is.null(frame$area)) {
    stop_input(c(
      "{.arg exposure} is matched to the data by area, but {.arg area} is not set.",
      i = "Set it to the name of the column of identifiers, which both must have."
    ))
  }
  matched <- match_exposure(exposure, frame)
  twice <- intersect(
    c(matched$exposure$sources, matched$exposure$pollutants), colnames(frame$design$x)
  )
  if (length(twice) > 0) {
    stop_input(c(
      "{.field {twice}} {?is/are} in both {.arg formula} and {.arg exposure}.",
      i = "The exposure adds its own coefficients, so take {.field {twice}} out of
           {.arg formula}."
    ))
  }
  frame$design$x <- add_columns(frame$design$x, matched$x)
  frame$design$unit <- matched$unit
  frame$exposure <- matched$exposure
  units <- frame$exposure[["units"]]
  frame$exposure$units <- units[names(units) %in% frame$exposure$pollutants]
  frame
}

# A list of the columns `x`, each row's `unit` (its area, or its area and period), and the
# `exposure` as a fit keeps it.
match_exposure <- function(exposure, frame) {
  UseMethod("match_exposure")
}

# What the core needs to know of the exposure, to add to the result of regression_spec().
exposure_spec <- function(exposure, frame, spec) {
  UseMethod("exposure_spec")
}

#' @export
exposure_spec.default <- function(exposure, frame, spec) {
  spec
}

# What the exposure adds to log_risk_draws() in the given units, beyond its columns.
exposure_draws <- function(exposure, fit, unit) {
  UseMethod("exposure_draws")
}

#' @export
exposure_draws.default <- function(exposure, fit, unit) {
  0
}

# The matrix that takes the core's coefficients to the pollutants'.
pollutant_contrasts <- function(exposure, spec) {
  spec$transform[match(exposure$pollutants, spec$blocks$beta), , drop = FALSE]
}
