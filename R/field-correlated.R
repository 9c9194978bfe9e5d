#' Several diseases or groups in one fit
#'
#' Gives each level of the column `over` its own copy of a field, with an unknown
#' covariance between the copies. A rare disease then borrows strength from a common one,
#' and an outcome that is missing in an area is predicted from the others.
#'
#' The data are long, with a row for each area, outcome and any period. Put `over` in the
#' formula to give each outcome its own coefficients, as in `disease * (pm10 + jsa)`.
#' Terms outside the interaction are shared, and so is any plain field that you add. A
#' negative binomial or Gaussian family has a dispersion for each outcome, such as
#' `theta[a]`.
#'
#' The effects have precision \eqn{\Sigma^{-1} \otimes R}, where \eqn{R} is that of
#' `field` at a variance of 1. So the copies share `rho` and `gamma`. The draws hold the
#' diagonal of \eqn{\Sigma} as `tau2[a]`, and its correlations as `cor[a,b]`. Its prior is
#' that of Huang and Wand (2013): each SD is half-t, and with 2 degrees of freedom each
#' correlation is uniform. For a Gaussian response, the default priors of each outcome's
#' two variances follow that outcome's own units. It is fitted by MCMC.
#'
#' @section Results:
#' [area_risk()], [area_effects()], [attributable_cases()], [moran_test()] and the maps
#' are by outcome, and new data for `predict()` need the `over` column. `relative_risk(by
#' =)` gives each outcome's risks. With `versus`, it gives their ratios to those of one
#' outcome, such as a negative control: a disease that the pollutant cannot cause.
#'
#' @section How far an effect's interval can be trusted:
#' We have not simulated this field. It smooths as `field` does, so for a smooth exposure
#' expect its interval to be too narrow, as that field's is. See [placebo_check()] for a
#' test on your own data.
#' @param field An `lcar_field`: [field_leroux()], [field_iar()], [field_iid()],
#'   [field_st_ar1()] or [field_st_ar2()], without a `variance` or `by`; or a sum of
#'   those, each of which gets its own covariance.
#' @param over A string, the name of the column of outcomes. It may have up to 30 levels.
#' @param variance The result of [prior_half_t()], for each outcome's SD.
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @references Huang, A. and Wand, M. P. (2013). Simple marginally noninformative prior
#'   distributions for covariance matrices. *Bayesian Analysis* 8, 439-452.
#' @examples
#' # Two years stand in for two diseases.
#' long <- transform(subset(glasgow, year >= 2010), year = factor(year))
#' fit <- fit_car(observed ~ offset(log(expected)) + year * pm10 + jsa, long,
#'   glasgow_neighbours, field_correlated(field_leroux(), "year"),
#'   area = "zone", seed = 1)
#' summary(fit)$hyperparameters
#' relative_risk(fit, c(pm10 = 5), by = "year", versus = "2010")
#' @export
field_correlated <- function(field, over, variance = prior_half_t(2, 1)) {
  check_supplied(missing(field), "field", "a field, such as `field_leroux()`")
  check_supplied(missing(over), "over", "the name of the column of outcomes")
  check_that(is_string(check_quoted(over, "over")), over, "over", "one column name")
  check_that(is_prior(variance, "half_t"), variance, "variance", "`prior_half_t()`")
  priors <- variance_priors(missing(variance), variance)
  map_parts(as_field(field), function(part) {
    if (!is.null(part[["by"]]) || !all(vapply(part$priors, is_default, NA))) {
      stop_input(c(
        "The {.arg field} inside {.fn field_correlated} cannot have a {.arg variance} or
         {.arg by}.",
        i = "Give the prior of its SDs as the {.arg variance} of {.fn field_correlated}."
      ))
    }
    new_field(
      "correlated", paste0(part$label, ", correlated over ", over), priors,
      domains = part$domains, copied = part, outcome = over,
      needs_mcmc = "its covariance has too many parameters"
    )
  })
}

#' @export
field_terms.lcar_field_correlated <- function(field, frame) { # nolint
  terms <- field_terms(field$copied, frame)
  if (length(terms) != 1 || !isTRUE(terms[[1]][["copyable"]])) {
    stop_input(c(
      "{.fn field_correlated} cannot wrap this {.arg field}: {field$copied$label}.",
      i = "It takes Leroux, intrinsic, independent and autoregressive fields. For BYM,
           give it {.code field_iar() + field_iid()}."
    ))
  }
  term <- terms[[1]]
  copies <- outcome_levels(frame, field$outcome)
  labels <- distinct_labels(copies)
  pairs <- outer(labels, labels, sprintf, fmt = "cor[%s,%s]")
  term$names <- c(sprintf("tau2[%s]", labels), term$names[-1], pairs[upper.tri(pairs)])
  term$settings <- c(term$settings, list(
    copies = length(copies), width = length(frame$graph$ids)
  ))
  term$spreads <- outcome_spreads(frame, match(frame$data[[field$outcome]], copies))
  if (is_default(field$priors$tau2)) term$settings$scales <- term$spreads
  term[c("variance", "size", "copies", "copyable", "index")] <- list(
    field$priors$tau2, term$size * length(copies), copies, FALSE,
    stats::setNames(list(as.name(field$outcome)), field$outcome)
  )
  list(structure(term, class = c("lcar_term_correlated", class(term))))
}

outcome_levels <- function(frame, over) {
  values <- frame$data[[over]]
  check_that(is.atomic(values) && NCOL(values) == 1, values, over, "one column of labels")
  check_complete(area_ids(values), over, "data")
  levels <- sort(unique(unname(values)), method = "radix")
  if (is.factor(levels)) levels <- droplevels(levels)
  if (length(levels) < 2 || length(levels) > 30 || over %in% frame$area) {
    stop_input(c(
      "{.arg over} is {.val {over}}, which has {count_of(length(levels), 'level')} in
       {.arg data}: {enumerate(quote_ids(area_ids(levels)))}.",
      i = "Name a column of 2 to 30 outcomes, in data with a row for each area and
           outcome. For one outcome, use the field by itself."
    ))
  }
  levels
}

# The nodes run through the areas, then the outcomes, and then the periods.
#' @export
term_nodes.lcar_term_correlated <- function(term, fit, rows) { # nolint
  over <- names(term$index)
  outcome <- match(area_ids(rows$index[[over]]), area_ids(term$copies))
  refuse_rows(
    is.na(outcome), over, rows$where, "is not one of the fitted outcomes",
    paste0("Use one of: ", enumerate(area_ids(term$copies), 12), ".")
  )
  period <- if (term$domain == "cell") rows$period else 1L
  run <- (period - 1L) * length(term$copies) + outcome
  list(node = (run - 1L) * length(fit$graph$ids) + rows$area)
}

copy_count <- function(term) {
  max(length(term[["copies"]]), 1L)
}

# Which copy each of a term's nodes is in.
node_copies <- function(term, frame, node = seq_len(term$size)) {
  (node - 1L) %/% length(frame$graph$ids) %% copy_count(term) + 1L
}

check_outcomes <- function(model) {
  columns <- names(gather_variables(terms_with(model, "copies"), "index"))
  if (length(columns) > 1) {
    stop_input(c(
      "The correlated fields are over different columns: {.field {columns}}.",
      i = "Give them one {.arg over}, such as a column made with {.fn interaction}."
    ))
  }
}
