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
#' @param fit An `lcar_fit`, from [fit_car()].
#' @param increment Named numeric vector of increments in the covariates' own
#'   units, such as `c(pm10 = 5)`, or `NULL`. The names are those of [coef()].
#'   Terms not named keep their default. A negative increment is a reduction.
#' @param level Number between 0 and 1: the probability inside the interval.
#' @return A data frame with a row per coefficient other than the intercept:
#'   `term`, `increment`, `estimate` (the posterior mean of the relative risk),
#'   and `lower` and `upper` (its equal-tailed credible interval).
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' relative_risk(fit)
#' relative_risk(fit, increment = c(pm10 = 5), level = 0.9)
#' @export
relative_risk <- function(fit, increment = NULL, level = 0.95) {
  check_fit(fit)
  check_probability(level, "level")
  increments <- default_increments(fit$design)
  if (!is.null(increment)) {
    check_increment(increment, names(increments))
    increments[names(increment)] <- increment
  }
  terms <- as.character(names(increments))
  beta <- parameter_draws(fit, terms)
  risk <- exp(beta * rep(increments, each = nrow(beta)))
  data.frame(term = terms, increment = unname(increments), column_estimates(risk, level))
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
