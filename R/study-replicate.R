# One replicate of a study: a data set, the fits to it, and their scores.

# A data frame of scores for each of the design's models that is named in `models`.
run_replicate <- function(design, replicate, models, seed, level) {
  set <- generate_set(design, replicate, seed)
  lapply(stats::setNames(nm = models), function(name) {
    model <- design$models[[name]]
    outcome <- with_stream(c(seed, design$name, replicate, name), attempt({
      fit <- do.call(model$fit, c(list(quote(set)), model$arguments))
      list(scores = score_fit(fit, set, level), converged = has_converged(fit))
    }))
    data.frame(
      design = design$name, model = name, replicate = replicate,
      outcome$value$scores %||% blank_scores(set),
      status = fit_status(outcome$value$converged), message = outcome$message
    )
  })
}

fit_status <- function(converged) {
  if (is.null(converged)) "failed" else if (converged) "converged" else "unconverged"
}

# The `value` of `code`, or NULL if it fails, and as one `message` all that it said.
attempt <- function(code) {
  said <- character()
  note <- function(condition) {
    said <<- c(said, gsub("\\s+", " ", cli::ansi_strip(conditionMessage(condition))))
    NULL
  }
  muffle <- function(restart) {
    function(condition) {
      note(condition)
      tryInvokeRestart(restart)
    }
  }
  value <- tryCatch(
    withCallingHandlers(
      code,
      warning = muffle("muffleWarning"), message = muffle("muffleMessage")
    ),
    error = note
  )
  list(value = value, message = paste(trimws(unique(said)), collapse = " "))
}

has_converged <- function(fit) {
  if (inherits(fit, "glm")) {
    return(fit$converged)
  }
  judge_fit(fit)$converged && !identical(fit$field$adaptation$end, "cap")
}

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
  if (length(absent) > 0) stop_input("The fit has no coefficient {.val {absent}}.")
  if (!is.null(set[["fitted"]]) && length(stats::fitted(fit)) != length(set$fitted)) {
    stop_input("The fit does not have a fitted value for each row of the data.")
  }
  truth <- true_values(set)
  scores <- do.call(rbind, lapply(names(truth), function(term) {
    found <- if (term == fitted_term) {
      fitted_interval(fit, level)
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
fitted_interval <- function(fit, level) {
  if (inherits(fit, "glm")) {
    link <- stats::predict(fit, se.fit = TRUE)
    to_mean <- fit$family$linkinv
  } else {
    link <- list(
      fit = fit$pointwise$log_risk + fit$design$offset,
      se.fit = sqrt(fit$pointwise$log_risk_var)
    )
    inverse_link <- family_formulas(fit)$inverse_link
    to_mean <- function(values) inverse_link(values) * (fit$design$trials %||% 1)
  }
  half <- stats::qnorm(interval_tails(level)[2]) * link$se.fit
  list(
    estimate = unname(stats::fitted(fit)),
    lower = to_mean(link$fit - half), upper = to_mean(link$fit + half)
  )
}
