#' Predict the exposure of areas
#'
#' Draws each pollutant's concentration in every grid cell from the posterior predictive
#' distribution of a fusion fit, and aggregates the cells to areas, as in section 3.1.3
#' of Huang, Lee and Scott (2018).
#'
#' Each row of `grid` gets its own residual, correlated between the pollutants, and is
#' transformed back before it is aggregated. So a cell that overlaps two areas has a
#' residual in each. The cells' draws are never stored, so a national grid needs little
#' memory.
#'
#' If the fit has `lasting = TRUE`, each position has one lasting effect for all its
#' rows. The monitors inform the smooth part of those effects, so the errors are smaller
#' near them.
#'
#' The data say nothing of the variance in a period without any readings, and extreme
#' draws from its prior would dominate a mean concentration. So such a period takes the
#' variance of those on either side, interpolated on the log scale, with a message. If a
#' pollutant's mean is still more than twice its median where it has no readings, the
#' period is refused.
#'
#' @param fit An `lcar_fusion`, from [fit_fusion()].
#' @param grid A data frame with a row for each cell and period: the `area` column, the
#'   fit's `time` column, and the covariates. [assign_cells()] adds the areas. If the
#'   model has a type of site, give each cell the type that stands for where people live,
#'   such as urban background or rural.
#' @param area A string: the column of `grid` that identifies the areas.
#' @param summary A string: `"mean"` or `"max"`, of an area's cells.
#' @param weight A character vector: the columns of `grid` whose product weights the
#'   mean, as in `c("population", "overlap")`. `NULL` weights the cells equally.
#' @param draws Whole number: how many draws to make, from posterior draws evenly spaced
#'   through the chains.
#' @param lag Whole number of periods to add to the labels. With 1, the pollution of 2006
#'   is labelled 2007, and so is matched to the disease of 2007, as in the paper.
#' @param seed Whole number, or `NULL` to take one from R's random stream. The result
#'   does not depend on `cores` or on the order of the rows.
#' @param cores Whole number of threads.
#' @param progress A logical: show a progress bar?
#' @param coordinates Two strings, the columns that hold the positions, for a fit with
#'   lasting effects. `NULL` looks for the monitors' columns, and then as [fit_fusion()]
#'   does.
#' @return A data frame of class `lcar_exposure_draws`, with a row for each area, period
#'   and draw: the `area` column, the `time` column, `draw`, and a column of
#'   concentrations for each pollutant. Pass it to [exposure_uncertain()].
#' @examples
#' fit <- fit_fusion(log(no2) ~ log(no2_modelled) + site_type, glasgow_monitors,
#'   site = "site", time = "year", seed = 1)
#' exposure <- predict_exposure(fit, glasgow_grid, "zone", weight = "population", lag = 1)
#' head(exposure)
#' @export
predict_exposure <- function(fit, grid, area, summary = "mean", weight = NULL,
                             draws = 100, lag = 0, seed = NULL,
                             cores = getOption("mc.cores", 2), progress = interactive(),
                             coordinates = NULL) {
  check_fusion(fit)
  check_supplied(missing(grid), "grid", "a data frame of cells")
  check_supplied(missing(area), "area", "the name of the column of area identifiers")
  given <- as_shapes(grid)
  grid <- like_fitted(fit, given, "grid")
  check_exposure_columns(fit, grid, area)
  check_summary(summary, weight)
  check_count(draws, "draws", max = nrow(fit$draws) * ncol(fit$draws))
  check_flag(progress, "progress")
  labels <- lag_periods(fit$periods, lag, fit$time)
  settings <- sampling_settings(1, 0, NULL, 1, cores, seed)
  points <- if (is.null(fit[["places"]])) {
    check_no_coordinates(coordinates)
  } else {
    new_points(fit, given, coordinates, "grid")
  }
  cells <- grid_spec(fit, grid, area, weight, points)
  if (summary == "mean") check_overlap_weighted(grid, weight, "grid")
  check_size(
    as.double(draws) * length(cells$row) * (30 + 28 * length(fit$pollutants)),
    "Predicting {format_count(draws)} {.arg draws}", "Ask for fewer."
  )
  cells$maximum <- summary == "max"
  bar <- new_progress(progress)
  on.exit(bar$finish())
  bar$start("Predicting", draws)
  parameters <- with_bridged_variances(
    fit, spaced_draws(fit, draws), unique(cells$period)
  )
  values <- cpp_fusion_predict(fusion_shape(fit), cells, parameters, settings, bar$update)
  check_finite_exposure(values, cells, fit)
  check_unread_periods(values, cells, fit)
  units <- list(given[[area]][cells$row], labels[cells$period])
  stage <- list(
    sites = length(unique(fit$data[[fit$site]])), periods = length(fit$periods),
    covariates = unique(
      unlist(lapply(fit$pollutants, \(one) all.vars(one$formula[[3]])))
    ),
    lasting = !is.null(fit[["places"]]), draws = draws, summary = summary,
    weight = weight,
    lag = lag
  )
  structure(
    new_exposure_draws(units, values, c(area, fit$time, "draw", names(fit$pollutants))),
    first_stage = stage
  )
}

check_exposure_columns <- function(fit, grid, area) {
  check_column(area, grid, "area", "grid")
  columns <- c(area, fit$time, "draw", names(fit$pollutants))
  if (anyDuplicated(columns)) {
    stop_input(c(
      "The result would have two columns named {.val {columns[anyDuplicated(columns)]}}.",
      i = "{.arg area}, the time, the pollutants and {.val draw} need different names."
    ))
  }
}

check_summary <- function(summary, weight) {
  check_choice(summary, c("mean", "max"), "summary")
  if (summary == "max" && !is.null(weight)) {
    stop_input(c(
      "{.arg weight} has no meaning for a maximum.",
      i = "Remove it. To leave out empty cells, drop their rows from {.arg grid}."
    ))
  }
}

check_finite_exposure <- function(values, cells, fit) {
  if (!all(is.finite(values))) {
    stop_input(c(
      "Some predictions are infinite, for {.field {fit$time}}
       {enumerate(period_labels(fit)[infinite_periods(values, cells)])}.",
      i = "Check that the covariates in {.arg grid} have the monitors' units, and that
           those periods have readings."
    ))
  }
}

infinite_periods <- function(values, cells) {
  sort(unique(rep_len(cells$period, length(values))[!is.finite(values)]))
}

# `units` lists the area and time of each unit, and `values` has a row per unit and draw.
new_exposure_draws <- function(units, values, names) {
  size <- length(units[[1]])
  draws <- nrow(values) / size
  columns <- c(
    lapply(units, rep, times = draws), list(rep(seq_len(draws), each = size)),
    lapply(seq_len(ncol(values)), function(column) values[, column])
  )
  structure(
    columns,
    names = names, row.names = .set_row_names(nrow(values)),
    class = c("lcar_exposure_draws", "data.frame"), format_version = format_version
  )
}
