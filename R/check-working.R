# What a fit would make of a further covariate, without a refit.
#
# The core's WorkingModel holds the hyperparameters at one posterior draw, and treats the
# data as a Gaussian response r of precision P. A covariate x would then have the estimate
# x'Pr / x'Px. The weights of steps, the classes and the errors of exposure are not
# Gaussian, and are held at each of several draws in turn.

# A list of matrices with a row for each row of the data: the `scores` P r, with a column
# for each draw that was held; and the `products` of P with the `columns`. It also has the
# rows' `weight`.
working_products <- function(fit, columns, held_draws, cores, spec = working_spec(fit)) {
  draws <- working_draws(fit, held_draws)
  owner <- rep_len(seq_along(draws), ncol(columns))
  result <- list(
    scores = matrix(0, nrow(columns), length(draws)), products = 0 * columns,
    weight = numeric(nrow(columns))
  )
  for (k in seq_along(draws)) {
    own <- owner == k
    solved <- cpp_working_products(
      with_class_columns(spec, fit, draws[k]), working_point(fit, spec, draws[k]),
      columns[spec$rows, own, drop = FALSE], cores, random_seed()
    )
    result$scores[spec$rows, k] <- solved$score
    result$products[spec$rows, own] <- solved$products
    result$weight[spec$rows] <- solved$weight
  }
  if (anyNA(result, recursive = TRUE)) {
    stop_input(c(
      "The equations of this fit's Gaussian approximation could not be solved.",
      i = "Check that it has converged, and that no variance is extreme."
    ))
  }
  result
}

# A term that is made orthogonal to the covariates would take nothing from a new one, and
# so is left out. The fit has already given any message about its priors.
working_spec <- function(fit, regression = NULL) {
  fit$terms <- Filter(\(term) !identical(term[["likeness"]], "orthogonal"), fit$terms)
  add_terms(regression %||% suppressMessages(suppressWarnings(regression_spec(fit))), fit)
}

# Positions among the kept draws: `several` if the model has a part that is not Gaussian,
# and otherwise the one whose hyperparameters are the most typical.
working_draws <- function(fit, several) {
  kept <- length(fit$effects$draw)
  held <- c(terms_with(fit, "step"), terms_with(fit, "classes"), fit$effects$errors)
  if (length(held) > 0) {
    return(unique(ceiling(kept * (seq_len(several) - 0.5) / several)))
  }
  distance <- numeric(kept)
  for (name in hyperparameter_names(fit)) {
    distance <- distance + (rank(kept_coefficients(fit, name)) - kept / 2)^2
  }
  which.min(distance)
}

working_point <- function(fit, spec, draw) {
  values <- parameter_draws(fit)[fit$effects$draw[draw], ]
  names(values) <- dimnames(fit$draws)[[3]]
  terms <- unname(fit$terms[names(spec$terms)])
  dispersion <- if (is.null(dispersion_names(fit))) 1 else values[dispersion_names(fit)]
  dispersion <- family_record(fit$family)$as_variance(dispersion)
  variance <- fit$pointwise$log_risk_var[spec$rows]
  one <- fit
  one$effects$draw <- fit$effects$draw[draw]
  for (kind in c("errors", "values")) {
    one$effects[[kind]] <- lapply(fit$effects[[kind]], \(own) own[draw, , drop = FALSE])
  }
  held <- exposure_draws(fit$exposure, one, fit$design$unit[spec$rows])
  list(
    eta = fit$pointwise$log_risk[spec$rows], sd = sqrt(pmax(variance, 0, na.rm = TRUE)),
    held = rep_len(held, length(spec$rows)),
    extras = c(dispersion, values[zero_names(fit)]),
    weights = lapply(terms, function(term) {
      as.double(fit$effects[["weights"]][[term$name]][draw, ])
    }),
    hyper = lapply(terms, function(term) values[term_blocks(term)[[1]]]),
    effects = lapply(terms, function(term) {
      (fit$effects$structured[[term$name]] %||% fit$effects$values[[term$name]])[draw, ]
    })
  )
}

# Given the areas' classes, their intercepts are coefficients.
with_class_columns <- function(spec, fit, draw) {
  for (term in terms_with(fit, "classes")) {
    class <- fit$effects$classes[draw, spec$terms[[term$name]]$node]
    fixed <- seq_len(ncol(spec$x))
    spec$x <- cbind(spec$x, outer(class, unique(class), `==`) + 0)
    spec$prior_mean <- replace(numeric(ncol(spec$x)), fixed, spec$prior_mean)
    precision <- diag(1 / term$classes$sd^2, ncol(spec$x))
    precision[fixed, fixed] <- spec$prior_precision
    spec$prior_precision <- precision
  }
  spec
}

# What the working model says of some `sets` of placebos, given the working_products() of
# the first few placebos, which were `solved`:
#   scores       x'Pr for each, with a column for each draw that was held.
#   information  x'Px for those few.
#   lost         The share of that which is lost by not knowing what was held.
#   patterns     The effective number of patterns that the placebos are drawn from. The
#                fewer there are, the more the placebos of one data set rise and fall
#                together.
placebo_scores <- function(sets, solved, working) {
  information <- colSums(solved * working$products)
  some <- seq_len(min(ncol(solved), 16))
  columns <- cbind(working$products[, some], working$scores)
  both <- do.call(rbind, lapply(sets, placebo_products, columns))
  cross <- both[, some, drop = FALSE]
  scores <- both[, -some, drop = FALSE]
  shared <- mean(cross[row(cross) != col(cross)]^2)
  between <- sum((scores - rowMeans(scores))^2) / max(length(scores) - nrow(scores), 1)
  list(
    scores = scores, information = information,
    lost = min(between / mean(information), 0.9),
    patterns = max(mean(information[some]) * mean(information) / shared, 1)
  )
}

# The degrees of freedom of the mean of so many placebos' squared scores, if the model is
# right: it is then about chi-squared, over these.
placebo_freedom <- function(patterns, placebos) {
  1 / (1 / patterns + 1 / placebos)
}

# Whether the coefficients take up all of some `columns`, whose x'Px is `information`.
is_absorbed <- function(columns, information, weight) {
  !isTRUE(sum(information) > 1e-7 * sum(weight * columns^2))
}
