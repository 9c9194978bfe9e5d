# From the core's named blocks of draws to a fit.

new_fit <- function(model, spec, settings, result) {
  size <- dim(result$parameters)
  settings$draws <- size[1]
  kept <- outer(seq(1, size[1], result$stride), (seq_len(size[2]) - 1) * size[1], `+`)
  rows <- match(seq_along(model$design$y), spec$rows)
  fit <- as_fit(
    model, settings, result$parameters, kept_results(result, as.integer(kept), model),
    list2DF(lapply(result$pointwise, `[`, rows))
  )
  fit$effects$predictive <- predictive_draws(result, rows[!is.na(rows)])
  fit$approximation <- result$approximation
  fit$updates <- result$updates
  fit$separated <- spec[["separated"]]
  caseless <- model$design[["caseless"]]
  unseen <- setdiff(which(is.na(rows)), caseless)
  fit$pointwise$fitted[caseless] <- 0
  fit$pointwise$fitted[unseen] <- predicted_means(fit, unseen)
  round_effects(fit)
  fit
}

# `effects$predictive`, for these `rows` of the core's. The Laplace engine has one value
# for each point of its design, which that point's draws share.
predictive_draws <- function(result, rows) {
  if (length(result[["predictive"]]) > 0) {
    return(result$predictive[result$effects$point, rows, drop = FALSE])
  }
  result$effects[["predictive"]][, rows, drop = FALSE]
}

# A large matrix of draws keeps only the digits that are above its Monte Carlo error, so
# that saveRDS() can compress it. Two terms can cancel, and so their steps are also small
# beside the SD of the linear predictor. This works in place, and so is only for a fit
# that has just been made.
round_effects <- function(fit, least = 4e6) {
  round_large <- function(draws, most_sd) {
    if (length(draws) >= least) cpp_round_in_place(draws, most_sd, 1 / 16)
  }
  variance <- stats::quantile(fit$pointwise$log_risk_var, 0.01, na.rm = TRUE)
  for (term in Filter(is_intercept, fit$terms)) {
    if (is.null(term[["basis"]])) {
      round_large(fit$effects$values[[term$name]], sqrt(variance))
    }
  }
  round_large(fit$effects$predictive, Inf)
}

as_fit <- function(model, settings, draws, effects, pointwise) {
  results <- list(
    draws = draws, effects = effects, pointwise = pointwise,
    sampling = settings[c("chains", "warmup", "draws", "thin", "seed")]
  )
  version <- list(format_version = fit_format_version)
  structure(c(version, model, results), class = "lcar_fit")
}

# The blocks of one `kind`, named by those of the `owners` that have one.
blocks_of <- function(blocks, kind, owners) {
  found <- blocks[block_name(kind, owners)]
  Filter(Negate(is.null), stats::setNames(found, as.character(owners)))
}

kept_results <- function(result, draw, model) {
  terms <- names(model$terms)
  thin <- function(block) block[draw, , drop = FALSE]
  every <- blocks_of(result$blocks, "values", terms)
  values <- c(blocks_of(result$effects, "values", terms), lapply(every, thin))
  for (name in terms) check_finite(values[[name]], paste("the effects of", name))
  effects <- list(
    draw = draw, values = values[terms], every = every,
    levels = lapply(blocks_of(result$blocks, "level", terms), \(block) drop(thin(block)))
  )
  for (labels in blocks_of(result$effects, "labels", terms)) {
    effects$classes <- array(as.integer(labels), dim(labels))
  }
  for (kind in c("structured", "weights")) {
    found <- blocks_of(result$effects, kind, terms)
    if (length(found) > 0) effects[[kind]] <- found
  }
  errors <- blocks_of(result$effects, "errors", model$exposure$pollutants)
  if (length(errors) > 0) effects$errors <- unname(errors)
  if (!is.null(result$effects[["sources"]])) {
    effects$errors <- source_errors(model$exposure$law, result$effects$sources)
  }
  effects
}

# The blocks that the Laplace engine has exact moments of: the core's coefficients, the
# effects that are kept for every draw, and the terms' levels.
summary_blocks <- function(spec) {
  named <- function(kind, property) block_name(kind, names(terms_with(spec, property)))
  list(kept = c("beta", named("values", "every_draw")), levels = named("level", "level"))
}

# The matrix that takes those to the first two, with the levels in the coefficients.
level_fold <- function(spec) {
  size <- ncol(spec$x) + sum(term_field(terms_with(spec, "every_draw"), "size"))
  levels <- lapply(terms_with(spec, "level"), function(term) {
    level <- as.matrix(term$level)
    rbind(level, matrix(0, size - ncol(spec$x), ncol(level)))
  })
  do.call(cbind, c(list(diag(size)), unname(levels)))
}

# The blocks with "beta" in the user's terms. `adjust` is applied to the folded summary.
user_blocks <- function(blocks, spec, adjust = identity) {
  names <- summary_blocks(spec)
  summary <- do.call(cbind, unname(blocks[unlist(names)]))
  if (is.null(summary)) {
    return(blocks)
  }
  check_finite(summary, "the coefficients")
  folded <- adjust(tcrossprod(summary, level_fold(spec)))
  kept <- intersect(names$kept, names(blocks))
  owner <- rep(kept, vapply(blocks[kept], ncol, 0))
  for (name in kept) blocks[[name]] <- folded[, owner == name, drop = FALSE]
  if ("beta" %in% kept) blocks$beta <- tcrossprod(blocks$beta, spec$transform)
  blocks
}

# Array: iteration x chain x variable, from the result of user_blocks().
parameter_array <- function(blocks, spec, chains) {
  names <- Filter(length, spec$blocks)
  flat <- do.call(cbind, unname(blocks[names(names)]))
  variables <- unlist(names, use.names = FALSE)
  array(
    flat, c(nrow(flat) / chains, chains, ncol(flat)),
    dimnames = list(iteration = NULL, chain = NULL, variable = variables)
  )
}

check_finite_draws <- function(draws) {
  failed <- colSums(!is.finite(draws), dims = 2) > 0
  check_finite(draws, enumerate(dimnames(draws)[[3]][failed]))
}

check_finite <- function(draws, what) {
  if (!is.finite(sum(draws))) {
    stop_input(c(
      "The fit has failed: some draws of {what} are not finite.",
      i = "Look for extreme values in the data and the priors, and rescale them. If there
           are none, please report this as a bug."
    ))
  }
  invisible(draws)
}

# The posterior mean of the expected response in `rows`, from the kept draws.
predicted_means <- function(fit, rows) {
  risks <- lapply(row_chunks(fit, rows), function(own) colMeans(risk_draws(fit, own)))
  as.double(unlist(risks)) * baseline_counts(fit, rows)
}
