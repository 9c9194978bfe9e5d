#' Use a fit with the loo and coda packages
#'
#' `loo()`, `waic()` and `as.mcmc.list()` hand their call to the function of the same
#' name in loo or coda. They therefore work on any object that those do, whichever
#' package was attached last.
#'
#' `loo()` and `waic()` use the thinned draws for which the fit stores the random
#' effects, so they differ a little from [fit_criteria()]. Where each row has an effect of
#' its own, high Pareto k values are common; [cross_validate()] is then the safer guide.
#'
#' @param x An `lcar_fit`, from [fit_car()].
#' @param effects `TRUE` or `FALSE`: whether to add the random effects, as in
#'   [as_draws.lcar_fit()].
#' @param ... For `loo()`, options of `loo::loo()`, such as `save_psis`. Otherwise empty.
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
  log_lik <- row_log_lik(x)
  rows <- data.frame(row = rows_with_response(x))
  chain <- rep(seq_len(ncol(x$draws)), each = length(x$effects$draw) / ncol(x$draws))
  efficiency <- vapply(rows$row, function(row) {
    if (is_laplace(x)) {
      return(1)
    }
    values <- log_lik(list(row = row))
    loo::relative_eff(exp(values - max(values)), chain_id = chain, cores = 1)
  }, 0)
  efficiency[!is.finite(efficiency)] <- 1
  loo::loo(log_lik, data = rows, draws = x$effects$draw, r_eff = efficiency, ...)
}

#' @rdname loo
#' @exportS3Method loo::waic
waic.lcar_fit <- function(x, ...) { # nolint: object_name_linter.
  x <- check_method(x, "x", list(...), "waic()")
  rows <- data.frame(row = rows_with_response(x))
  loo::waic(row_log_lik(x), data = rows, draws = x$effects$draw)
}

# A function of one row, as loo takes it. It holds one chunk of rows at a time.
row_log_lik <- function(fit) {
  rows <- rows_with_response(fit)
  held <- integer()
  values <- NULL
  function(data_i, draws, ...) {
    if (!data_i$row %in% held) {
      held <<- utils::head(rows[rows >= data_i$row], chunk_size(fit))
      values <<- log_lik_draws(fit, held)
    }
    values[, match(data_i$row, held)]
  }
}

#' @rdname loo
#' @exportS3Method coda::as.mcmc.list
as.mcmc.list.lcar_fit <- function(x, effects = FALSE, ...) { # nolint: object_name_linter.
  x <- check_method(x, "x", list(...), "as.mcmc.list()", "effects")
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
