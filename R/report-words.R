# The report's prose: the methods, how far to trust the interval, and what to cite.

report_model <- function(fit, report) {
  details <- report$model[setdiff(names(report$model), c("Data", "Map"))]
  c(
    html_text("p", paste(
      c(regression_words(fit), field_words(fit), engine_words(fit)), collapse = " "
    )),
    html_text("p", paste0(
      "The priors were ",
      paste(report$priors, "for", prior_subjects(fit, report), collapse = "; "), "."
    )),
    html_pairs(details)
  )
}

# What each prior is the distribution of. Some priors of a variance are stated for its SD.
prior_subjects <- function(fit, report) {
  on_sd <- Filter(\(prior) is_prior(prior, c("pc", "half_t")), variance_priors_of(fit))
  names <- names(report$priors)
  ifelse(
    names %in% names(on_sd), paste("the standard deviation, the root of", names), names
  )
}

regression_words <- function(fit) {
  linear <- attr(fit$design$terms, "term.labels")
  offsets <- terms_variables(fit$design$terms, "offsets")
  own <- Filter(function(term) is.null(term$of_field), fit$terms)
  smooth <- vapply(own, reads_only_covariates, NA)
  listed <- function(text, items) {
    if (length(items) > 0) sprintf(text, in_words(unique(items)))
  }
  c(
    sprintf(
      "We modelled the response, %s, by Bayesian %s regression with the %s link.",
      deparse1(fit$formula[[2]]), family_record(fit$family)$label, fit$family$link
    ),
    listed("The offset was %s.", vapply(offsets, \(one) deparse1(one[[2]]), "")),
    listed("The linear covariates were %s.", linear),
    listed("Penalised splines gave the curves %s.", term_field(own[smooth], "effect")),
    listed("There were normal random effects by %s.", term_field(own[!smooth], "effect")),
    listed("The exposure model was: %s.", fit$exposure$label),
    if (has_zeros(fit)) {
      sprintf(
        "Excess zeros had a logistic regression of their own, %s.",
        deparse1(fit$family$zero$formula)
      )
    },
    if (length(censored_rows(fit)) > 0) {
      "A suppressed count entered as the range that it is known to lie in."
    }
  )
}

field_words <- function(fit) {
  parts <- Filter(has_effects, field_parts(fit$field))
  if (length(parts) == 0) {
    return("The model had no spatial field.")
  }
  words <- vapply(parts, function(part) {
    roles <- c(by = "weighted by", over = "over", metrics = "with differences in")
    columns <- field_columns(part)
    columns <- columns[names(columns) %in% names(roles)]
    uses <- paste(roles[names(columns)], columns)
    uses <- if (length(uses) > 0) sprintf(" (%s)", toString(uses))
    paste0(field_account(part)$words, uses)
  }, "")
  sprintf("Residual variation was modelled by %s.", paste(words, collapse = "; and by "))
}

engine_words <- function(fit) {
  sprintf(
    "We fitted the model with the R package lcar, by %s.",
    if (is_laplace(fit)) {
      "a nested Laplace approximation"
    } else {
      paste("Markov chain Monte Carlo, with", sampling_description(fit$sampling))
    }
  )
}

report_trust <- function(fit, placebo) {
  # The simulations say nothing of a field that weights a covariate, or of one pattern for
  # several periods.
  whole <- Filter(function(part) is.null(part[["by"]]), field_parts(fit$field))
  accounts <- lapply(whole, function(part) field_account(part))
  suits <- vapply(whole, \(part) is_temporal(part) || max(row_occasions(fit)) == 1, NA)
  usual <- sprintf(
    "If the exposure is smooth over the map, this model's interval is likely to be too
     narrow. In simulations, the 95%% intervals of a usual smoothing field, BYM2, held the
     truth %s of the time, and those of field_robust() %s.",
    stored_coverage("robust", "BYM2"), stored_coverage("robust", "Robust")
  )
  c(
    html_text("p", paste(collapse = " ", c(
      if (is.null(term_field(accounts[suits], "honest"))) usual,
      term_field(accounts, "trust")
    ))),
    if (is.null(placebo)) {
      html_text("p", "placebo_check() tests the interval on these very counts.")
    } else {
      c(
        html_text("p", paste(utils::capture.output(print(placebo)), collapse = " ")),
        html_plot(plot(placebo), "The intervals of made-up exposures.")
      )
    },
    html_text("p", "No field removes a confounder that follows the exposure;
      effect_by_scale() looks for one. The effects describe areas, not people.")
  )
}

# Each paper in the package's citation has a header that names the functions it is for.
report_citations <- function(fit) {
  used <- c(
    term_field(field_parts(fit$field), "name"), sub("^lcar_", "", class(fit$exposure)[1])
  )
  entries <- utils::citation("lcar")
  wanted <- vapply(seq_along(entries), function(k) {
    header <- entries[k]$header
    k == 1 || any(vapply(paste0(used, "()"), grepl, NA, header, fixed = TRUE))
  }, NA)
  html_around("ul", html_text("li", c(
    gsub("[_*]", "", format(entries[wanted], "text")),
    "For the E-values: VanderWeele TJ, Ding P (2017). Sensitivity analysis in
     observational research: introducing the E-value. Annals of Internal Medicine,
     167, 268-274."
  )))
}
