#' Simulate responses from a fit
#'
#' Each simulation takes one posterior draw of the parameters and the random effects,
#' and draws a new response for every row. Simulated counts are never censored.
#'
#' @param object An `lcar_fit`, from [fit_car()].
#' @param nsim Whole number of simulations.
#' @inheritParams predict.lcar_fit
#' @return A data frame with a row per row of the data, and columns `sim_1`, `sim_2` and
#'   so on. A binomial response is the number of cases.
#' @seealso [predictive_check()]
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10, subset(glasgow, year == 2011),
#'   glasgow_neighbours, area = "zone", method = "laplace", seed = 1)
#' head(simulate(fit, nsim = 3, seed = 1))
#' @importFrom stats simulate
#' @export
simulate.lcar_fit <- function(object, nsim = 1, seed = NULL, ...) {
  object <- check_method(object, "object", list(...), "simulate()")
  check_count(nsim, "nsim")
  check_seed(seed)
  values <- with_private_seed(seed, replicate_responses(object, nsim, "nsim"))
  stats::setNames(as.data.frame(values), paste0("sim_", seq_len(nsim)))
}

# Matrix: a row for each of `rows`, and `size` columns, which was passed as `arg`.
replicate_responses <- function(fit, size, arg, rows = seq_along(fit$design$y)) {
  check_size(
    size * (24 * length(rows) + 400), "With {.arg {arg}} = {format_count(size)}, this",
    "Ask for fewer at a time."
  )
  kept <- length(fit$effects$draw)
  chosen <- sample.int(kept, size, replace = size > kept)
  chunks <- in_chunks(rows, min(chunk_size(fit), 5e6 / size))
  do.call(rbind, lapply(chunks, function(chunk) t(response_draws(fit, chunk, chosen))))
}
