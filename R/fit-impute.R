# Fitting a model to each draw of the exposure, and pooling the fits.

# Every fit gives the pool equally many draws. The pool's R-hat would mean nothing, so it
# keeps the worst `diagnostics` of the separate fits.
fit_imputations <- function(model, settings, progress) {
  imputations <- model$exposure$imputations
  size <- ncol(imputations[[1]])
  model$exposure$imputations <- NULL
  # An elicitation is made once, from the exposures' means, and so is a surface's basis.
  model$field <- map_parts(model$field, function(part) {
    is_shared <- has_history(part) || "coordinates" %in% names(part)
    if (is_shared) prepare_field(part, model, progress, settings$cores) else part
  })
  model <- with_field_terms(model)
  nodes <- max(sum(term_field(model$terms, "size")), length(model$graph$ids))
  total <- min(4000, 1.2e7 / (nodes + length(imputations) * nrow(imputations[[1]])))
  each <- min(settings$draws %||% Inf, max(ceiling(total / settings$chains / size), 2))
  bar <- new_progress(progress)
  on.exit(bar$finish())
  bar$start("Fitting each draw", size)
  parts <- lapply(seq_len(size), function(k) {
    on.exit(bar$update(k))
    values <- do.call(cbind, lapply(imputations, function(draws) draws[, k]))
    fit_imputation(model, values, next_seed(settings, k), each)
  })
  pool_fits(
    model, settings, parts, lapply(imputations, function(draws) draws - rowMeans(draws))
  )
}

next_seed <- function(settings, step) {
  replace(
    settings, "seed", (as.double(settings$seed) + 104729 * step) %% .Machine$integer.max
  )
}

# A fit to the unit x pollutant `values`, cut down to `each` draws a chain that all have
# effects.
fit_imputation <- function(model, values, settings, each) {
  data <- model$data
  for (name in colnames(values)) data[[name]] <- unname(values[model$design$unit, name])
  own <- imputed_design(model, model$design, model_rows(model), data)
  model[c("design", "data")] <- list(as_imputed(model$design, own), data)
  model$exposure <- NULL
  fit <- fit_model(model, settings)
  if (fit$method == "mcmc") fit$diagnostics <- diagnose_fit(fit)
  kept <- matrix(seq_along(fit$effects$draw), ncol = ncol(fit$draws))
  chosen <- kept[round(seq(1, nrow(kept), length.out = each)), , drop = FALSE]
  fit$draws <- fit$draws[fit$effects$draw[chosen[, 1]], , , drop = FALSE]
  # A basis that comes from the covariates differs from one fit to the next.
  shared <- names(terms_with(model, "basis"))
  for (name in setdiff(names(terms_with(fit, "dense")), shared)) {
    fit$effects$values[[name]] <- node_draws(fit, fit$terms[[name]])
  }
  select <- function(values) as.matrix(values)[c(chosen), , drop = FALSE]
  thinned <- setdiff(names(fit$effects), c("draw", "every"))
  fit$effects <- rapply(fit$effects[thinned], select, how = "replace")
  fit[setdiff(names(fit), c("design", "data", "labels", "graph", "terms"))]
}

pool_fits <- function(model, settings, parts, errors) {
  collect <- function(...) lapply(parts, function(part) part[[c(...)]])
  size <- dim(parts[[1]]$draws)
  # The pooled draws run through the fits within each chain.
  source <- expand.grid(
    draw = seq_len(size[1]), fit = seq_along(parts), chain = seq_len(size[2])
  )
  stacked <- ((source$fit - 1) * size[2] + source$chain - 1) * size[1] + source$draw
  pool <- function(matrices) do.call(rbind, matrices)[stacked, , drop = FALSE]
  settings$draws <- size[1] * length(parts)
  # An adaptive field reports the graph of the first draw.
  model$field$adaptation <- parts[[1]]$field$adaptation
  by_term <- function(kind) {
    lapply(stats::setNames(nm = names(parts[[1]]$effects[[kind]])), function(name) {
      pool(collect("effects", kind, name))
    })
  }
  effects <- list(
    draw = seq_along(stacked), values = by_term("values"),
    levels = lapply(by_term("levels"), drop), imputation = source$fit,
    errors = lapply(unname(errors), function(error) t(error)[source$fit, , drop = FALSE])
  )
  effects$every <- effects$values[names(terms_with(model, "every_draw"))]
  if (!is.null(parts[[1]]$effects$predictive)) {
    effects$predictive <- pool(collect("effects", "predictive"))
  }
  for (kind in intersect(c("structured", "weights"), names(parts[[1]]$effects))) {
    effects[[kind]] <- by_term(kind)
  }
  effects$classes <- if (is_clustered(parts[[1]])) {
    pool(collect("effects", "classes"))
  }
  draws <- array(
    pool(lapply(collect("draws"), matrix, ncol = size[3])), c(settings$draws, size[-1]),
    dimnames(parts[[1]]$draws)
  )
  fit <- as_fit(model, settings, draws, effects, pool_pointwise(collect("pointwise")))
  fit$design$imputed <- imputed_designs(fit, fit$design, model_rows(fit), model_data(fit))
  fit$separated <- parts[[1]][["separated"]]
  if (model$method == "mcmc") {
    fit$diagnostics <- Reduce(worse_diagnostics, collect("diagnostics"))
    fit$updates <- pool_updates(collect("updates"))
  } else {
    fit$approximation <- do.call(Map, c(max, collect("approximation")))
  }
  fit
}

pool_pointwise <- function(tables) {
  column <- function(name) do.call(cbind, lapply(tables, `[[`, name))
  log_mean_exp <- function(x) {
    top <- apply(x, 1, max)
    top + log(rowMeans(exp(x - top)))
  }
  total_variance <- function(name) {
    rowMeans(column(paste0(name, "_var")) + (column(name) - rowMeans(column(name)))^2)
  }
  data.frame(
    fitted = rowMeans(column("fitted")), log_risk = rowMeans(column("log_risk")),
    log_risk_var = total_variance("log_risk"), log_lik = rowMeans(column("log_lik")),
    log_lik_var = total_variance("log_lik"),
    log_lik_at_mean = rowMeans(column("log_lik_at_mean")),
    lppd = log_mean_exp(column("lppd")), log_cpo = log_mean_exp(column("log_cpo"))
  )
}

# The plan depends on the data, so an update may be in only some of the fits.
pool_updates <- function(tables) {
  all <- do.call(rbind, tables)
  key <- paste(all$update, all$term, all$reason)
  counts <- c("accepted", "refused", "failed")
  pooled <- all[!duplicated(key), ]
  pooled[counts] <- rowsum(all[counts], key, reorder = FALSE)
  data.frame(pooled, row.names = NULL)
}

worse_diagnostics <- function(one, other) {
  data.frame(
    variable = one$variable, rhat = pmax(one$rhat, other$rhat),
    ess_bulk = pmin(one$ess_bulk, other$ess_bulk),
    ess_tail = pmin(one$ess_tail, other$ess_tail),
    converged = one$converged & other$converged
  )
}
