#' Use a fit with the loo and coda packages
#'
#' `loo()`, `waic()` and `as.mcmc.list()` hand their call to the function of the same
#' name in loo or coda. They therefore work on any object that those do, whichever
#' package was attached last.
#'
#' Leaving a row out by reweighting the draws fails if the row has an effect of its own.
#' So `loo()` first integrates that effect out of the row's likelihood, as
#' [fit_criteria()] does for LPML. It cannot for a fit that an earlier release saved, and
#' warns if that matters. Pareto k values over 0.7, or a little less with few draws, give
#' one warning; [cross_validate()] is then the safer guide. A Laplace fit's weights take
#' only a few values, and so are not smoothed.
#'
#' Both `loo()` and `waic()` use the thinned draws for which the fit stores the random
#' effects, so they differ a little from [fit_criteria()].
#'
#' @param x An `lcar_fit`, from [fit_car()].
#' @param effects `TRUE` or `FALSE`: whether to add the random effects, as in
#'   [as_draws.lcar_fit()].
#' @param ... For `loo()`, options of `loo::loo()`, such as `save_psis`. Giving one
#'   makes the call much slower. For the other functions it must be empty.
#' @return Objects of class `psis_loo`, `waic` and `mcmc.list`. The first two have a
#'   point for each row with a response, and can go to `loo::loo_compare()`.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + jsa, subset(glasgow, year == 2011),
#'   glasgow_neighbours, field_none(), negative_binomial(),
#'   area = "zone", method = "laplace", draws = 100, seed = 1)
#' if (requireNamespace("loo", quietly = TRUE)) list(loo(fit), waic(fit))
#' if (requireNamespace("coda", quietly = TRUE)) summary(as.mcmc.list(fit))
#' @export
loo <- function(x, ...) {
  hand_over("loo", "loo", sys.call(), parent.frame())
}

#' @rdname loo
#' @export
waic <- function(x, ...) {
  hand_over("loo", "waic", sys.call(), parent.frame())
}

#' @rdname loo
#' @export
as.mcmc.list <- function(x, ...) { # nolint: object_name_linter.
  hand_over("coda", "as.mcmc.list", sys.call(), parent.frame())
}

# The call is made again from the caller's frame, for methods that read its expressions.
hand_over <- function(package, name, call, caller) {
  rlang::check_installed(package, sprintf("to use `%s()`.", name))
  call[[1]] <- call("::", as.name(package), as.name(name))
  eval(call, caller)
}

#' @rdname loo
#' @exportS3Method loo::loo
loo.lcar_fit <- function(x, ...) { # nolint: object_name_linter.
  x <- check_fit(x, "x")
  report_optimism(x)
  options <- list(...)
  takes <- c("r_eff", "save_psis", "cores", "is_method")
  check_unused(options, "loo()", takes)
  rows <- rows_with_response(x)
  integrated <- x$effects$predictive
  smooths <- !is_laplace(x) || is.null(integrated)
  chains <- if (is_laplace(x)) 0 else ncol(x$draws)
  # With options, loo does the smoothing itself.
  own <- length(options) == 0
  scores <- as.data.frame(do.call(rbind, lapply(row_chunks(x, rows), function(chunk) {
    cpp_leave_out(integrated_log_lik(x, chunk, rows), chains, smooths && own)
  })))
  heard <- character()
  if (own) {
    result <- as_loo(scores, length(x$effects$draw), smooths)
  } else {
    options$r_eff <- options$r_eff %||% scores$efficiency
    if (!smooths) options$is_method <- options$is_method %||% "sis"
    log_lik <- row_log_lik(x, \(chunk) integrated_log_lik(x, chunk, rows))
    given <- list(log_lik, data = data.frame(row = rows), draws = x$effects$draw)
    result <- withCallingHandlers(
      do.call(loo::loo, c(given, options)),
      warning = function(warning) {
        heard <<- union(heard, trimws(conditionMessage(warning)))
        invokeRestart("muffleWarning")
      }
    )
  }
  warn_loo(x, result, heard)
  if (is.null(integrated)) {
    return(result)
  }
  # The effective number of parameters counts those that were integrated out.
  result$pointwise[, "p_loo"] <- x$pointwise$lppd[rows] - result$pointwise[, "elpd_loo"]
  structure(with_totals(result), class = union(class(result), "psis_loo"))
}

# For some `own` of the `rows` that have a response. An earlier release's fit has only the
# plain log-likelihood.
integrated_log_lik <- function(fit, own, rows) {
  fit$effects$predictive[, findInterval(own, rows), drop = FALSE] %||%
    log_lik_draws(fit, own)
}

# What loo::loo() would return, from the table of cpp_leave_out(). That takes a twentieth
# of the time, which on a national map would otherwise be that of several fits.
as_loo <- function(scores, draws, smooths) {
  elpd <- scores$log_density
  result <- list(
    estimates = NULL,
    pointwise = cbind(
      elpd_loo = elpd, mcse_elpd_loo = scores$error, p_loo = scores$in_sample - elpd,
      looic = -2 * elpd, influence_pareto_k = scores$pareto_k
    ),
    diagnostics = list(
      pareto_k = scores$pareto_k, n_eff = scores$effective_draws,
      r_eff = scores$efficiency
    ),
    psis_object = NULL
  )
  structure(
    with_totals(result), dims = as.integer(c(draws, length(elpd))),
    class = c(if (smooths) "psis_loo" else "sis_loo", "importance_sampling_loo", "loo")
  )
}

# Sets the estimates, and their standard errors, from the pointwise values.
with_totals <- function(result) {
  values <- result$pointwise[, c("elpd_loo", "p_loo", "looic"), drop = FALSE]
  result$estimates <- cbind(
    Estimate = colSums(values), SE = sqrt(nrow(values)) * column_sds(values)
  )
  names <- c(colnames(values), paste0("se_", colnames(values)))
  result[names] <- as.list(result$estimates)
  result
}

# One warning, in place of those that loo gives for each row, and loses on several cores.
# The limit is that of Vehtari et al. (2024), which is lower with few draws.
warn_loo <- function(fit, result, heard) {
  limit <- min(1 - 1 / log10(length(fit$effects$draw)), 0.7)
  high <- rows_with_response(fit)[which(result$diagnostics$pareto_k > max(limit, 0))]
  whole <- !is.null(fit$effects$predictive) || length(fit$terms) == 0
  if (length(high) == 0 && all(grepl("Pareto", heard))) {
    return(invisible())
  }
  warn_user(c(
    if (length(high) == 0) "{heard[1]}",
    if (length(high) > 0) "Pareto k is above {round(limit, 2)} in {name_rows(high)}.",
    i = if (!whole) {
      "This fit did not store its rows' own effects integrated out, so the score is too
       good. The {.field lpml} of {.fn fit_criteria} is not."
    },
    i = "Check the score with {.fn cross_validate}."
  ))
}

#' @rdname loo
#' @exportS3Method loo::waic
waic.lcar_fit <- function(x, ...) { # nolint: object_name_linter.
  x <- check_method(x, "x", list(...), "waic()")
  report_optimism(x)
  rows <- data.frame(row = rows_with_response(x))
  loo::waic(row_log_lik(x), data = rows, draws = x$effects$draw)
}

# A function of one row, as loo takes it. It holds one chunk at a time, from `read`.
row_log_lik <- function(fit, read = \(chunk) log_lik_draws(fit, chunk)) {
  rows <- rows_with_response(fit)
  held <- values <- NULL
  function(data_i, draws, ...) {
    if (!data_i$row %in% held) {
      held <<- utils::head(rows[rows >= data_i$row], chunk_size(fit))
      values <<- read(held)
    }
    values[, match(data_i$row, held)]
  }
}

#' @rdname loo
#' @exportS3Method coda::as.mcmc.list
as.mcmc.list.lcar_fit <- function(x, effects = FALSE, ...) { # nolint: object_name_linter.
  x <- check_method(x, "x", list(...), "as.mcmc.list()")
  draws <- unclass(draws_array_of(x, effects))
  stride <- if (effects && nrow(draws) > 1) diff(x$effects$draw[1:2]) else 1
  thin <- if (is_laplace(x)) 1 else x$sampling$thin
  start <- if (is_laplace(x)) 1 else x$sampling$warmup + thin
  coda::mcmc.list(lapply(seq_len(ncol(draws)), function(chain) {
    names <- list(NULL, dimnames(draws)[[3]])
    values <- matrix(draws[, chain, ], nrow(draws), dimnames = names)
    coda::mcmc(values, start = start, thin = thin * stride)
  }))
}
