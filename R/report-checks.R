# What the report says of a fit's checks, and of how far its intervals can be trusted.

# A sentence for each reason not to trust the fit, or a `placebo` check among `sections`.
report_faults <- function(fit, report, sections = list()) {
  failed <- fit$checks[!fit$checks$passed, ]
  term <- titled(without_factor_calls(failed$term), fit[["titles"]])
  placebos <- Filter(function(one) inherits(one, "lcar_placebo"), sections)
  placebos <- Filter(
    function(one) is_too_narrow(one$upper, one$level, one$p_value), placebos
  )
  c(
    if (!report$converged && !is_laplace(fit)) "The chains have NOT converged.",
    if (!report$converged && is_laplace(fit)) "The Laplace approximation may be POOR.",
    if (length(failing_updates(fit$updates)) > 0) "Many of the sampler's moves failed.",
    mapply(fault_sentence, failed$check, term, failed$value, USE.NAMES = FALSE),
    vapply(placebos, function(one) {
      fault_sentence("interval", titled(one$term, fit[["titles"]]), one$coverage)
    }, "")
  ) |> unlist() |> unique()
}

fault_sentence <- function(check, term, value) {
  alike <- "The residuals of %s are alike (correlation %.2f)."
  switch(check,
    interval = sprintf(
      "The interval of %s is too narrow: for made-up exposures as smooth, such intervals
       held the truth about %.0f%% of the time.", term, 100 * value
    ),
    trend = sprintf(
      "The outcome shares a trend with %s, which passes for an effect.", term
    ),
    prior = sprintf("The data say almost nothing about %s.", term),
    `spatial dependence` = sprintf(alike, "neighbouring areas", value),
    `temporal dependence` = sprintf(alike, "successive periods", value)
  )
}

check_words <- c(
  interval = "Coverage of the 95% interval, for made-up exposures",
  trend = "Trend shared with the outcome (z-score)",
  `spatial dependence` = "Correlation of neighbours' residuals",
  `temporal dependence` = "Correlation of successive residuals",
  prior = "Weight of the coefficients' priors (0 is none)",
  convergence = "Convergence (R-hat)"
)

report_checks <- function(fit, report) {
  checks <- fit_checks(fit)
  terms <- titled(without_factor_calls(checks$term), fit[["titles"]])
  c(
    html_table(data.frame(
      Check = unname(check_words[checks$check]),
      Of = ifelse(is.na(checks$term), "", terms),
      Value = format_fixed(checks$value, 2),
      Result = ifelse(checks$passed, "passed", "FAILED")
    )),
    html_text("p", class = "note", "A check fails if a coverage is under 0.85, a trend's
      z-score over 4, or a correlation over 0.1, unless chance could explain it. A
      negative correlation is usual, since each fitted value is drawn towards its
      neighbours'."),
    html_text("p", paste(trust_words(fit), collapse = " ")),
    html_plot(plot_residuals(fit, NULL), "The residuals against the fitted values.", 3.5),
    if_possible(report_moran(fit)),
    html_plot(
      plot_predictive(fit, seed = 1) +
        ggplot2::facet_wrap("statistic", scales = "free", labeller = statistic_words),
      "The data beside data simulated from the fit. A line far from its histogram marks a
       feature that the model misses."
    ),
    html_pairs(format_criteria(report$criteria, 3)),
    html_text("p", class = "note", paste(
      "DIC and WAIC are information criteria, and lower is better. LPML is the",
      "leave-one-out score, and higher is better.",
      if (is_adaptive(fit)) "The borders were found from these data, so all are too good."
    ))
  )
}

statistic_words <- function(labels) {
  words <- c(sd = "standard deviation", zeros = "number of zeros")
  lapply(labels, function(names) {
    names <- as.character(names)
    capitalise(ifelse(names %in% names(words), words[names], names))
  })
}

report_moran <- function(fit) {
  moran <- moran_test(fit, 999, seed = 1)
  moran <- moran[!is.na(moran$statistic), ]
  if (nrow(moran) == 0) {
    return(NULL)
  }
  span <- function(values, digits) {
    paste(unique(format_fixed(range(values), digits)), collapse = " to ")
  }
  html_text("p", sprintf(
    "Moran's I of the residuals was %s%s (p = %s). A small p-value means that some spatial
     pattern remains.", span(moran$statistic, 2),
    if (nrow(moran) > 1) paste(" over", count_of(nrow(moran), "map")) else "",
    span(moran$p_value, 3)
  ))
}

trust_words <- function(fit) {
  # The simulations say nothing of a field that weights a covariate, or of one pattern for
  # several periods.
  whole <- Filter(function(part) is.null(part[["by"]]), field_parts(fit$field))
  accounts <- lapply(whole, function(part) field_account(part))
  suits <- vapply(whole, \(part) is_temporal(part) || max(row_occasions(fit)) == 1, NA)
  usual <- sprintf(
    "If the exposure is smooth over the map, this model's interval is likely to be too
     narrow. In simulations, the 95%% intervals of a usual smoothing field, BYM2, held the
     truth %s of the time, and those of the robust field %s.",
    stored_coverage("robust", "BYM2"), stored_coverage("robust", "Robust")
  )
  c(
    if (is.null(term_field(accounts[suits], "honest"))) usual,
    term_field(accounts, "trust"),
    if (length(c(pressed_variances(fit), piled_values(fit))) > 0) {
      "A parameter's posterior lies at the edge of what its prior allows."
    }
  )
}
