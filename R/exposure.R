# What every exposure is made of.
#
# An exposure is a list of class `lcar_exposure_<name>` and `lcar_exposure`, holding
# `name`, `label`, `pollutants` and its own data. It adds a column to the model matrix for
# each pollutant, and may add more to the linear predictor than those columns do.
#
# The pollutants that lagged(), mixture() and their like `read` get no column of their
# own, unless the formula asks for one. Their values are then in `design$pollutants`.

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

# The result of match_exposure(), with the pollutants as a list of `columns` too.
matched_exposure <- function(frame, exposure) {
  if (is.null(exposure)) {
    return(NULL)
  }
  if (is.null(frame$area)) {
    stop_input(c(
      "{.arg exposure} is matched to the data by area, but {.arg area} is not set.",
      i = "Set it to the name of the column of identifiers, which both must have."
    ))
  }
  matched <- match_exposure(exposure, frame)
  read <- intersect(matched$exposure$pollutants, exposure_term_names(frame$formula))
  check_readable(matched$exposure, read)
  matched$exposure[c("read", "readings")] <- NULL
  if (length(read) > 0) matched$exposure$read <- read
  matched$columns <- lapply(
    stats::setNames(nm = colnames(matched$x)), \(name) unname(matched$x[, name])
  )
  matched
}

check_readable <- function(exposure, read) {
  is_barred <- any(c("cells", "measurements", "imputations") %in% names(exposure))
  if (length(read) > 0 && is_barred) {
    stop_input(c(
      "Lags, area means and mixtures cannot read {.field {read}} from this
       {.arg exposure}.",
      i = "Use {.fn exposure_fixed}, the method \"joint\" of {.fn exposure_uncertain},
           or the ecological model of {.fn exposure_within}."
    ))
  }
}

# Matrix: the value of each pollutant in each row.
pollutant_values <- function(fit) {
  own <- fit$design$x[, own_pollutants(fit), drop = FALSE]
  cbind(own, fit$design[["pollutants"]])[, fit$exposure$pollutants, drop = FALSE]
}

# Those that have a column of the model matrix.
own_pollutants <- function(fit) {
  setdiff(fit$exposure$pollutants, colnames(fit$design[["pollutants"]]))
}

with_pollutant <- function(fit, name, values) {
  where <- if (name %in% own_pollutants(fit)) "x" else "pollutants"
  fit$design[[where]][, name] <- values
  fit
}

# A pollutant's name means the exposure everywhere in a model. If the `linear` formula
# uses one, as in an interaction, it gets the main effect too, so that factors are coded
# as usual. `others` are the names that the terms read.
with_pollutants <- function(linear, others, frame, matched) {
  exposure <- matched$exposure
  pollutants <- exposure$pollutants
  if (is.null(pollutants)) {
    return(linear)
  }
  rest <- without_pollutants(linear, pollutants)
  labels <- names(panel_calls(rest[[3]], environment(linear)))
  used <- intersect(pollutants, all.vars(with_panel_names(rest[[3]], labels)))
  twice <- c(
    intersect(setdiff(pollutants, c(used, exposure[["read"]])), all.vars(linear[[3]])),
    intersect(setdiff(exposure$sources, pollutants), c(all.vars(linear[[3]]), others)),
    intersect(pollutants, all.vars(frame$family[["zero"]]$formula))
  )
  if (length(twice) > 0) {
    stop_input(c(
      "{.field {twice}} {?is/are} in both {.arg formula} and {.arg exposure}.",
      i = "The exposure adds its own coefficients, so take {.field {twice}} out of
           {.arg formula}. If a column of {.arg data} is meant, rename it.",
      i = if (!all(twice %in% pollutants)) as_they_are
    ))
  }
  check_terms_exposure(matched, used)
  named <- intersect(pollutants, c(all.vars(linear[[3]]), others))
  for (name in intersect(named, names(frame$data))) {
    if (!same_values(frame$data[[name]], matched$columns[[name]])) {
      inform_user(c(
        "{.field {name}} is a pollutant of {.arg exposure}, and a different column of
         {.arg data}. The model reads the exposure throughout.",
        i = "To use that column, rename it."
      ))
    }
  }
  for (name in used) linear[[3]] <- call("+", linear[[3]], as.name(name))
  linear
}

# The formula less the pollutants' main effects.
without_pollutants <- function(formula, pollutants) {
  named <- lapply(intersect(pollutants, all.vars(formula[[3]])), as.name)
  if (length(named) == 0) {
    return(formula)
  }
  less <- Reduce(function(sum, name) call("-", sum, name), named, quote(.))
  stats::update.formula(formula, call("~", quote(.), less))
}

# `frame` with the `matched` exposure, whose columns its design may have already.
add_exposure <- function(frame, matched) {
  if (is.null(matched)) {
    return(frame)
  }
  x <- frame$design$x
  pollutants <- matched$exposure$pollutants
  own <- match(
    vapply(lapply(pollutants, as.name), deparse1, "", backtick = TRUE), colnames(x)
  )
  if (!all(is.na(own) | pollutants %in% all.vars(frame$design$terms))) own[] <- NA
  colnames(x)[own[!is.na(own)]] <- pollutants[!is.na(own)]
  apart <- is.na(own) & pollutants %in% matched$exposure[["read"]]
  frame$design$x <- add_columns(x, matched$x[, is.na(own) & !apart, drop = FALSE])
  if (any(apart)) frame$design$pollutants <- matched$x[, apart, drop = FALSE]
  frame$design$unit <- matched$unit
  frame$exposure <- matched$exposure
  units <- frame$exposure[["units"]]
  frame$exposure$units <- units[names(units) %in% pollutants]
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
