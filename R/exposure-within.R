#' Exposure that varies within areas
#'
#' Pollution is modelled on a fine grid, but disease is counted by area. The
#' aggregate model of Lee and Sarran (2015, equation 6) averages the risk over an
#' area's cells,
#' \deqn{R_k = \exp(x_k' \beta + \phi_k) \sum_i p_{ki} \exp(w_{ki} \alpha),}
#' where \eqn{p_{ki}} is the share of the population exposed to concentration
#' \eqn{w_{ki}}. The usual ecological model (their equations 4 and 5) averages the
#' concentration instead. It is biased when the effect is large and the variance
#' within areas grows with the mean.
#'
#' The coefficient \eqn{\alpha} is named after the pollutant, which the formula
#' must not have as a main effect. Under the ecological model it can be in an interaction
#' or a smooth, where the name means this exposure and not a column of the data.
#' [relative_risk()] reports it per SD of the areas' mean concentrations, unless given an
#' increment. The exposure combines with every field and both engines, under a log link.
#' The sum is interpolated in \eqn{\alpha}, to within 1e-8, so more cells do not slow the
#' sampler.
#'
#' Several pollutants each enter as their own concentration: the exponent is then the sum
#' of each one's concentration times its coefficient. That sum over the cells is not
#' interpolated, so its cost grows with their number.
#'
#' @param cells A data frame with a row per grid cell, and the `area` column of
#'   the fit: see [assign_cells()]. If it also has the `time` column, each period
#'   has its own cells.
#' @param pollutant A character vector: the columns of concentrations.
#' @param weight A character vector: columns of populations or other weights, which are
#'   multiplied together, as in `c("population", "overlap")`. They are rescaled within
#'   each area. `NULL` gives equal weights.
#' @param model A string, `"aggregate"` or `"ecological"`.
#' @return An object of class `lcar_exposure`, for the `exposure` of [fit_car()].
#' @inherit field_clustered references
#' @examples
#' study <- subset(glasgow, year == 2011)
#' # Ten simulated cells in each zone.
#' cells <- study[rep(seq_len(nrow(study)), 10), c("zone", "pm10")]
#' cells$pm10 <- cells$pm10 + rnorm(nrow(cells))
#' fit <- fit_car(observed ~ offset(log(expected)) + jsa, study, glasgow_neighbours,
#'   area = "zone", exposure = exposure_within(cells, "pm10")
#' )
#' relative_risk(fit, increment = c(pm10 = 2))
#' @export
exposure_within <- function(cells, pollutant, weight = NULL, model = "aggregate") {
  check_supplied(
    missing(pollutant), "pollutant", "the name of the column of concentrations"
  )
  cells <- check_data_frame(as_shapes(cells), "cells")
  units <- column_units(cells)
  cells <- plain_data(cells)
  check_choice(model, c("aggregate", "ecological"), "model")
  is_several <- is.character(pollutant) && length(pollutant) > 1
  for (name in if (is_several) pollutant else list(pollutant)) {
    values <- numeric_column(cells, name, "pollutant", "cells")
    check_no_data(values, name, "cells", stop_input)
  }
  check_that(!anyDuplicated(pollutant), pollutant, "pollutant", "distinct names")
  weight_column(cells, weight, "cells")
  check_overlap_weighted(cells, weight, "cells")
  product <- paste(weight, collapse = " times ")
  label <- sprintf(
    "%s in %s, %s model, %s", in_words(pollutant), count_of(nrow(cells), "cell"), model,
    if (is.null(weight)) "equal weights" else paste("weighted by", product)
  )
  exposure <- new_exposure(
    "within", label, pollutant, table = cells, weight = weight, model = model
  )
  exposure$units <- units
  exposure
}

# The fit keeps the aggregate model's `cells` as the core reads them, sorted so that their
# order in the table does not matter. Their `deviation` is a matrix, or in a fit from an
# earlier release a vector.
#' @export
match_exposure.lcar_exposure_within <- function(exposure, frame) { # nolint
  if (exposure$model == "aggregate" && !models_rates(frame)) {
    stop_input(c(
      "The aggregate model adds up risks, so it needs a {.arg family} with a log link.",
      i = "Use {.code model = \"ecological\"} with this family."
    ))
  }
  used <- c(exposure$pollutants, exposure[["weight"]])
  table <- with_period_column(exposure$table, frame, used, "cells")
  units <- link_units(table, frame, "cells")
  value <- lapply(table[exposure$pollutants], as.double)
  weight <- weight_column(table, exposure[["weight"]], "cells")
  used <- do.call(order, c(
    list(units$entry), unname(value), list(weight), method = "radix", na.last = NA
  ))
  value <- do.call(cbind, value)[used, , drop = FALSE]
  unit <- units$entry[used]
  share <- share_weights(weight[used], unit, units$names, "cells")
  mean <- unname(rowsum(share * value, unit))
  exposure$table <- NULL
  if (exposure$model == "aggregate") {
    exposure$cells <- list(
      start = c(0L, cumsum(tabulate(unit[share > 0], units$size))),
      deviation = unname(value - mean[unit, ])[share > 0, , drop = FALSE],
      log_weight = log(share[share > 0])
    )
  }
  x <- mean[units$row, , drop = FALSE]
  colnames(x) <- exposure$pollutants
  list(x = x, unit = units$row, exposure = exposure)
}

#' @export
exposure_spec.lcar_exposure_within <- function(exposure, frame, spec) { # nolint
  if (!is.null(exposure$cells) && varies_within(exposure_cells(exposure))) {
    spec$within <- list(
      cells = exposure_cells(exposure), unit = frame$design$unit[spec$rows],
      contrasts = t(pollutant_contrasts(exposure, spec))
    )
  }
  spec
}

# NULL if the exposure has none.
exposure_cells <- function(exposure) {
  cells <- exposure[["cells"]]
  if (!is.null(cells)) replace(cells, "deviation", list(as.matrix(cells$deviation)))
}

# If no area's cells differ, the aggregate model is the ecological one.
varies_within <- function(cells) {
  first <- rep(utils::head(cells$start, -1) + 1L, diff(cells$start))
  any(cells$deviation != cells$deviation[first, ])
}

#' @export
exposure_draws.lcar_exposure_within <- function(exposure, fit, unit) { # nolint
  cells <- exposure_cells(exposure)
  if (is.null(cells) || length(unit) == 0) {
    return(0)
  }
  wanted <- unique(unit)
  sizes <- diff(cells$start)[wanted]
  own <- sequence(sizes, cells$start[wanted] + 1L)
  cells <- list(
    start = c(0L, cumsum(sizes)), deviation = cells$deviation[own, , drop = FALSE],
    log_weight = cells$log_weight[own]
  )
  alpha <- kept_coefficients(fit, exposure$pollutants)
  cumulant <- if (fit$method == "laplace") tangent_cumulant else cpp_cumulant
  cumulant(cells, alpha)[, match(unit, wanted), drop = FALSE]
}

# The Laplace engine's effects go with the model as it linearised it.
tangent_cumulant <- function(cells, alpha) {
  steps <- 1e-3 / pmax(apply(abs(cells$deviation), 2, max), 1)
  at <- function(side) {
    cpp_cumulant(cells, t(colMeans(alpha) + diag(side * steps, length(steps))))
  }
  sweep(alpha, 2, colMeans(alpha)) %*% ((at(1) - at(-1)) / (2 * steps)) +
    rep(colMeans(cpp_cumulant(cells, alpha)), each = nrow(alpha))
}
