#' Classes of a clustered field
#'
#' Under [field_clustered()] each area belongs to one of several classes, numbered
#' from the lowest intercept to the highest.
#'
#' When the data need fewer classes than there are, the same grouping can take
#' different numbers in different draws: two groups may be classes 2 and 3, or 3
#' and 4. That spreads an area's probabilities. `occupied_classes()` and
#' [boundaries()] do not depend on the numbering.
#'
#' @param fit An `lcar_fit` from [fit_car()], with [field_clustered()].
#' @return `class_probabilities()` gives a data frame with a row per area, in the
#'   graph's order: `area` (its identifier), `class` (the most probable, and the
#'   lowest in a tie), and the posterior probabilities `class_1`, `class_2` and so
#'   on. They use the thinned draws for which the fit stores the random effects.
#'
#'   `occupied_classes()` gives a data frame with a row for each possible number of
#'   `classes` in use, and its posterior `probability`.
#' @seealso [plot.lcar_fit()], to map the classes.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   field = field_clustered(groups = 3), area = "zone", draws = 500, seed = 1)
#' head(class_probabilities(fit))
#' occupied_classes(fit)
#' @export
class_probabilities <- function(fit) {
  check_clustered(fit)
  shares <- class_shares(fit)
  data.frame(area = fit$graph$ids, class = max.col(shares, "first"), shares)
}

#' @rdname class_probabilities
#' @export
occupied_classes <- function(fit) {
  check_clustered(fit)
  occupied <- parameter_draws(fit, "occupied")
  groups <- fit$field$classes$groups
  data.frame(
    classes = seq_len(groups), probability = tabulate(occupied, groups) / length(occupied)
  )
}

is_clustered <- function(fit) {
  !is.null(fit$effects$classes)
}

check_clustered <- function(fit) {
  check_fit(fit)
  if (!is_clustered(fit)) {
    stop_input(c(
      "This fit has no classes: its field is not clustered.",
      i = "Its field is: {fit$field$label}.",
      i = "Refit with {.fn field_clustered}."
    ))
  }
}

# Matrix: a row per area and a column per class.
class_shares <- function(fit) {
  labels <- unname(fit$effects$classes)
  groups <- fit$field$classes$groups
  shares <- t(apply(labels, 2, tabulate, groups)) / nrow(labels)
  colnames(shares) <- paste0("class_", seq_len(groups))
  shares
}

# For each edge in the graph's order, the share of draws in which its ends differ.
class_differences <- function(fit) {
  labels <- fit$effects$classes
  vapply(seq_along(fit$graph$from), function(edge) {
    mean(labels[, fit$graph$from[edge]] != labels[, fit$graph$to[edge]])
  }, numeric(1))
}

class_priors <- function(classes) {
  c(
    delta = format(prior_uniform(0, classes$max_delta)),
    "class intercepts" = sprintf(
      "ordered normal(sd = %s) around the overall level", signif(classes$sd, 4)
    )
  )
}
