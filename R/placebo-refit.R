# Placebos that are fitted in full.

check_relearnable <- function(fit) {
  lacks <- function(part) has_history(part) && is.null(part[["history"]])
  if (any(vapply(field_parts(fit$field), lacks, NA))) {
    stop_input(c(
      "Each placebo needs its own order of edges, and {.arg fit} does not hold the history
       that they are elicited from.",
      i = "Refit with the earlier counts in {.fn field_lcar}."
    ))
  }
}

# A row of unit_effect() for each column of `placebos`.
refit_placebos <- function(fit, placebos, level, cores, progress) {
  fit[c("draws", "effects", "pointwise")] <- list(NULL, fit$effects["errors"], NULL)
  do.call(rbind, map_refits(
    lapply(seq_len(ncol(placebos)), function(k) placebos[, k]), fit_placebo,
    list(fit = fit, level = level), cores, "Fitting placebos", progress
  ))
}

fit_placebo <- function(placebo, fit, level, cores) {
  name <- utils::tail(make.unique(c(names(model_data(fit)), "placebo")), 1)
  unit_effect(placebo_refit(fit, placebo, name, cores), name, level)
}

# The fit with one more covariate. A refit's messages repeat the fit's own, and its
# warnings are summed up in `converged`.
placebo_refit <- function(fit, placebo, name, cores) {
  fit$coef_prior$parameters <- lapply(fit$coef_prior$parameters, function(values) {
    if (length(values) > 1) names(values) <- names(values) %||% coefficient_names(fit)
    values
  })
  changes <- list(
    formula = updated_formula(fit, stats::reformulate(c(".", name), ".")),
    data = replace(fit$data, name, list(placebo)),
    field = forget_edges(as_field(fit$field)), method = fit$method, cores = cores,
    seed = random_seed(), progress = FALSE, check = FALSE
  )
  arguments <- updated_arguments(fit, changes, function(name, class) NULL)
  suppressMessages(suppressWarnings(do.call(fit_car, arguments, quote = TRUE)))
}
