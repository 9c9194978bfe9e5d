# One replicate of a study: a data set, and the fits to it.

# A data frame of scores for each of the design's models that is named in `models`.
run_replicate <- function(design, replicate, models, seed, level) {
  set <- generate_set(design, replicate, seed)
  lapply(stats::setNames(nm = models), function(name) {
    model <- design$models[[name]]
    if (identical(model$fit, fit_set) && is.null(model$arguments[["check"]])) {
      model$arguments$check <- FALSE
    }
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

# The `value` of `code`, or NULL and the `error` if it fails; and as one `message` all
# that it said.
attempt <- function(code) {
  said <- character()
  error <- NULL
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
    error = function(condition) {
      note(condition)
      error <<- trimws(said[length(said)])
      NULL
    }
  )
  list(
    value = value, error = error, message = paste(trimws(unique(said)), collapse = " ")
  )
}

has_converged <- function(fit) {
  if (inherits(fit, "glm")) {
    return(fit$converged)
  }
  judge_fit(fit)$converged && !identical(fit$field$adaptation$end, "cap")
}
