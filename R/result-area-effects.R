#' Random effect of each area
#'
#' The part of the log risk that the covariates leave unexplained. Areas and periods
#' without rows in the data are included, and their effects are predicted from their
#' neighbours'.
#'
#' By default this is the sum of the terms that give each area, or each area in each
#' period, one value: the fields, and effects of groups that hold whole areas. Smooths and
#' varying slopes belong to their covariates, and are not in it. Any other term that is
#' left out is named in a message.
#'
#' A field with a numeric `by` gives each area's departure from that covariate's
#' coefficient. For the area's whole effect, see the `by` of [relative_risk()].
#'
#' The summaries use the thinned draws for which the fit stores the random effects.
#'
#' @param fit An `lcar_fit` from [fit_car()], with random effects.
#' @param level Number between 0 and 1: the probability inside the interval.
#' @param term Character vector of terms to add up, or `NULL` for the default sum. Each
#'   has the name that follows `tau2_` in its variance: `"leroux"`, `"trend"`,
#'   `"leroux:pm10"`, or `"council"` for `(1 | council)`.
#' @inheritParams area_risk
#' @return A data frame with a row per area, in the graph's order, and for each
#'   period in turn if the effects vary in time: `area` (its identifier), `time`
#'   (only for such effects), `estimate` and `sd` (the posterior mean and standard
#'   deviation), and `lower` and `upper` (the equal-tailed credible interval). A trend
#'   alone has no `area`, and a term over another column has that column instead.
#' @seealso [area_risk()], which includes the covariates, and [as_draws.lcar_fit()].
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa, glasgow,
#'   glasgow_neighbours, field_leroux() + field_trend(),
#'   area = "zone", time = "year", method = "laplace", seed = 1)
#' head(area_effects(fit))
#' area_effects(fit, term = "trend")
#' @export
area_effects <- function(fit, level = 0.95, term = NULL, map = NULL,
                         own_names = !is.null(map)) {
  fit <- check_fit(fit)
  in_form <- area_table_form(fit, map, own_names)
  check_probability(level, "level")
  if (length(fit$terms) == 0) {
    stop_input(c(
      "This fit has no random effects.",
      i = "Refit with a {.arg field} such as {.fn field_leroux}."
    ))
  }
  table <- if (is.null(term)) whole_effects(fit) else chosen_effects(fit, term)
  report_few_draws(fit)
  summaries <- lapply(row_chunks(fit, seq_len(nrow(table$labels))), function(rows) {
    phi <- table_draws(fit, table, rows)
    cbind(estimate = colMeans(phi), sd = column_sds(phi), kept_intervals(fit, phi, level))
  })
  in_form(with_labels(do.call(rbind, summaries), table$labels, first = TRUE))
}

whole_effects <- function(fit) {
  table <- cell_table(fit, Filter(is_intercept, fit$terms))
  others <- fit$terms[setdiff(names(fit$terms), names(table$designs))]
  left <- unique(term_field(Filter(is_intercept, others), "effect"))
  if (length(table$designs) == 0) {
    others <- Filter(Negate(reads_only_covariates), others)
    if (length(unique(term_field(others, "effect"))) == 1) {
      return(chosen_effects(fit, others[[1]]$effect))
    }
    stop_input(c(
      "No term of this fit gives each area one effect.",
      i = if (length(others) > 0) "Choose a {.arg term}: {enumerate(names(others))}.",
      i = if (length(others) == 0) "For a smooth, use {.fn exposure_response}."
    ))
  }
  if (length(left) > 0) {
    inform_user(c(
      "The sum leaves out {.field {left}}, which {?has/have} no one value in every area.",
      i = "Use {.arg term} to see {cli::qty(left)}{?it/them}."
    ))
  }
  table
}

chosen_effects <- function(fit, term) {
  terms <- choose_terms(fit$terms, term)
  if (any(vapply(terms, reads_only_covariates, NA))) {
    stop_input(c(
      "{.arg term} cannot be a smooth, which has no effect for each area.",
      i = "Use {.fn exposure_response}."
    ))
  }
  if (length(terms) == 1) {
    return(node_table(fit, terms[[1]]))
  }
  table <- cell_table(fit, Filter(is_intercept, terms))
  if (length(table$designs) < length(terms)) {
    stop_input(c(
      "The terms in {.arg term} do not add up to one effect for each area.",
      i = "Ask for one at a time: {enumerate(names(terms))}."
    ))
  }
  table
}
