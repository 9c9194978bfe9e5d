#' Predict from a fit
#'
#' Predicts the fitted rows, or new ones: other covariate values, areas of the graph
#' that had no rows, and future periods. It uses the thinned draws for which the fit
#' stores the random effects.
#'
#' A very large model stores too few of those for reliable quantiles. Its intervals are
#' then normal on the scale of the link, as described in [area_risk()]. For new rows they
#' come from the stored draws alone, with a message.
#'
#' @section Future periods:
#' A spatial field gives an area the same effect in every period. Given each posterior
#' draw, [field_trend()], [field_interaction()], [field_st_ar1()] and [field_st_ar2()]
#' are drawn forward from their priors. A new group of `(1 | g)` gets an effect from the
#' groups' distribution, with a message. You are told of a forecast that reaches further
#' ahead than the length of the study, and of covariates far outside their fitted range.
#'
#' Under [field_st_robust()] the local and regional changes are drawn forward as
#' autoregressions about the lasting pattern, and the shared trend as a random walk, by
#' the rule below.
#'
#' The space-time BYM and adaptive fields are intrinsic, and do not define one forecast.
#' Each draw of theirs goes on as a random walk from the last period, so its spatial
#' pattern and boundaries persist. A step is the sum of a normal change that all areas
#' share and an independent one for each area. Their variances are the mean squares of
#' the same two parts of that draw's changes between the fitted periods.
#'
#' @section Terms that depend on the data:
#' A summary inside a term, such as the `mean(x)` of `I(x - mean(x))`, keeps the value
#' that it had in the fit. A term that cannot be worked out row by row, such as `rank(x)`
#' or `data$x`, is refused.
#'
#' @section Exposures:
#' A row takes the fit's `exposure` for its area and period. A column of `newdata` named
#' after an exposure's coefficient overrides it, and is needed where the fit has no
#' exposure. Under [exposure_within()] it moves the area's mean and keeps any spread of
#' its cells. Under [exposure_uncertain()] it is taken as known.
#'
#' @param object An `lcar_fit`, from [fit_car()].
#' @param newdata A data frame with the covariates, the offset's variables and the fit's
#'   `area` and `time` columns; or `NULL` for the fitted rows. If the fit had
#'   `area = NULL`, it has a row per area, in the graph's order.
#' @param type String: `"response"` (the expected response, a count for the binomial),
#'   `"risk"` (as in [area_risk()]; for counts it needs no offset), `"link"` (the
#'   linear predictor, with the offset) or `"zero"` (the probability of an excess zero,
#'   under [zero_inflated()]).
#' @param level Number between 0 and 1: the probability inside the intervals.
#' @param summary `TRUE` for a table, or `FALSE` for the draws.
#' @param interval String: `"credible"` for the expected value, or `"prediction"` for a
#'   new response, with its sampling noise.
#' @param trials Numeric vector of binomial trials, one for all rows of `newdata` or for
#'   each; or `NULL` to read them from its response.
#' @param seed Whole number, or `NULL` to draw from R's random stream. Giving a seed
#'   leaves that stream as it was.
#' @param re.form As in lme4: `NULL` to include every group effect of the formula; `NA`
#'   to set them all to zero, when `newdata` needs no column for them; or a formula of
#'   those to keep, such as `~ (1 | council)`. The `field` always stays.
#' @param ... Must be empty.
#' @return A data frame with a row per row predicted: `estimate` (the posterior mean),
#'   `sd`, `lower` and `upper`. With `summary = FALSE`, a matrix with a row per draw and
#'   a column per row predicted.
#' @examples
#' study <- subset(glasgow, year == 2011)
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa, study,
#'   glasgow_neighbours, area = "zone", method = "laplace", seed = 1)
#' predict(fit, transform(study[1:3, ], pm10 = 10), type = "risk")
#' predict(fit, study[1:3, ], interval = "prediction", seed = 1)
#' @importFrom stats predict
#' @export
predict.lcar_fit <- function(object, newdata = NULL, type = "response", level = 0.95,
                             summary = TRUE, interval = "credible", trials = NULL,
                             seed = NULL, re.form = NULL, ...) { # nolint: object_name.
  object <- check_method(object, "object", list(...), "predict()")
  check_choice(type, c("response", "risk", "link", "zero"), "type")
  if (type == "zero" && !has_zeros(object)) {
    stop_input('{.code type = "zero"} is for a fit with the family {.fn zero_inflated}.')
  }
  whole <- length(object$terms)
  object$terms <- kept_groups(object$terms, re.form)
  check_probability(level, "level")
  check_flag(summary, "summary")
  check_choice(interval, c("credible", "prediction"), "interval")
  check_seed(seed)
  if (interval == "prediction" && type != "response") {
    stop_input('A prediction {.arg interval} needs {.code type = "response"}.')
  }
  takes_trials <- !is.null(newdata) && family_record(object$family)$trials
  if (!is.null(trials) && !takes_trials) {
    stop_input("{.arg trials} is for a binomial fit with {.arg newdata}. Leave it out.")
  }
  with_private_seed(seed, {
    noisy <- interval == "prediction"
    as_fitted <- is.null(newdata) && length(object$terms) == whole && type != "zero"
    rows <- if (as_fitted && summary && !noisy) summarised_rows(object)
    if (!is.null(newdata)) object <- with_new_rows(object, newdata, type, trials)
    if (!summary) check_draws_size(object)
    result <- predict_rows(object, type, noisy, if (summary) level)
    if (length(rows) > 0) {
      result[rows, ] <- normal_summaries(row_normals(object, rows, type), level)
    }
    if (summary && length(rows) < nrow(result)) report_few_draws(object, noisy)
    result
  })
}

# The `terms`, less the group effects that `re.form` leaves out.
kept_groups <- function(terms, form) {
  if (is.null(form)) {
    return(terms)
  }
  ok <- identical(form, NA) || inherits(form, "formula") && length(form) == 2
  check_that(ok, form, "re.form", "NULL, NA, or a formula such as `~ (1 | g)`")
  calls <- vapply(terms, function(term) deparse1(term[["call"]]), "")
  is_group <- vapply(terms, function(term) is_group_call(term[["call"]]), NA)
  if (!identical(form, NA)) {
    wanted <- vapply(split_formula(update(form, y ~ .))$calls, deparse1, "")
    if (length(wanted) > 0) check_known(wanted, unique(calls[is_group]), "re.form")
    is_group <- is_group & !calls %in% wanted
  }
  terms[!is_group]
}

check_draws_size <- function(fit) {
  check_size(
    16 * length(fit$design$y) * length(fit$effects$draw),
    "With {.code summary = FALSE}, this",
    "Predict fewer rows of {.arg newdata} at a time."
  )
}

# The summaries at `level`, or the draws if it is NULL.
predict_rows <- function(fit, type, noisy, level, rows = seq_along(fit$design$y)) {
  expected <- switch(type,
    response = mean_draws, risk = risk_draws, link = link_draws, zero = zero_draws
  )
  parts <- lapply(row_chunks(fit, rows), function(chunk) {
    means <- unname(expected(fit, chunk))
    draws <- if (noisy) response_draws(fit, chunk) else means
    if (is.null(level)) {
      return(draws)
    }
    none <- if (type == "link") which(fit$design$offset[chunk] == -Inf)
    draws[, none] <- 0
    limits <- if (noisy) {
      response_intervals(draws, level)
    } else if (type == "response" && keeps_few_effects(fit)) {
      risks <- risk_draws(fit, chunk)
      baseline_counts(fit, chunk) * kept_intervals(fit, risks, level, fit$family$link)
    } else {
      link <- switch(type, risk = fit$family$link, zero = "logit", "identity")
      kept_intervals(fit, draws, level, link)
    }
    limits[none, ] <- -Inf
    cbind(estimate = colMeans(means), sd = column_sds(draws), limits)
  })
  do.call(if (is.null(level)) cbind else rbind, parts)
}

# Like column_intervals(), with limits that a count can take.
response_intervals <- function(draws, level) {
  limits <- apply(draws, 2, stats::quantile, interval_tails(level), type = 1)
  data.frame(lower = unname(limits[1, ]), upper = unname(limits[2, ]))
}
