#' Relative risks of the covariates
#'
#' The factor by which risk is multiplied when a covariate rises by an increment,
#' with the other columns of the model matrix held fixed.
#'
#' By default the increment is the standard deviation of the term's column in the
#' model matrix, as in Lee, Rushworth and Sahu (2014). Columns that code a factor,
#' or hold only zeros and ones, have an increment of 1. A transformed covariate,
#' such as `log(pm10)`, has its increment on the transformed scale. The
#' pollutant of [exposure_within()] has the SD of the areas' mean concentrations.
#'
#' A binomial fit gives odds ratios. A Gaussian fit has no ratios; use [confint()].
#'
#' One column of a spline or polynomial cannot rise while the others stay fixed, so
#' such columns are left out, with a message, unless `increment` names them. See
#' `plot(fit, "response")` for the whole curve.
#'
#' @param fit An `lcar_fit`, from [fit_car()].
#' @param increment Named numeric vector of increments in the covariates' own
#'   units, such as `c(pm10 = 5)`, or `NULL`. The names are those of [coef()].
#'   Terms not named keep their default. A negative increment is a reduction.
#' @param level Number between 0 and 1: the probability inside the interval.
#' @return A data frame with a row per coefficient other than the intercept:
#'   `term`, `increment`, `estimate` (the posterior mean of the relative risk),
#'   and `lower` and `upper` (its equal-tailed credible interval). For a binomial fit
#'   a last column, `measure`, says `"odds ratio"`.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' relative_risk(fit)
#' relative_risk(fit, increment = c(pm10 = 5), level = 0.9)
#' @export
relative_risk <- function(fit, increment = NULL, level = 0.95) {
  check_fit(fit)
  check_probability(level, "level")
  if (fit$family$link == "identity") {
    stop_input(c(
      "A Gaussian fit has no relative risks: its coefficients are differences in means.",
      i = "Use {.fn coef} and {.fn confint}."
    ))
  }
  increments <- default_increments(fit$design)
  if (!is.null(increment)) check_increment(increment, names(increments))
  increments <- choose_increments(increments, increment, curved_columns(fit$design))
  risks <- effect_table(fit, increments, level)
  if (fit$family$link == "logit") risks$measure <- rep("odds ratio", nrow(risks))
  risks
}

effect_table <- function(fit, increments, level) {
  terms <- as.character(names(increments))
  beta <- parameter_draws(fit, terms)
  risk <- as_effect(beta * rep(increments, each = nrow(beta)), fit$family$link)
  data.frame(term = terms, increment = unname(increments), column_estimates(risk, level))
}

# The `defaults`, changed by the user's `increment`, less `curved` columns it leaves out.
choose_increments <- function(defaults, increment, curved) {
  defaults[names(increment)] <- increment
  dropped <- setdiff(curved, names(increment))
  if (length(curved) > 0) {
    inform_user(c(
      "Columns of a spline or polynomial are not risks by themselves:
       {enumerate(curved)}.",
      i = if (length(dropped) > 0) "Those not named in {.arg increment} are left out.",
      i = 'See the whole curve with {.code plot(fit, "response")}.'
    ))
  }
  defaults[!names(defaults) %in% dropped]
}

# For each variable that has several numeric main-effect columns, their names.
curves <- function(design) {
  labels <- attr(design$terms, "term.labels")
  term <- attr(design$x, "assign")
  main <- term %in% which(attr(design$terms, "order") == 1) & !is_factor_column(design)
  uses <- lapply(labels[term[main]], function(label) all.vars(str2lang(label)))
  names <- rep(as.character(colnames(design$x))[main], lengths(uses))
  alone <- unlist(uses[lengths(uses) == 1])
  columns <- split(names, as.character(unlist(uses)))
  in_basis <- colnames(design$x)[term %in% term[duplicated(term)]]
  is_curve <- vapply(names(columns), function(name) {
    sum(alone == name) > 1 || any(columns[[name]] %in% in_basis)
  }, NA)
  columns[is_curve]
}

curved_columns <- function(design) {
  unique(unlist(curves(design), use.names = FALSE))
}

# Named vector: an increment for each column of the model matrix but the intercept.
default_increments <- function(design) {
  x <- design$x
  increments <- stats::setNames(column_sds(x), colnames(x))
  indicator <- colSums(x != 0 & x != 1) == 0
  increments[indicator | is_factor_column(design)] <- 1
  increments[names(increments) != "(Intercept)"]
}

# Whether each column of the model matrix comes from factors alone. Sum and
# polynomial contrasts cannot be recognised from their values.
is_factor_column <- function(design) {
  uses <- attr(design$terms, "factors")
  if (length(uses) == 0) {
    return(logical(ncol(design$x)))
  }
  is_factor <- gsub("^`|`$", "", rownames(uses)) %in% names(design$contrasts)
  factor_terms <- which(colSums(uses[!is_factor, , drop = FALSE]) == 0)
  seq_len(ncol(design$x)) %in% which(attr(design$x, "assign") %in% factor_terms)
}

check_increment <- function(increment, terms) {
  check_that(
    is.numeric(increment) && rlang::is_named(increment), increment, "increment",
    "a named numeric vector, such as `c(pm10 = 5)`"
  )
  if (length(terms) == 0) {
    stop_input("{.arg increment} must be NULL, because the model has no covariates.")
  }
  check_known(names(increment), terms, "increment")
  repeated <- unique(names(increment)[duplicated(names(increment))])
  if (length(repeated) > 0) {
    stop_input("{.arg increment} repeats {.val {repeated}}. Name each term once.")
  }
  unusable <- names(increment)[!is.finite(increment) | increment == 0]
  if (length(unusable) > 0) {
    stop_input("{.arg increment} must be finite and not zero for {.val {unusable}}.")
  }
}
