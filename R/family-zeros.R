#' Counts with excess zeros
#'
#' With probability \eqn{\omega} a count is an excess zero, as when an area does not
#' report, and otherwise it comes from `family`. The log-odds of \eqn{\omega} have their
#' own regression, with no random effects. Its coefficients are in the draws as
#' `zero_(Intercept)` and so on. It is fitted by MCMC, and works with [censored()] counts.
#'
#' Many zeros are not a reason by themselves, since small expected counts give those.
#' Compare the plain family's zeros with the data's in [predictive_check()] first.
#'
#' @section Results:
#' Fitted values, risks, predictions, residuals, criteria, simulations and attributable
#' cases are of the whole count, whose mean is \eqn{1 - \omega} times the family's. A
#' scenario changes both parts. The coefficients, [relative_risk()], [exposure_response()]
#' and `predict(type = "link")` describe the family's part alone, and
#' `predict(type = "zero")` gives \eqn{\omega}.
#'
#' @param family [poisson()] or [negative_binomial()], or the name of either.
#' @param formula A formula with no left side, of columns of the data.
#' @param prior The result of [prior_normal()], for that formula's coefficients. With
#'   `NULL`, the log-odds at the covariates' means, and the change in them for one SD of
#'   each covariate, are normal with mean 0 and SD 3. Unlike a flat prior, that keeps them
#'   finite when there are no excess zeros.
#' @return An object of class `family`, for [fit_car()].
#' @examples
#' study <- subset(glasgow, year == 2011)
#' study$observed[seq(5, 271, by = 9)] <- 0 # Simulated gaps in reporting.
#' fit_car(observed ~ offset(log(expected)) + pm10 + jsa, study, glasgow_neighbours,
#'   family = zero_inflated(poisson(), ~jsa), area = "zone", seed = 1
#' )
#' @export
zero_inflated <- function(family = poisson(), formula = ~1, prior = NULL) {
  known <- as_family(family)
  ok <- family_record(known)$takes_zeros && is.null(known[["zero"]])
  check_that(ok, known$name, "family", "the Poisson or the negative binomial")
  ok <- inherits(formula, "formula") && length(formula) == 2
  check_that(ok, formula, "formula", "a formula with no left side, such as `~ urban`")
  if (any(c("|", "||", "s", "t2", "te", "offset") %in% called_names(formula)) ||
    "." %in% all.vars(formula)) {
    stop_input(c(
      "The {.arg formula} of {.fn zero_inflated} cannot have group effects, smooths, an
       offset or a dot.",
      i = "Name its covariates. For a curve, use {.fn splines::ns}."
    ))
  }
  ok <- is.null(prior) || is_prior(prior, "normal")
  check_that(ok, prior, "prior", "NULL or `prior_normal()`")
  zero <- list(
    formula = formula, prior = prior,
    needs_mcmc = "excess zeros can give it several modes"
  )
  family_object(known$name, zero = zero)
}

called_names <- function(part) {
  if (is.call(part)) c(call_head(part), unlist(lapply(as.list(part)[-1], called_names)))
}

has_zeros <- function(fit) {
  !is.null(fit$family[["zero"]])
}

zero_names <- function(fit) {
  if (has_zeros(fit)) paste0("zero_", colnames(fit$design$excess$x))
}

# The fit's `family`, as fit_car() takes it.
stored_family <- function(fit) {
  zero <- fit$family[["zero"]]
  if (is.null(zero)) {
    fit$family$name
  } else {
    zero_inflated(fit$family$name, zero$formula, zero$prior)
  }
}

# `frame` with the design of its zero part, if it has one.
add_zero_part <- function(frame, data) {
  if (has_zeros(frame)) {
    formula <- frame$family$zero$formula
    environment(formula) <- formula_environment(formula, data)
    frame$family$zero$formula <- formula
    frame$design$excess <- covariate_design(evaluate_terms(formula, data, "data"), data)
  }
  frame
}

zero_covariates <- function(fit) {
  intersect(all.vars(fit$family[["zero"]]$formula), names(fit$data))
}

# The zero part's design for the rows of `data`.
zero_design <- function(fit, data, where, same_rows) {
  design <- fit$design[["excess"]]
  if (!is.null(design)) {
    part <- list(data = fit$data, design = design)
    values <- variables_in(part, linear_variables(part), data, where, same_rows)
    rows <- list(values = values, area = seq_len(nrow(data)), where = where)
    replace(design, "x", list(linear_design(part, rows)))
  }
}

# The probability of an excess zero: a row per kept draw and a column for each of `rows`.
zero_draws <- function(fit, rows) {
  if (!has_zeros(fit)) {
    return(0)
  }
  x <- fit$design$excess$x[rows, , drop = FALSE]
  unname(stats::plogis(tcrossprod(kept_coefficients(fit, zero_names(fit)), x)))
}

mean_zero <- function(fit, rows = seq_along(fit$design$y)) {
  if (!has_zeros(fit)) {
    return(0)
  }
  as.double(unlist(lapply(row_chunks(fit, rows), \(own) colMeans(zero_draws(fit, own)))))
}

# The prior's mean and precision, as the core reads them.
zero_prior_spec <- function(frame, rows) {
  if (!has_zeros(frame)) {
    return(NULL)
  }
  x <- frame$design$excess$x[rows, , drop = FALSE]
  given <- frame$family$zero$prior
  if (!is.null(given)) {
    prior <- coefficient_prior(given, colnames(x), "prior")
    return(list(zero_mean = prior$mean, zero_precision = diag(prior$sd^-2, ncol(x))))
  }
  standard <- sqrt(colMeans(centre_columns(x)^2)) * (diag(ncol(x)) + centring_shift(x))
  list(zero_mean = numeric(ncol(x)), zero_precision = crossprod(standard / 3))
}

zero_prior_description <- function(fit) {
  prior <- fit$family[["zero"]]$prior
  default <- if (has_zeros(fit)) "normal(mean = 0, sd = 3), standardised"
  if (is.null(prior)) default else format(prior)
}

check_zero_part <- function(model) {
  if (!has_zeros(model)) {
    return(invisible())
  }
  rows <- which(!is.na(model$design$y))
  x <- model$design$excess$x[rows, , drop = FALSE]
  decomposition <- qr(cpp_fewer_rows(centre_columns(x), 0))
  aliased <- colnames(x)[decomposition$pivot[seq_len(ncol(x)) > decomposition$rank]]
  upper <- (model$design$upper %||% model$design$y)[rows]
  cause <- if (ncol(x) == 0) {
    "its formula has no coefficient"
  } else if (length(aliased) > 0) {
    "{enumerate(aliased)} cannot be told from its other terms"
  } else if (ncol(x) >= length(rows)) {
    "it has a coefficient for every row"
  } else if (!any(model$design$y[rows] == 0)) {
    "no count in {.arg data} is zero"
  } else if (all(upper <= 1)) {
    "no count in {.arg data} is above 1, so excess zeros look just like a lower risk"
  }
  if (!is.null(cause)) {
    stop_input(c(
      paste0("The zero part of {.arg family} is not identified: ", cause, "."),
      i = "Simplify the {.arg formula} of {.fn zero_inflated}, or use the plain family."
    ))
  }
  if (length(adaptive_terms(model)) > 0) {
    stop_input(c(
      "An adaptive {.arg field} finds its graph by Laplace fits, which cannot have excess
       zeros.",
      i = "For boundaries, use {.fn field_robust} or {.fn field_dissimilarity}."
    ))
  }
}

report_zero_part <- function(fit) {
  shared <- intersect(zero_covariates(fit), covariate_names(fit))
  if (length(shared) > 0) {
    inform_user(c(
      "These risks leave out the effect of {.field {shared}} on the excess zeros.",
      i = "{.fn attributable_cases} and {.fn predict} include it."
    ))
  }
}
