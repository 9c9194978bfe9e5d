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
#' @inheritParams area_risk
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
#'   field = field_clustered(groups = 3), area = "zone", seed = 1,
#'   chains = 2, warmup = 200, draws = 200) # Short, for an example.
#' head(class_probabilities(fit))
#' occupied_classes(fit)
#' @export
class_probabilities <- function(fit, map = NULL, own_names = !is.null(map)) {
  fit <- check_clustered(fit)
  in_form <- area_table_form(fit, map, own_names)
  shares <- class_shares(fit)
  in_form(data.frame(area = fit$graph$ids, class = max.col(shares, "first"), shares))
}

#' @rdname class_probabilities
#' @export
occupied_classes <- function(fit) {
  fit <- check_clustered(fit)
  occupied <- parameter_draws(fit, clustered_term(fit)$names[4])
  groups <- clustered_term(fit)$classes$groups
  data.frame(
    classes = seq_len(groups), probability = tabulate(occupied, groups) / length(occupied)
  )
}

is_clustered <- function(fit) {
  !is.null(fit$effects$classes)
}

check_clustered <- function(fit) {
  fit <- check_fit(fit)
  if (!is_clustered(fit)) stop_field(fit, "classes", "clustered", "field_clustered")
  fit
}

# A model has at most one.
clustered_term <- function(fit) {
  terms_with(fit, "classes")[[1]]
}

# Matrix: a row per area and a column per class.
class_shares <- function(fit) {
  labels <- unname(fit$effects$classes)
  groups <- clustered_term(fit)$classes$groups
  shares <- t(apply(labels, 2, tabulate, groups)) / nrow(labels)
  colnames(shares) <- paste0("class_", seq_len(groups))
  shares
}

class_priors <- function(term) {
  intercepts <- sprintf(
    "ordered normal(sd = %s) around the overall level", signif(term$classes$sd, 4)
  )
  priors <- c(format(prior_uniform(0, term$classes$max_delta)), intercepts)
  stats::setNames(priors, c(term$names[3], "class intercepts"))
}
