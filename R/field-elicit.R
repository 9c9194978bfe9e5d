#' Order the edges of a map for the LCAR prior
#'
#' Carries out the prior elicitation of Lee, Rushworth and Sahu (2014, section
#' 3.2). Starting from the whole map, each step removes the edge that most
#' raises a Gaussian likelihood (their equation 3.6) of the earlier log ratios
#' of observed to expected counts. [field_lcar()] does this for you; call it
#' yourself to see the order, or to reuse it in several fits.
#'
#' @section Details of the method:
#' * The covariates are those of the study period, averaged over an area's rows
#'   if it has several. `history` needs only the response and the offset.
#' * A smooth in the formula enters by its linear part, and group effects do not enter.
#' * The precision in equation 3.6 is the leading \eqn{n \times n} block of the
#'   extended precision, taken before inverting.
#' * The estimate of \eqn{\beta} uses the mean of the \eqn{r} earlier periods.
#'   The paper prints \eqn{1/n} for \eqn{1/r}.
#' * If any earlier count is zero, 0.5 is added to all of them, with a message.
#' * A period of `history` with exactly the study's counts gives a warning, since the
#'   prior would then come from the data that it is fitted to.
#' * Other families use the earlier responses on the scale of their link.
#' * Of edges that tie, the first in the graph's order goes first.
#'
#' @inheritParams fit_car
#' @param history A data frame of counts from before the study, with one row for
#'   each area in each period. It has the `area` column, and the columns of the
#'   formula's response and offset. With `area = NULL`, each period's rows are in
#'   the graph's order.
#' @param time A string, the name of the column of periods in `history`; or
#'   `NULL` if it holds one period.
#' @param period A string: an older name of `time`.
#' @param epsilon A number from 1e-8 up, added to the diagonal of the precision
#'   to make it invertible.
#' @param cores A whole number: the most threads to use. More than two bring no gain, and
#'   the result is the same with one.
#' @return An object of class `lcar_edges`. `as.data.frame()` gives the edges,
#'   `from` and `to`, first removed first. Its element `log_det` holds the
#'   log-determinant of the extended precision after 0, 1, 2, ... removals.
#' @references Lee, D., Rushworth, A. and Sahu, S. K. (2014). A Bayesian
#'   localized conditional autoregressive model for estimating the health effects
#'   of air pollution. *Biometrics* 70, 419-429. \doi{10.1111/biom.12156}
#' @examples
#' edges <- elicit_edges(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   history = subset(glasgow, year %in% 2008:2010), area = "zone", time = "year"
#' )
#' head(as.data.frame(edges))
#' @export
elicit_edges <- function(formula, data, neighbours, history, area = NULL, period = NULL,
                         epsilon = 0.001, progress = interactive(), family = poisson(),
                         snap = NULL, cores = getOption("mc.cores", 2), time = NULL) {
  period <- history_time(time, period)
  check_supplied(missing(history), "history", "a data frame of earlier counts")
  history <- check_history(history, period, if (is.null(time)) "period" else "time")
  check_epsilon(epsilon)
  check_flag(progress, "progress")
  check_count(cores, "cores")
  frame <- model_frame(
    formula, data, neighbours, as_family(family), area, time = NULL, snap = snap
  )
  check_factor_cost(frame)
  elicit_order(frame, history, period, epsilon, progress, cores)
}

# Below this the precision is too close to singular for double arithmetic.
check_epsilon <- function(epsilon) {
  ok <- is_number(epsilon) && epsilon >= 1e-8
  check_that(ok, epsilon, "epsilon", "one number, 1e-8 or more")
}

elicit_order <- function(frame, history, period, epsilon, progress, cores) {
  log_ratios <- history_matrix(frame, history, period)
  x <- area_covariates(frame, "LCAR")
  check_history_varies(log_ratios, x)
  bar <- new_progress(progress)
  on.exit(bar$finish())
  bar$start("Ordering edges", length(frame$graph$from))
  result <- cpp_elicit(
    domain_graph(frame, "area"), log_ratios, x, epsilon, cores, bar$update
  )
  structure(
    list(
      format_version = format_version, graph = frame$graph, order = result$order,
      log_det = result$log_det, epsilon = epsilon, period = period,
      periods = ncol(log_ratios)
    ),
    class = "lcar_edges"
  )
}

check_history_varies <- function(log_ratios, x) {
  mean <- rowMeans(log_ratios)
  residuals <- log_ratios - drop(x %*% crossprod(x, mean))
  if (max(abs(residuals)) < 1e-6) {
    stop_input(c(
      "The covariates fit the risks in {.arg history} exactly, so nothing is left to
       order the edges by.",
      i = "Check that {.arg history} holds the observed counts, or use fewer covariates."
    ))
  }
}

#' @export
as.data.frame.lcar_edges <- function(x, ...) {
  graph <- check_format(x, "x")$graph
  data.frame(from = graph$ids[graph$from[x$order]], to = graph$ids[graph$to[x$order]])
}

#' @export
print.lcar_edges <- function(x, ...) {
  writeLines(sprintf(
    "Removal order of %s between %s, from %s (epsilon = %s)",
    count_of(length(x$order), "edge"), count_of(length(x$graph$ids), "area"),
    count_of(x$periods, "earlier period"), format(x$epsilon)
  ))
  if (length(x$order) > 0) {
    writeLines("First removed:")
    print(utils::head(as.data.frame(x), 5))
  }
  invisible(x)
}
