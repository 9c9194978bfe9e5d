# The fusion model as the core takes it, and the names of what comes back.

# Data frame with a row per coefficient: its `pollutant`, `term` and full `name`.
fusion_terms <- function(model) {
  terms <- lapply(model$pollutants, function(pollutant) colnames(pollutant$x))
  pollutant <- rep(names(terms), lengths(terms))
  term <- unlist(terms, use.names = FALSE)
  data.frame(pollutant, term, name = paste0(pollutant, ":", term))
}

fusion_shape <- function(model) {
  list(
    owner = match(fusion_terms(model)$pollutant, names(model$pollutants)),
    pollutants = length(model$pollutants), periods = length(model$periods),
    points = model[["places"]]$points %||% matrix(0, 0, 2),
    ranges = as.double(model[["places"]]$ranges)
  )
}

# One element of each of a list of designs, side by side.
bind_designs <- function(designs, element) {
  do.call(cbind, lapply(designs, `[[`, element))
}

fusion_spec <- function(model) {
  sorted <- function(element) {
    bind_designs(model$pollutants, element)[model$rows, , drop = FALSE]
  }
  c(fusion_shape(model), list(
    x = sorted("x"), y = sorted("y") - sorted("offset"),
    period = model$period[model$rows], priors = fusion_prior_spec(model),
    site = pmax(as.integer(model[["places"]]$site[model$rows]), 1L, na.rm = TRUE),
    names = unlist(fusion_variables(model), use.names = FALSE), discrete = "range"
  ))
}

# The names of the variables, by kind, in the order of the core's draws.
fusion_variables <- function(model) {
  names <- fusion_terms(model)$name
  pollutants <- names(model$pollutants)
  periods <- period_labels(model)
  dynamic <- length(periods) > 1
  c(list(
    coefficients = outer(names, periods, sprintf, fmt = "%s[%s]"),
    means = if (dynamic) paste0(names, "[mean]"),
    variances = outer(pollutants, periods, sprintf, fmt = "variance[%s,%s]"),
    correlations = correlation_names(pollutants, "correlation"),
    dynamics = if (dynamic) c("tau2", "kappa", "delta2")
  ), if (!is.null(model[["places"]])) lasting_variables(model))
}

correlation_names <- function(pollutants, stem) {
  pairs <- t(outer(pollutants, pollutants, sprintf, fmt = paste0(stem, "[%s,%s]")))
  pairs[lower.tri(pairs)]
}

name_fusion_draws <- function(parameters, spec) {
  dimnames(parameters) <- list(NULL, NULL, spec$names)
  parameters
}

# The draws are copied as those of a regression are. Each chain keeps a few square
# matrices of the coefficients for every period.
check_fusion_memory <- function(model, settings) {
  terms <- as.double(nrow(fusion_terms(model)))
  periods <- length(model$periods)
  pollutants <- length(model$pollutants)
  width <- (terms + pollutants) * (periods + 1) + pollutants^2 +
    pollutants * length(model[["places"]]$ids)
  draws <- 40 * settings$chains * as.double(
    settings$draws %||% min(draw_cap(), 500)
  ) * width
  working <- 48 * settings$chains * periods * terms^2
  check_size(
    draws + working, "This fit",
    if (draws > working) fewer_draws else "Use fewer terms in {.arg formulas}."
  )
}
