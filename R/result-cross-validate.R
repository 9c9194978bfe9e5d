#' Hold out areas or periods
#'
#' Refits the model once for each fold, with that fold's responses missing, and scores
#' its predictions of them. Held-out areas stay in the graph. A held-out period is
#' predicted from those on both sides of it. An adaptive field finds its graph afresh in
#' each fold, and [field_lcar()] keeps the order elicited from its history.
#'
#' The folds run on the workers of any [future::plan()] that is set, with the same
#' results.
#'
#' With large counts, few draws come near a held-out response. Its log score is then
#' computed from a smoothed form of the draws' distribution, by quadrature.
#'
#' A held-out island can have so wide a prediction that its mean, and so the RMSE, is huge
#' or infinite. The log score and the coverage are not affected by that.
#'
#' @param fit An `lcar_fit`, from [fit_car()].
#' @param by String: `"area"` or `"period"`, the units that are held out whole.
#' @param folds Whole number of folds, to which units are assigned at random; or `NULL`
#'   for 5 folds of areas, or a fold for each period.
#' @param level Number between 0 and 1: the probability inside the prediction intervals.
#' @param summary `TRUE` for the overall scores, or `FALSE` for each row's.
#' @param seed Whole number, or `NULL` to draw from R's random stream. Fits to the same
#'   rows get the same folds from one seed, which leaves that stream as it was.
#' @param cores Whole number: the most threads to use.
#' @param progress A logical: show a progress bar?
#' @param ... Must be empty.
#' @return A data frame of one row: the numbers of `folds` and `rows`, `log_score` (the
#'   mean log predictive density; larger is better), `rmse` (the root mean square error)
#'   and `coverage` (the share of responses inside their intervals). Censored rows count
#'   in the log score only.
#'
#'   With `summary = FALSE`, a row per response: its `row` of the data, `area`, any
#'   `time`, `fold`, `observed`, the `estimate`, `sd`, `lower` and `upper` of its
#'   prediction, `log_score` and `covered`.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10, subset(glasgow, year == 2011),
#'   glasgow_neighbours, area = "zone", method = "laplace", draws = 100, seed = 1)
#' cross_validate(fit, folds = 3, seed = 1)
#' @export
cross_validate.lcar_fit <- function(fit, by = "area", folds = NULL, level = 0.95, # nolint
                                    summary = TRUE, seed = NULL,
                                    cores = getOption("mc.cores", 2),
                                    progress = interactive(), ...) {
  fit <- check_method(fit, "fit", list(...), "cross_validate()")
  check_choice(by, c("area", "period"), "by")
  check_probability(level, "level")
  check_flag(summary, "summary")
  check_seed(seed)
  check_count(cores, "cores")
  check_flag(progress, "progress")
  scores <- with_private_seed(seed, {
    score_folds(fit, assign_folds(fit, by, folds), level, cores, progress)
  })
  if (!summary) {
    return(scores)
  }
  data.frame(
    folds = max(scores$fold), rows = nrow(scores), log_score = mean(scores$log_score),
    rmse = sqrt(mean((scores$observed - scores$estimate)^2, na.rm = TRUE)),
    coverage = mean(scores$covered, na.rm = TRUE)
  )
}

# A list of the rows in each fold.
assign_folds <- function(fit, by, folds) {
  rows <- rows_with_response(fit)
  unit <- fit$design[[by]][rows]
  units <- sort(unique(unit))
  if (length(units) < 2) {
    stop_input(c(
      "{.arg by} is {.val {by}}, but the fit has responses in only one {by}.",
      i = if (by == "period") 'Use {.code by = "area"}, or refit with {.arg time}.'
    ))
  }
  folds <- folds %||% if (by == "area") min(5, length(units)) else length(units)
  check_count(folds, "folds", min = 2, max = length(units))
  fold <- rep_len(seq_len(folds), length(units))
  if (folds < length(units)) fold <- sample(fold)
  unname(split(rows, fold[match(unit, units)]))
}

score_folds <- function(fit, folds, level, cores, progress) {
  model <- stored_model(fit)
  settings <- stored_settings(fit)
  arguments <- list(model = model, settings = settings, folds = folds, level = level)
  scores <- do.call(rbind, map_refits(
    seq_along(folds), score_fold, arguments, cores, "Refitting", progress
  ))
  data.frame(scores[order(scores$row), ], row.names = NULL)
}

score_fold <- function(fold, model, settings, folds, level, cores) {
  refit <- fit_without(model, folds[[fold]], c(settings, cores = cores))
  score_rows(refit, folds[[fold]], fold, level)
}

# A fit that has not seen the responses in `rows`, but has them in its design.
fit_without <- function(model, rows, settings) {
  design <- model$design
  model$design$y[rows] <- NA
  refit <- tryCatch(fit_model(model, settings), lcar_error = function(error) {
    stop_input(c(
      "The model cannot be fitted without {name_rows(rows)}.",
      x = "{conditionMessage(error)}",
      i = "Change {.arg by} or {.arg folds}, or simplify the model."
    ))
  })
  refit$design <- design
  refit
}

score_rows <- function(fit, rows, fold, level) {
  observed <- exact_response(fit)[rows]
  predicted <- predict_rows(fit, "response", TRUE, level, rows)
  log_score <- lapply(row_chunks(fit, rows), log_scores, fit = fit)
  data.frame(
    row = rows,
    name_cells(fit, fit$design$area[rows], fit$design$period[rows], has_time(fit)),
    fold, observed, predicted, log_score = unlist(log_score),
    covered = observed >= predicted$lower & observed <= predicted$upper
  )
}
