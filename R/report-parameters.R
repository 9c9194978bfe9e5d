# Plain words for a fit's terms, its parameters and their priors.

# What a term's effects are, as a phrase that can follow "the variance of".
term_words <- function(term, fit) {
  named <- function(variables) {
    in_words(titled(unique(unlist(lapply(variables, all.vars))), fit[["titles"]]))
  }
  kind <- sub("^lcar_term_", "", class(term)[1])
  if (!is.null(term[["increments"]])) {
    return(paste("the effects of", named(term$variables)))
  }
  if (reads_only_covariates(term)) {
    curve <- if (isTRUE(term[["straight"]])) "effects of the lags of" else "curve in"
    return(paste("the", curve, named(term$variables)))
  }
  is_plain <- isTRUE(term[["independent"]]) && is.null(term[["nugget"]]) &&
    is.null(term[["shared"]])
  words <- c(
    if (!is.null(term[["each_period"]])) "regional changes",
    term_accounts[intersect(c(kind, term$domain), names(term_accounts))], "effects"
  )[[1]]
  paste0(
    "the ", if (is_plain && term$domain == "area") "independent ", words,
    if (length(term$index) > 0) paste(" of", named(term$index)),
    if (!is_intercept(term)) paste(" on the slope of", named(term$variables)),
    if (!is.null(term$by$level)) paste0(" (", term$by$level, ")")
  )
}

# By a term's kind, or failing that by its domain.
term_accounts <- c(
  steps = "steps between neighbours", surface = "smooth surface",
  changes = "local changes",
  trend = "trend", interaction = "space-time interaction", area = "area effects",
  period = "trend over time", cell = "space-time effects"
)

# By the start of a hyperparameter's name. Each can be followed by its term's words.
role_accounts <- c(
  tau2 = "variance of", sigma2 = "variance of the independent effects added to",
  rho = "spatial dependence of", gamma = "dependence over time of",
  gamma1 = "dependence on the period before of",
  gamma2 = "dependence on two periods before of", range = "range of",
  smoothness = "smoothness of", edges = "number of boundaries in",
  delta = "penalty on the outer classes of", classes = "number of classes in",
  cor = "correlation between outcomes of", alpha = "effect of dissimilarity on"
)

other_accounts <- c(
  nu2 = "residual variance", theta = "size of the negative binomial",
  `1 / theta` = "variance of the extra-Poisson variation",
  error_size = "factor in the size of the exposure errors",
  sigma2_p = "variance of the exposure errors",
  sigma2_r = "variance of a further pollutant's errors", `(Intercept)` = "intercept",
  coefficients = "coefficients", zeros = "coefficients of the excess zeros",
  `class intercepts` = "intercepts of the classes",
  `separated rows` = "mean predictor of each level with no cases"
)

# The words for each of `names`, by name. Any outcome in square brackets stays.
parameter_words <- function(fit, names = dimnames(fit$draws)[[3]]) {
  vapply(names, function(name) {
    owner <- Find(function(term) name %in% c(term$names, term$columns), fit$terms)
    outcome <- sub("^[^[]*(\\[(.*)\\])?$", " (\\2)", name)
    outcome <- if (outcome == " ()") "" else outcome
    plain <- sub("\\[.*", "", name)
    if (name %in% owner$columns) {
      role <- if (is.null(owner[["increments"]])) "linear part of" else "prior mean of"
      return(paste(role, term_words(owner, fit)))
    }
    if (!is.null(owner)) {
      role <- unname(role_accounts[sub("_.*", "", plain)])
      if (isTRUE(owner[["shared"]]) && startsWith(name, "rho")) {
        role <- "structured share of"
      }
      role <- if (is.na(role)) "parameter of" else role
      return(paste0(role, " ", term_words(owner, fit), outcome))
    }
    if (name %in% zero_names(fit)) {
      return(paste("excess zeros:", coefficient_words(substring(name, 6), fit)))
    }
    is_known <- plain %in% names(other_accounts) && !name %in% coefficient_names(fit)[-1]
    if (!is_known) {
      return(coefficient_words(name, fit))
    }
    paste0(other_accounts[[plain]], outcome)
  }, "")
}

# A model matrix runs a variable's name into its level or its lag.
coefficient_words <- function(name, fit) {
  levels <- names(fit$design$xlevels)
  parts <- strsplit(name, "(?<!:):(?!:)(?![^(]*[)])", perl = TRUE)[[1]]
  parts <- vapply(parts, function(part) {
    variables <- c(levels, names(lag_calls(fit)), names(linear_variables(fit)))
    variables <- variables[startsWith(part, variables)]
    variable <- c(variables[order(-nchar(variables))], part)[1]
    rest <- substring(part, nchar(variable) + 1)
    call <- lag_calls(fit)[[variable]]
    words <- if (part == "(Intercept)") {
      "intercept"
    } else if (!is.null(call) && nzchar(rest)) {
      paste0(expression_words(call$source, fit), ", lag")
    } else if (variable %in% levels || length(variables) == 0) {
      paste0(
        titled(without_factor_calls(variable), fit[["titles"]]), if (nzchar(rest)) ":"
      )
    } else {
      expression_words(str2lang(variable), fit)
    }
    trimws(paste(words, sub("^lag ?", "", rest)))
  }, "")
  paste(parts, collapse = " by ")
}

# A sentence for each prior, with all the parameters that have it.
prior_sentences <- function(fit, report) {
  known <- parameter_priors(fit)
  subjects <- parameter_words(fit, names(report$priors))
  priors <- vapply(names(report$priors), function(name) {
    if (is.null(known[[name]])) {
      words <- gsub("[()]", " ", gsub(" = ", " ", report$priors[[name]]))
      return(paste0(words, " prior", if (words == "uniform") " over all allowed values"))
    }
    prior_words(known[[name]], fit)
  }, "")
  on_sd <- vapply(names(priors), \(name) is_prior(known[[name]], c("pc", "half_t")), NA)
  subjects[on_sd] <- sub("variance", "standard deviation", subjects[on_sd])
  groups <- split(subjects, factor(priors, unique(priors)))
  article <- ifelse(grepl("^[aeio]", names(groups)), "an", "a")
  sprintf(
    "For %s we used %s %s.", vapply(groups, joined_subjects, ""), article,
    gsub(" ,", ",", names(groups), fixed = TRUE)
  )
}

# "The variance of a and the variance of b" becomes "the variance of each of a and b".
joined_subjects <- function(subjects) {
  subjects <- unique(subjects)
  roles <- sub(" of the .*", "", subjects)
  in_words(vapply(split(subjects, factor(roles, unique(roles))), function(own) {
    role <- sub(" of the .*", "", own[1])
    if (length(own) == 1) {
      return(paste("the", own))
    }
    sprintf("the %s of each of %s", role, in_words(substring(own, nchar(role) + 5)))
  }, ""))
}

prior_words <- function(prior, fit) {
  values <- vapply(prior$parameters, function(value) {
    text <- vapply(signif(value, 3), format, "", scientific = 6)
    if (is.null(names(value))) {
      return(in_words(text))
    }
    in_words(paste(text, "for", parameter_words(fit, names(value))))
  }, "")
  do.call(sprintf, c(list(prior_accounts[[prior$name]]), unname(values)))
}

prior_accounts <- c(
  normal = "normal prior, with mean %s and standard deviation %s",
  inv_gamma = "inverse-gamma prior, with shape %s and scale %s",
  uniform = "uniform prior from %s to %s",
  pc = "exponential prior that exceeds %s with probability %s, which penalises complexity
    (Simpson et al. 2017)",
  half_t = "half-t prior, with %s degrees of freedom and scale %s",
  beta = "beta prior, with shapes %s and %s",
  logit_normal = "normal prior on the logit, with mean %s and standard deviation %s"
)
