#' Risk in each area
#'
#' An area's risk is its mean count divided by its expected count, which is the
#' exponential of the offset. It includes the covariates and the random effect.
#' With `offset(log(expected))` it is a smoothed standardised ratio, and 1 is the
#' risk of the reference population. With `offset(log(population))` it is a rate,
#' and with no offset a mean count; `threshold` is on that scale.
#'
#' For the binomial family the risk is the probability of a case, and for the
#' Gaussian it is the mean response. Both include any offset.
#'
#' Several rows of one area are pooled, weighted by their expected counts or trials. A row
#' with a missing response is predicted and counts like any other. If the fit has
#' `time`, rows are pooled within each period, or with `pool` over all of them.
#'
#' An area and period without rows has no covariates, and so no risk; see
#' [area_effects()]. The exception is a space-time field with no covariates in the
#' formula, for which every area and period is predicted.
#'
#' The estimate agrees with [fitted()]. The interval and the exceedance probability
#' use the thinned draws for which the fit stores the random effects.
#'
#' On a very large map that may be only a few dozen draws. If the fit stores fewer than
#' 400, and fewer than it drew, then an area (or area and period) with a single row and
#' a response takes both from a normal distribution on the scale of the link. Its mean
#' and variance are accumulated during fitting, from many more draws. Areas with several
#' rows or a missing response have a normal approximation from the stored draws, with a
#' message.
#'
#' @param fit An `lcar_fit`, from [fit_car()].
#' @param threshold Number: the risk whose exceedance is of interest. `NULL` is 1 for
#'   standardised ratios, and otherwise the overall fitted rate, probability or mean.
#'   Risks are taken to be standardised ratios if the counts have an offset, and the
#'   overall risk is between 0.2 and 5.
#' @param level Number between 0 and 1: the probability inside the interval.
#' @param map An `sf` data frame of the areas' polygons, as in [plot.lcar_fit()], to get
#'   the table as one; or `NULL`.
#' @param own_names `TRUE` or `FALSE`: whether `area` and `time` take the names and types
#'   that they have in the data, so that [merge()] joins the two.
#' @param pool `TRUE` or `FALSE`: whether to give each area one risk, over all its
#'   periods.
#' @return A data frame with a row per area in the data, in order of first
#'   appearance: `area` (its identifier), `estimate` (the posterior mean risk),
#'   `lower` and `upper` (the equal-tailed credible interval), and `exceedance`
#'   (the posterior probability that the risk is above `threshold`). If the fit has
#'   `time` that is not pooled, there is a row per area and period, with a column `time`
#'   after `area`, ordered by period and then as in the graph. With [field_correlated()]
#'   those rows come for each outcome in turn, with its column.
#' @seealso [plot.lcar_fit()], to map them.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' risk <- area_risk(fit, threshold = 1.2)
#' head(risk[order(-risk$estimate), ])
#' head(merge(subset(glasgow, year == 2011), area_risk(fit, own_names = TRUE)))
#' @export
area_risk <- function(fit, threshold = NULL, level = 0.95, map = NULL,
                      own_names = !is.null(map), pool = FALSE) {
  fit <- check_fit(fit)
  threshold <- risk_threshold(fit, threshold)
  in_form <- area_table_form(fit, map, own_names)
  check_probability(level, "level")
  fitted <- fit
  fit <- with_predictable_cells(pooled_over_time(fit, pool))
  group <- risk_groups(fit)
  tails <- lapply(area_chunks(fit, group = group), function(rows) {
    risk <- pooled_risk_draws(fit, rows, group[rows])
    limits <- kept_intervals(fit, risk, level, fit$family$link)
    data.frame(limits, exceedance = colMeans(risk > threshold))
  })
  tails <- do.call(rbind, tails)
  rows <- intersect(which(tabulate(group)[group] == 1), summarised_rows(fitted))
  if (length(rows) > 0) {
    tails[group[rows], ] <- normal_risk_tails(fitted, rows, threshold, level)
  }
  if (length(rows) < nrow(tails)) report_few_draws(fit)
  in_form(data.frame(mean_area_risk(fit), tails, row.names = NULL, check.names = FALSE))
}

# Data frame of `lower`, `upper` and `exceedance`, for some summarised_rows().
normal_risk_tails <- function(fit, rows, threshold, level) {
  normals <- row_normals(fit, rows, "risk")
  limit <- link_record(fit$family$link)$forward(threshold)
  data.frame(
    normal_summaries(normals, level)[c("lower", "upper")],
    exceedance = stats::pnorm(limit, normals$centre, normals$sd, lower.tail = FALSE)
  )
}

# What a fit's risks are: their `name`, and the `usual` one that others are compared with.
risk_meaning <- function(fit) {
  rows <- rows_with_response(fit)
  overall <- sum(fit$pointwise$fitted[rows]) / sum(baseline_counts(fit, rows))
  if (!models_rates(fit)) {
    return(list(name = link_record(fit$family$link)$risk, usual = overall))
  }
  has_offset <- any(fit$design$offset != 0)
  if (has_offset && abs(log(overall)) < log(5)) {
    return(list(name = "Relative risk", usual = 1))
  }
  list(name = if (has_offset) "Rate" else "Mean count", usual = overall)
}

risk_threshold <- function(fit, threshold) {
  if (is.null(threshold)) {
    meaning <- risk_meaning(fit)
    if (models_rates(fit) && meaning$usual != 1) {
      inform_user(c(
        "These risks are not standardised ratios, so exceedance is of the overall
         {tolower(meaning$name)}, {signif(meaning$usual, 3)}.",
        i = "Set {.arg threshold} for another."
      ))
    }
    return(meaning$usual)
  }
  family_record(fit$family)$check_risk(threshold, "threshold")
}

# If it is to `pool`, the fit with its rows all in one period. That serves only to group
# them.
pooled_over_time <- function(fit, pool, time = NULL) {
  check_pool(pool, time)
  if (!pool) {
    return(fit)
  }
  fit$design$period[] <- 1L
  replace(fit, "periods", list(NULL))
}

check_pool <- function(pool, time) {
  check_flag(pool, "pool")
  check_that(
    !pool || is.null(time), time, "time", "NULL, since `pool` takes every period"
  )
}

# The fit with a row added for each cell whose risk needs no row to be known.
with_predictable_cells <- function(fit) {
  design <- fit$design
  variables <- c(model_variables(fit), gather_variables(fit$terms, "index"))
  reads_data <- length(variables) > 0 || has_zeros(fit) ||
    !is.null(fit$exposure) || (!models_rates(fit) && any(design$offset != 0))
  if (!is_temporal(fit$field) || !has_time(fit) || reads_data) {
    return(fit)
  }
  absent <- every_cell(fit, TRUE)[-domain_node(fit, "cell"), ]
  added <- nrow(absent)
  rows <- Map(c, design[c("area", "period")], absent)
  fit$design <- c(rows, rows_design(fit, rows), list(
    y = c(design$y, rep(NA, added)), offset = c(design$offset, numeric(added)),
    trials = if (!is.null(design$trials)) c(design$trials, rep(1, added))
  ))
  predicted <- predicted_means(fit, length(design$y) + seq_len(added))
  fit$pointwise <- data.frame(fitted = c(fit$pointwise$fitted, predicted))
  fit
}

# For each row of the data, the row of area_risk() that it is pooled into.
risk_groups <- function(fit) {
  cell <- domain_node(fit, "cell")
  if (!has_time(fit)) cell <- match(cell, unique(cell))
  cell <- pair_key(row_outcomes(fit), cell, max(cell))
  match(cell, sort(unique(cell)))
}

# Data frame of `area`, any `time` and outcome, and `estimate`.
mean_area_risk <- function(fit) {
  group <- risk_groups(fit)
  first <- match(seq_len(max(group)), group)
  totals <- unname(rowsum(cbind(fit$pointwise$fitted, baseline_counts(fit)), group))
  estimate <- totals[, 1] / totals[, 2]
  for (rows in split(which(totals[group, 2] == 0), group[totals[group, 2] == 0])) {
    estimate[group[rows[1]]] <- mean(risk_draws(fit, rows))
  }
  cells <- name_cells(
    fit, fit$design$area[first], fit$design$period[first], has_time(fit)
  )
  cbind(with_outcomes(cells, fit, row_outcomes(fit)[first]), estimate)
}

# Splits the rows of the data into sets of whole groups, in order, so that the draws
# of a set hold about `cells` numbers.
area_chunks <- function(fit, cells = 5e5, group = risk_groups(fit)) {
  chunk <- ceiling(cumsum(tabulate(group)) / chunk_size(fit, cells))
  unname(split(seq_along(group), chunk[group]))
}

# Matrix: a row per kept draw, and a column for each `group` of the given rows. Rows
# count by their expected cases, or equally if the group has none.
pooled_risk_draws <- function(fit, rows, group) {
  expected <- baseline_counts(fit, rows)
  expected[!group %in% group[expected > 0]] <- 1
  risk <- t(risk_draws(fit, rows))
  unname(t(rowsum(risk * expected, group) / as.vector(rowsum(expected, group))))
}
