# The diagnostics of either engine in plain words.

is_laplace <- function(fit) {
  identical(fit$method, "laplace")
}

# A list of the `diagnostics` table, whether the fit `converged`, and the `verdict`.
judge_fit <- function(fit) {
  if (is_laplace(fit)) judge_laplace(fit) else judge_chains(fit)
}

judge_chains <- function(fit) {
  table <- fit$diagnostics %||% diagnose_fit(fit)
  failing <- failing_updates(fit$updates)
  list(
    diagnostics = table, converged = all(table$converged),
    verdict = c(
      convergence_verdict(table, fit$sampling),
      if (length(failing) > 0) {
        sprintf(
          "Over %s of proposals FAILED in the updates of %s.",
          format_percent(max_failures), enumerate(failing)
        )
      }
    )
  )
}

judge_laplace <- function(fit) {
  faults <- approximation_faults(fit$approximation)
  list(
    diagnostics = data.frame(rhat = NA_real_, ess_bulk = NA_real_, ess_tail = NA_real_),
    converged = length(faults) == 0, verdict = approximation_verdict(faults)
  )
}

approximation_verdict <- function(faults) {
  if (length(faults) == 0) {
    return("The checks of the Laplace approximation found no fault.")
  }
  c(
    sprintf("The approximation may be POOR: %s.", paste(faults, collapse = ", and ")),
    "Refit with `method = \"mcmc\"`."
  )
}

# Character vector of sentences, from the table made by diagnose().
convergence_verdict <- function(table, sampling) {
  ess <- pmin(table$ess_bulk, table$ess_tail)
  if (all(table$converged)) {
    return(sprintf(
      paste(
        "Converged: every R-hat is at most %s (largest %.3f), and every effective",
        "sample size is at least %s (smallest %s)."
      ),
      max_rhat, max(table$rhat), min_ess, format_count(floor(min(ess)))
    ))
  }
  c(
    "NOT converged: do not rely on these results yet.",
    convergence_faults(table$variable, table$rhat, ess),
    convergence_advice(table$rhat, sampling)
  )
}

convergence_faults <- function(variable, rhat, ess) {
  fault <- function(failed, text) {
    if (any(failed, na.rm = TRUE)) sprintf(text, enumerate(variable[which(failed)]))
  }
  c(
    fault(rhat > max_rhat, paste0(
      "The chains have not mixed for %s (R-hat above ", max_rhat, ")."
    )),
    fault(ess < min_ess, paste0(
      "There are too few effective draws of %s (under ", min_ess, ")."
    )),
    fault(is.na(rhat + ess), "The chains are too short, or stuck, to judge %s.")
  )
}

convergence_advice <- function(rhat, sampling) {
  c(
    sprintf(
      paste(
        "Refit with more draws, such as `draws = %.0f`. The default, `draws = NULL`,",
        "samples until convergence, up to a cap."
      ),
      max(4 * sampling$draws, 1000)
    ),
    if (any(rhat > max_rhat, na.rm = TRUE)) {
      "If R-hat stays high, raise `warmup` and look at `plot(fit, \"trace\")`."
    }
  )
}
