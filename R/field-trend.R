#' A trend in time, or over another ordered column
#'
#' A random walk that all areas share. Add it to a spatial field: see [field_sum].
#'
#' * Under `order = 1` the changes from one period to the next are independent, with
#'   variance `tau2`. Forecasts stay level, and widen.
#' * Under `order = 2` the second differences are independent, so the trend is smoother
#'   and forecasts continue its slope. Its linear part is a coefficient, such as
#'   `trend_slope`, which is the slope per period and has the `coef_prior`. So leave the
#'   time itself out of the formula.
#'
#' The steps are evenly spaced, by the rules for `time` in [fit_car()]: a value that the
#' data skip stays in the walk as a gap.
#'
#' @param order A number, 1 or 2.
#' @param over A string, the name of a column of numbers, dates or a factor in order, such
#'   as age bands; or `NULL` for the `time` of [fit_car()].
#' @inheritParams fields
#' @section How far an effect's interval can be trusted:
#' That depends on the other fields in the sum. With a smooth exposure it is too narrow if
#' the risk's local changes are smoother than those fields allow, as in real data they
#' often are. Use [field_st_robust()]. See `vignette("choosing")` for the figures, and
#' [placebo_check()] for a test on your own data.
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa, glasgow,
#'   glasgow_neighbours, field_leroux() + field_trend(),
#'   area = "zone", time = "year", seed = 1
#' )
#' area_effects(fit, term = "trend")
#' @export
field_trend <- function(order = 1, over = NULL, variance = prior_inv_gamma(1, 0.01)) {
  check_count(order, "order", max = 2)
  ok <- is.null(check_quoted(over, "over")) || is_string(over)
  check_that(ok, over, "over", "NULL or one column name, as a string")
  label <- sprintf("random walk of order %d in %s", order, over %||% "time")
  field <- new_field(
    "trend", label, variance_priors(missing(variance), variance),
    order = order, domains = if (is.null(over)) "period" else "own"
  )
  field$over <- over
  field
}

# A field `over` the fit's own `time` is one in time.
on_time <- function(part, time) {
  if (!is.null(part[["over"]]) && identical(part$over, time)) {
    part$over <- NULL
    part$domains <- "period"
  }
  part
}

#' @export
field_terms.lcar_field_trend <- function(field, frame) { # nolint
  over <- field[["over"]]
  levels <- frame$periods
  if (!is.null(over)) {
    known <- Find(
      function(term) identical(names(term$index), over), terms_with(frame, "order")
    )
    levels <- known$levels %||% link_periods(frame$data[[over]], over, TRUE)$periods
  }
  size <- length(levels)
  check_steps(size, field$order + 1, over %||% frame$time, "This trend")
  smooth <- field$order == 2
  if (smooth) {
    check_size(
      8 * 12 * size^2, "A trend of {.arg order} 2 over {format_count(size)} values",
      "Use order 1, or a smooth."
    )
  }
  list(new_term(
    "intrinsic", frame, field$priors$tau2, "tau2",
    kind = "trend", domain = field$domains, size = size - 2 * smooth, centred = !smooth,
    graph = if (smooth) edgeless_graph(size - 2) else chain_graph(size),
    basis = if (smooth) curvature_basis(size), likeness = if (smooth) "second-order walk",
    columns = if (smooth) paste(c("trend", over, "slope"), collapse = "_"),
    order = field$order, levels = levels, exclusive = TRUE,
    index = if (!is.null(over)) stats::setNames(list(as.name(over)), over)
  ))
}

check_steps <- function(size, least, name, user) {
  if (size < least) {
    stop_input(c(
      "{user} needs at least {least} values of {.field {name}}, and {.arg data} has
       {size}.",
      i = "Add more, or leave it out of {.arg field}."
    ))
  }
}

# The values of a walk, less its straight line, are this matrix times its second
# differences.
curvature_basis <- function(size) {
  hinges <- outer(
    seq_len(size), seq_len(size - 2) + 1, function(t, knot) pmax(t - knot, 0)
  )
  qr.resid(qr(cbind(1, seq_len(size))), hinges)
}

#' @export
term_nodes.lcar_term_trend <- function(term, fit, rows) { # nolint
  over <- names(term[["index"]])
  node <- rows$period
  if (!is.null(over)) {
    node <- step_positions(rows$index[[over]], term$levels, over, rows$where)
  }
  design <- list(node = node)
  if (!is.null(term$columns)) {
    middle <- (length(term$levels) + 1) / 2
    design$x <- matrix(node - middle, dimnames = list(NULL, term$columns))
  }
  design
}

#' @export
term_forecaster.lcar_term_trend <- function(term, fit) { # nolint
  autoregression(term, fit, lags = if (term$order == 1) 1 else c(2, -1))
}
