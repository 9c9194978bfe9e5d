# The scores of one fit against the truth.

fitted_term <- "(fitted)"

# The true values, as a list by term.
true_values <- function(set) {
  values <- as.list(set$truth)
  values[[fitted_term]] <- set[["fitted"]]
  values
}

score_fit <- function(fit, set, level) {
  ok <- inherits(fit, c("lcar_fit", "glm"))
  if (!ok) stop_input("The model returned {describe(fit)}, not an lcar_fit or a glm.")
  absent <- setdiff(names(set$truth), names(stats::coef(fit)))
  if (length(absent) > 0) {
    stop_input(c(
      "The fit has no coefficient {.val {absent}}, only
       {enumerate(names(stats::coef(fit)))}.",
      i = "Correct the names in {.field truth}, or add the term or exposure to the model."
    ))
  }
  if (!is.null(set[["fitted"]]) && length(stats::fitted(fit)) != length(set$fitted)) {
    stop_input("The fit does not have a fitted value for each row of the data.")
  }
  truth <- true_values(set)
  scores <- do.call(rbind, lapply(names(truth), function(term) {
    found <- if (term == fitted_term) {
      fitted_interval(fit, set$data, level)
    } else {
      coefficient_interval(fit, term, level)
    }
    score_term(term, truth[[term]], found)
  }))
  if (anyNA(scores[names(scores) != "ess"])) stop_input("An estimate is missing.")
  scores
}

blank_scores <- function(set) {
  truth <- true_values(set)
  blank <- list(estimate = NA_real_, lower = NA_real_, upper = NA_real_)
  do.call(rbind, unname(Map(score_term, names(truth), truth, list(blank))))
}

# For the fitted values, each score is a mean over the rows.
score_term <- function(term, truth, found) {
  data.frame(
    term = term, truth = mean(truth), estimate = mean(found$estimate),
    lower = mean(found$lower), upper = mean(found$upper),
    squared_error = mean((found$estimate - truth)^2),
    covered = mean(found$lower <= truth & truth <= found$upper),
    ess = found$ess %||% NA_real_
  )
}

coefficient_interval <- function(fit, term, level) {
  if (inherits(fit, "glm")) {
    limits <- stats::confint.default(fit, term, level)
    estimate <- stats::coef(fit)[[term]]
    return(list(estimate = estimate, lower = limits[1], upper = limits[2]))
  }
  found <- as.list(column_estimates(parameter_draws(fit, term), level))
  if (!is_laplace(fit)) {
    chains <- matrix(fit$draws[, , term], nrow(fit$draws))
    found$ess <- suppressWarnings(posterior::ess_bulk(chains))
  }
  found
}

# The intervals are normal on the scale of the link.
fitted_interval <- function(fit, data, level) {
  estimate <- unname(stats::fitted(fit))
  if (inherits(fit, "glm")) {
    link <- stats::predict(fit, if (anyNA(estimate)) data, se.fit = TRUE)
    to_mean <- fit$family$linkinv
    estimate <- ifelse(is.na(estimate), to_mean(link$fit), estimate)
  } else {
    link <- link_moments(fit)
    inverse_link <- family_record(fit$family)$inverse_link
    to_mean <- function(values) inverse_link(values) * (fit$design$trials %||% 1)
  }
  half <- stats::qnorm(interval_tails(level)[2]) * link$se.fit
  list(
    estimate = estimate,
    lower = to_mean(link$fit - half), upper = to_mean(link$fit + half)
  )
}

# As from predict.glm(). Rows with no response have only the kept draws.
link_moments <- function(fit) {
  mean <- fit$pointwise$log_risk
  variance <- fit$pointwise$log_risk_var
  unseen <- which(is.na(mean))
  if (length(unseen) > 0) {
    draws <- log_risk_draws(fit, unseen)
    mean[unseen] <- colMeans(draws)
    variance[unseen] <- apply(draws, 2, stats::var)
  }
  list(fit = mean + fit$design$offset, se.fit = sqrt(variance))
}
