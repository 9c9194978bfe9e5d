#' Posterior predictive checks
#'
#' Compares statistics of the responses with those of data simulated from the fit. A
#' p-value near 0 or 1 marks a feature that the model does not reproduce. The simulations
#' reuse the fitted random effects, so the check is lenient; [cross_validate()] is not.
#'
#' Rows with a missing response are left out. If some are [censored()], every count in a
#' censored range, observed or simulated, is replaced by the range's lower end.
#'
#' @param fit An `lcar_fit`, from [fit_car()].
#' @param statistics A named list of functions, each from a vector of responses to one
#'   number; or `NULL` for the mean, SD, minimum, maximum and number of zero counts.
#' @param replicates Whole number of simulated data sets.
#' @inheritParams predict.lcar_fit
#' @return A data frame with a row per `statistic`: its `observed` value, the mean
#'   (`estimate`) and interval (`lower`, `upper`) of its simulated values, and `p_value`,
#'   the share of them above the observed one, with ties counting half.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10, subset(glasgow, year == 2011),
#'   glasgow_neighbours, field_none(), area = "zone", method = "laplace", seed = 1)
#' predictive_check(fit, seed = 1)
#' plot(fit, "predictive", seed = 1)
#' @export
predictive_check <- function(fit, statistics = NULL, replicates = 200, level = 0.95,
                             seed = NULL) {
  fit <- check_fit(fit)
  check_probability(level, "level")
  values <- replicated_statistics(fit, statistics, replicates, seed)
  excess <- sweep(values$simulated, 2, values$observed)
  data.frame(
    statistic = names(values$observed), observed = unname(values$observed),
    column_estimates(values$simulated, level),
    p_value = unname(colMeans((excess > 0) + (excess == 0) / 2))
  )
}

# The `observed` statistics, and a replicate x statistic matrix of `simulated` ones.
replicated_statistics <- function(fit, statistics, replicates, seed) {
  statistics <- statistics %||% default_statistics(fit)
  ok <- is.list(statistics) && rlang::is_named(statistics) &&
    all(vapply(statistics, is.function, NA))
  check_that(ok, statistics, "statistics", "a named list of functions")
  check_count(replicates, "replicates", min = 2)
  check_seed(seed)
  rows <- rows_with_response(fit)
  coarsen <- censoring_rule(fit)
  measure <- function(y) {
    values <- lapply(statistics, function(statistic) statistic(coarsen(y)))
    bad <- names(values)[!vapply(values, is_number, NA)]
    if (length(bad) > 0) {
      stop_input("In {.arg statistics}, {.val {bad}} must give one finite number.")
    }
    vapply(values, as.double, 0)
  }
  with_private_seed(seed, {
    responses <- replicate_responses(fit, replicates, "replicates", rows)
    simulated <- lapply(seq_len(replicates), function(k) measure(responses[, k]))
    list(observed = measure(fit$design$y[rows]), simulated = do.call(rbind, simulated))
  })
}

default_statistics <- function(fit) {
  zeros <- if (family_record(fit$family)$counts) list(zeros = function(y) sum(y == 0))
  c(list(mean = mean, sd = stats::sd, minimum = min, maximum = max), zeros)
}

# A function that takes counts in a censored range to its lower end. Ranges that overlap
# count as one.
censoring_rule <- function(fit) {
  rows <- censored_rows(fit)
  if (length(rows) == 0) {
    return(identity)
  }
  rows <- rows[order(fit$design$y[rows])]
  lower <- fit$design$y[rows]
  reach <- cummax(fit$design$upper[rows])
  opens <- lower > c(-Inf, reach[-length(reach)])
  starts <- c(-Inf, lower[opens])
  ends <- c(-Inf, reach[c(opens[-1], TRUE)])
  function(y) {
    range <- findInterval(y, starts)
    ifelse(y <= ends[range], starts[range], y)
  }
}
