#' A fit as tidy data frames
#'
#' Methods for the generics that the broom package uses.
#'
#' @param x An `lcar_fit`, from [fit_car()].
#' @param conf.int `TRUE` or `FALSE`: whether to give credible intervals.
#' @param conf.level Number between 0 and 1: the probability inside the intervals.
#' @param exponentiate `TRUE` or `FALSE`: whether to summarise the exponentials of the
#'   coefficients, which are relative risks or odds ratios per unit.
#' @param hyperparameters `TRUE` or `FALSE`: whether to add rows for them.
#' @param effects `NULL`; or a character vector of the rows to give, as in broom.mixed:
#'   `"fixed"` (the coefficients), `"ran_pars"` (the hyperparameters, with variances left
#'   as variances) and `"ran_vals"` (each term's [area_effects()]).
#' @param data A data frame with the fitted rows, in order, to add columns to; or `NULL`
#'   for the columns that the model uses.
#' @param newdata A data frame of rows to predict instead, or `NULL`.
#' @param ... For `augment()`, options of [predict.lcar_fit()]. Otherwise empty.
#' @return A data frame.
#' * `tidy()` has a row per `term`: `estimate` and `std.error` (the posterior mean and
#'   SD), `conf.low` and `conf.high`. With `exponentiate`, `estimate` is the posterior
#'   mean of the exponential, which exceeds `exp(coef(x))` if the interval is wide. That
#'   conventional value is then in `exp.coef`. With `effects`, a first column `effect`
#'   names each row's kind, and random effects have their `level`.
#' * `glance()` has one row: `nobs`, `logLik`, the [fit_criteria()] and `converged`.
#' * `augment()` has the data, with `.fitted`, `.lower` and `.upper` from `predict()`. For
#'   the fitted responses it adds `.resid` and `.std.resid`, the response and Pearson
#'   residuals.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10, subset(glasgow, year == 2011),
#'   glasgow_neighbours, area = "zone", method = "laplace", seed = 1)
#' tidy(fit)
#' glance(fit)
#' head(augment(fit))
#' @export
tidy.lcar_fit <- function(x, conf.int = TRUE, conf.level = 0.95, # nolint: object_name.
                          exponentiate = FALSE, hyperparameters = FALSE, effects = NULL,
                          ...) {
  x <- check_method(x, "x", list(...), "tidy()")
  check_flag(conf.int, "conf.int")
  check_probability(conf.level, "conf.level")
  check_flag(exponentiate, "exponentiate")
  check_flag(hyperparameters, "hyperparameters")
  if (!is.null(effects)) {
    check_choices(effects, c("fixed", "ran_pars", "ran_vals"), "effects")
  }
  kinds <- c(effects %||% "fixed", if (hyperparameters) "ran_pars")
  names <- list(fixed = coefficient_names(x), ran_pars = hyperparameter_names(x))
  names <- names[names(names) %in% kinds]
  draws <- parameter_draws(x, as.character(unlist(names)))
  raised <- exponentiate & colnames(draws) %in% names$fixed
  conventional <- unname(ifelse(raised, exp(colMeans(draws)), NA_real_))
  draws[, raised] <- exp(draws[, raised])
  table <- tidy_draws(draws, conf.level)
  if (exponentiate) table$exp.coef <- conventional
  if (!is.null(effects)) {
    table <- cbind(effect = rep(as.character(names(names)), lengths(names)), table)
  }
  if ("ran_vals" %in% kinds) table <- with_random_values(table, x, conf.level)
  table[conf.int | !names(table) %in% c("conf.low", "conf.high")]
}

tidy_draws <- function(draws, level) {
  table <- data.frame(
    term = as.character(colnames(draws)), estimate = unname(colMeans(draws)),
    std.error = column_sds(draws)
  )
  replace(table, c("conf.low", "conf.high"), column_intervals(draws, level))
}

with_random_values <- function(table, fit, level) {
  terms <- names(Filter(Negate(reads_only_covariates), fit$terms))
  values <- lapply(terms, function(term) {
    own <- area_effects(fit, level, term)
    labels <- own[seq_len(ncol(own) - 4)]
    data.frame(
      effect = "ran_vals", term, estimate = own$estimate, std.error = own$sd,
      conf.low = own$lower, conf.high = own$upper,
      level = do.call(paste, c(unname(labels), sep = ":"))
    )
  })
  as.data.frame(data.table::rbindlist(c(list(table), values), fill = TRUE))
}

#' @rdname tidy.lcar_fit
#' @export
glance.lcar_fit <- function(x, ...) {
  x <- check_method(x, "x", list(...), "glance()")
  report <- summary(x)
  data.frame(
    nobs = nobs(x), logLik = as.double(logLik(x)), as.list(report$criteria),
    converged = report$converged
  )
}

#' @rdname tidy.lcar_fit
#' @export
augment.lcar_fit <- function(x, data = NULL, newdata = NULL, ...) {
  x <- check_fit(x, "x")
  options <- list(...)
  takes <- c("type", "level", "interval", "trials", "seed", "re.form")
  check_unused(options, "augment()", takes)
  result <- check_data_frame(newdata %||% data %||% x$data, "data")
  if (is.null(newdata)) check_fitted_rows(x, result, "data")
  predicted <- predict(x, newdata, ...)
  result$.fitted <- predicted$estimate
  result$.lower <- predicted$lower
  result$.upper <- predicted$upper
  if (is.null(newdata) && (options$type %||% "response") == "response") {
    result$.fitted <- fitted(x)
    result$.resid <- residuals(x, "response")
    result$.std.resid <- row_residuals(x, "pearson")
  }
  result
}

# `data` must have the fit's rows, as far as its identifiers show.
check_fitted_rows <- function(fit, data, where) {
  fix <- "Give the rows that were fitted, in the same order."
  if (nrow(data) != nrow(fit$data)) {
    stop_input(c(
      "{.arg {where}} has {nrow(data)} row{?s}, but the fit has {nrow(fit$data)}.",
      i = fix
    ))
  }
  for (name in intersect(c(fit$area, fit$time), names(data))) {
    same <- area_ids(data[[name]]) == area_ids(fit$data[[name]])
    refuse_rows(!same %in% TRUE, name, where, "differs from the fit's", fix)
  }
}

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment
