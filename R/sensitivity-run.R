# Fitting the alternatives of a sensitivity analysis, and keeping their results.
#
# A model's result has its `rows` of the table, a fingerprint of its `responses`, and its
# `fit` if that was asked for. A directory holds each in model-<key>.rds, where the key is
# a hash of all that decides it.

# `plans` are attempts at plan_refit(), named by their models.
run_alternatives <- function(plans, asked, directory, cores, progress) {
  paths <- lapply(plans, function(plan) {
    if (!is.null(directory) && !is.null(plan$value)) {
      file.path(directory, sprintf("model-%s.rds", model_key(plan$value, asked)))
    }
  })
  results <- Map(function(plan, path) {
    if (is.null(plan$value)) {
      return(list(rows = empty_rows(asked, plan$error)))
    }
    saved <- if (!is.null(path)) read_whole(path)
    is_whole <- is.list(saved) && is.data.frame(saved$rows)
    if (is_whole && (!asked$keep || !is.null(saved$fit))) saved
  }, plans, paths)
  left <- which(vapply(results, is.null, NA))
  jobs <- lapply(left, function(k) {
    arguments <- list(plans[[k]]$value, asked, if (has_workers()) 1 else cores)
    list(
      work = run_alternative, arguments = arguments,
      needs = if (has_workers()) user_globals(plans[[k]]$value$arguments),
      label = paste("model", quote_ids(names(plans)[k]))
    )
  })
  bar <- new_progress(progress)
  on.exit(bar$finish())
  bar$start("Models", length(jobs))
  done <- 0
  run_jobs(jobs, function(job, result) {
    k <- left[[job]]
    result$rows$notes <- trimws(paste(plans[[k]]$message, result$rows$notes))
    results[[k]] <<- result
    if (!is.null(paths[[k]]) && !is.null(result$responses)) save_whole(result, paths[[k]])
    bar$update(done <<- done + 1)
  })
  unname(results)
}

# The checks come last, once the refit has its areas' positions.
run_alternative <- function(plan, asked, cores) {
  plan$arguments[c("check", "progress", "cores")] <- list(FALSE, FALSE, cores)
  before <- options(mc.cores = cores)
  on.exit(options(before))
  run_model_rows(function() run_refit(plan), asked)
}

# `make()` gives the fit.
run_model_rows <- function(make, asked) {
  outcome <- attempt({
    fit <- make()
    fit$checks <- fit[["checks"]] %||% run_checks(fit, getOption("mc.cores", 2))
    list(
      rows = model_effects(fit, asked), responses = fingerprint(sorted_responses(fit)),
      fit = if (asked$keep) fit
    )
  })
  result <- outcome$value %||% list(rows = empty_rows(asked, outcome$error))
  if (!is.null(outcome$value)) result$rows$notes <- outcome$message
  result
}

model_effects <- function(fit, asked) {
  rises <- asked_rises(fit, asked$increment)
  named <- names(asked$increment)
  joined <- if (asked$together && all(named %in% showable(rises))) named
  effects <- effect_table(fit, rises, asked$level, joined = joined)
  if (nrow(effects) == 0) {
    reason <- sprintf("The model has no effect of %s.", enumerate(names(asked$increment)))
    return(empty_rows(asked, reason))
  }
  report_zero_part(fit)
  report_negative_lags(fit)
  checks <- fit_checks(fit)
  values <- e_values(as_risk_ratios(fit, effects[c("estimate", "lower", "upper")]))
  data.frame(
    effects, e_value = values$estimate, e_value_interval = values$interval,
    checks = if (all(checks$passed)) "passed" else "failed",
    lpml = if (is_adaptive(fit)) NA_real_ else criteria_values(fit)[["lpml"]],
    reason = paste(failed_advice(checks), collapse = " "), notes = "",
    failed = toString(unique(checks$check[!checks$passed])), rows = nobs(fit)
  )
}

# The rises of the variables in `increment`, and of their parts within and between areas.
asked_rises <- function(fit, increment) {
  rises <- choose_rises(model_rises(fit, names(increment)), increment)
  is_named <- names(rises) %in% names(increment)
  sources <- ifelse(is_named, names(rises), vapply(rises, rise_source, ""))
  rises[order(match(sources, names(increment)), na.last = NA)]
}

empty_rows <- function(asked, reason) {
  only <- if (length(asked$increment) == 1) asked$increment
  data.frame(
    term = names(only) %||% NA_character_, increment = unname(only) %||% NA_real_,
    estimate = NA_real_, lower = NA_real_, upper = NA_real_, e_value = NA_real_,
    e_value_interval = NA_real_, checks = "no estimate", lpml = NA_real_, reason,
    notes = "", failed = "", rows = NA_integer_
  )
}

# The options are those that a worker is given.
model_key <- function(plan, asked) {
  arguments <- plan$arguments
  arguments[c("check", "progress", "cores")] <- NULL
  rlang::hash(list(
    lasting_form(arguments, names(arguments$data)), plan$points,
    asked[c("increment", "level", "together")], options("contrasts", "lcar.max_draws"),
    format(utils::packageVersion("lcar"))
  ))
}

# `x` without the environments and byte code that differ from one R session to the next. A
# formula brings the constants and functions that it names, other than the `columns`.
lasting_form <- function(x, columns) {
  if (inherits(x, "formula")) {
    named <- mget(
      setdiff(all.names(x), columns), environment(x) %||% baseenv(),
      ifnotfound = list(NULL), inherits = TRUE
    )
    own <- Filter(function(one) is.atomic(one) || length(user_code(one)) > 0, named)
    return(list(fingerprint(x), lasting_form(Filter(length, own), columns)))
  }
  if (is.function(x) || is.language(x)) {
    return(fingerprint(x))
  }
  if (is.list(x)) lapply(unclass(x), lasting_form, columns) else if (!is.environment(x)) x
}
