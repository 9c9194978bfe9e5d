# The report's methods section. report-references.R finds the works that it cites.

# `added` are the sentences of any further sections.
methods_paragraphs <- function(fit, report, added = NULL) {
  paragraphs <- list(
    c(response_words(fit), covariate_words(fit), field_words(fit)), exposure_words(fit),
    c(prior_sentences(fit, report), engine_words(fit)),
    c(
      "We checked the residuals for dependence in space and time, and each interval by the
       coverage of simulated negative controls as smooth as the real exposure. E-values
       (VanderWeele and Ding 2017) give the strength of an unmeasured confounder that
       could explain an effect away.", unique(added)
    )
  )
  gsub("\\s+", " ", vapply(Filter(length, paragraphs), paste, "", collapse = " "))
}

# The sentence, if there are any `items` to put in it.
listed <- function(text, items) {
  if (length(items) > 0) sprintf(text, in_words(unique(items)))
}

response_words <- function(fit) {
  titles <- fit[["titles"]]
  offsets <- lapply(terms_variables(fit$design$terms, "offsets"), `[[`, 2)
  periods <- if (has_time(fit)) {
    ends <- period_labels(fit)[c(1, length(fit$periods))]
    sprintf(
      " and %s (%s)", count_of(length(fit$periods), "period"), toString(unique(ends))
    )
  }
  c(
    sprintf(
      "We modelled %s in %s%s by Bayesian %s regression with the %s link%s.",
      titled(all.vars(fit$formula[[2]])[1], titles),
      count_of(length(unique(fit$design$area)), "area"),
      sub(", ", " to ", periods %||% "", fixed = TRUE), family_record(fit$family)$label,
      fit$family$link,
      listed(", and %s as an offset", vapply(offsets, expression_words, "", fit)) %||% ""
    ),
    if (has_zeros(fit)) {
      paste0(
        "Excess zeros had a logistic regression of their own",
        listed(" on %s", titled(all.vars(fit$family$zero$formula), titles)),
        " (Lambert 1992)."
      )
    },
    if (length(censored_rows(fit)) > 0) {
      "A suppressed count entered as the range that it is known to lie in."
    },
    if (nobs(fit) < length(fit$design$y)) {
      sprintf(
        "Of the %s, %s entered the likelihood.", count_of(length(fit$design$y), "row"),
        format_count(nobs(fit))
      )
    },
    if (length(fit$design[["panel"]]$incomplete) > 0) {
      "Rows whose lagged exposure was not known, such as an area's first, were left out."
    }
  )
}

covariate_words <- function(fit) {
  linear <- lapply(attr(fit$design$terms, "term.labels"), str2lang)
  own <- Filter(function(term) is.null(term$of_field), fit$terms)
  words <- function(keep) vapply(Filter(keep, own), term_words, "", fit)
  is_shrunk <- function(term) isTRUE(term[["straight"]])
  has_parts <- any(term_field(fit$design[["panel"]]$calls, "kind") != "lagged")
  c(
    listed("The model included %s.", c(
      vapply(linear, expression_words, "", fit),
      listed("a mixture of %s", titled(mixed_pollutants(fit), fit[["titles"]]))
    )),
    if (has_parts) "That separates comparisons within areas from those between them
      (Mundlak 1978).",
    if (length(lag_calls(fit)) > 0) "The effect of a lasting rise is the sum over the lags
      (Schwartz 2000).",
    listed(
      "We used penalised splines (Wood 2017) for %s.",
      words(function(term) reads_only_covariates(term) && !is_shrunk(term))
    ),
    listed(
      "A hierarchical prior drew together %s (MacLehose et al. 2007).", words(is_shrunk)
    ),
    listed("Normal random effects gave %s.", words(Negate(reads_only_covariates)))
  )
}

# A term of a formula in words, as far as its functions are known.
expression_words <- function(expression, fit) {
  inner <- function(k = 2) expression_words(expression[[k]], fit)
  call <- fit$design[["panel"]]$calls[[deparse1(expression)]]
  if (identical(call$kind, "lagged")) {
    return(sprintf(
      "%s%s (at %s of %s periods)", if (call$shape == "mean") "the mean of " else "",
      expression_words(call$source, fit), if (length(call$lags) > 1) "lags" else "a lag",
      in_words(call$lags)
    ))
  }
  head <- if (is.call(expression)) sub(".*::", "", deparse1(expression[[1]])) else ""
  switch(head,
    `:` = sprintf("the interaction of %s with %s", inner(), inner(3)),
    factor = , as.factor = sprintf("%s as categories", inner()),
    ns = , bs = sprintf("a regression spline in %s", inner()),
    poly = sprintf("a polynomial in %s", inner()),
    log = sprintf("the logarithm of %s", inner()),
    scale = sprintf("%s, standardised", inner()),
    within_area = sprintf("the departure of %s from its area's mean", inner()),
    between_areas = sprintf("each area's mean of %s", inner()),
    I = inner(),
    titled(deparse1(expression), fit[["titles"]])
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
    uses <- paste(roles[names(columns)], titled(columns, fit[["titles"]]))
    paste0(
      field_account(part)$words, listed(" (%s)", uses),
      listed(", where the strata were of %s", titled(part[["strata"]], fit[["titles"]]))
    )
  }, "")
  sprintf("Residual variation was modelled by %s.", paste(words, collapse = "; and by "))
}

engine_words <- function(fit) {
  sampling <- fit$sampling
  sprintf(
    "We fitted the model with the R package lcar %s, by %s.",
    utils::packageVersion("lcar"),
    if (is_laplace(fit)) {
      "a nested Laplace approximation (Rue et al. 2009)"
    } else {
      sprintf(
        "Markov chain Monte Carlo, with %s of %s%s after %s. We judged convergence by
         R-hat and effective sample sizes (Vehtari et al. 2021)",
        count_of(sampling$chains, "chain"), count_of(sampling$draws, "draw"),
        if (sampling$thin > 1) paste0(", thinned by ", sampling$thin, ",") else "",
        count_of(sampling$warmup, "warm-up iteration")
      )
    }
  )
}

# The sentences on an `exposure`: its first stage, and how it entered the model.
exposure_words <- function(fit) {
  exposure <- fit$exposure
  if (is.null(exposure)) {
    return(NULL)
  }
  given <- exposure[["sources"]] %||% exposure$pollutants
  named <- in_words(titled(given, fit[["titles"]]))
  c(
    first_stage_words(exposure[["first_stage"]], named, fit[["titles"]]),
    sprintf(exposure_accounts[[c(exposure$method, exposure$model, "known")[1]]], named),
    if (!identical(given, exposure$pollutants)) {
      "Each pollutant after the first entered as its residual on those before it."
    }
  )
}

# By an exposure's `method` or `model`.
exposure_accounts <- c(
  known = "We took each area's concentrations of %s as known.",
  ecological = "Each area's exposure to %s was the weighted mean over its grid cells.",
  aggregate = "Risk was modelled in each grid cell from its own %s, and summed over the
    area's cells by their weights, to avoid ecological bias (Lee and Sarran 2015).",
  joint = "The true exposures to %s were unknown. They had one normal prior, with the
    means of draws from the pollution model and those draws' dependence between areas,
    periods and pollutants. That extends the two-stage model of Huang et al. (2018).",
  prior = "The true exposures to %s were unknown, with independent normal priors that had
    the means and variances of draws from the pollution model, after Huang et al.
    (2018).",
  replicates = "Draws of %s from the pollution model were taken as repeated measurements
    of the true exposures (Huang et al. 2018).",
  impute = "We fitted the model to each of the pollution model's draws of %s, and pooled
    the posteriors, after Huang et al. (2018)."
)

first_stage_words <- function(stage, pollutants, titles) {
  if (is.null(stage)) {
    return(NULL)
  }
  c(
    sprintf(
      "In a first stage, we regressed readings of %s from %s over %s%s, with coefficients
       that were autoregressive in time (Huang et al. 2018).",
      pollutants, count_of(stage$sites, "monitor"), count_of(stage$periods, "period"),
      listed(" on %s", titled(stage$covariates, titles)) %||% ""
    ),
    if (stage$lasting) {
      "Each place also had a lasting effect: a spatial surface plus its own part."
    },
    sprintf(
      "We made %s of the concentrations on a grid, and took each area's %s%s.",
      count_of(stage$draws, "posterior draw"),
      if (stage$summary == "max") "maximum" else "mean",
      listed(", weighted by %s", titled(stage$weight, titles)) %||% ""
    ),
    if (stage$lag != 0) {
      sprintf("Exposure was lagged by %s.", count_of(stage$lag, "period"))
    }
  )
}
