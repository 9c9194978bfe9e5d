#' Sensitivity analyses
#'
#' Refits a model under alternative choices, and sets the same effect from every fit in
#' one table and one forest plot.
#'
#' Each alternative is a call of [update()][update.lcar_fit]. So a formula may use a dot,
#' as in `. ~ . - deprivation`, or `admissions ~ .` for another outcome. Give a subset as
#' `data`, and another graph as `neighbours`.
#'
#' Each model has a row for every variable of `increment` that it uses. Under [lagged()]
#' that is the cumulative effect over all the lags. A variable that is split by
#' [within_area()] and [between_areas()] has a row for each part. A model that cannot be
#' fitted, or has none of the variables, keeps a row that gives the reason.
#'
#' @section Where it runs:
#' The fits go to the backend set by [future::plan()], if there is one, with the same
#' results on any: see [run_study()].
#'
#' With a `directory`, each model's rows are saved as it finishes. A later call fits only
#' the models that are new, have changed or failed. A change is detected in a model's
#' arguments, and in the objects that its formula names, but not in those that your
#' functions use.
#'
#' @inheritParams relative_risk
#' @param increment Named numeric vector of the rises to report, such as `c(pm10 = 5)`. It
#'   may name variables that only some of the models have.
#' @param ... For `sensitivity_analysis()`, arguments of [fit_car()], each a named list of
#'   alternatives. Empty for the methods.
#' @param cross A logical: fit every combination of one alternative for each argument?
#'   Otherwise each is tried alone. To cross the fit's own choice too, list it.
#' @param directory A string, the path at which to keep finished models; or `NULL`.
#' @param seed A whole number, the seed of every refit; or `NULL` for that of `fit`.
#' @param keep A logical: keep the fits, in the result's attribute `fits`?
#' @param cores A whole number: the most threads for a fit, if there is no backend.
#' @param progress A logical: show a progress bar?
#' @param together A logical: add a row for all the rises in `increment` at once, such as
#'   a mixture's joint effect?
#' @return A data frame of class `lcar_sensitivity`, whose first rows are those of `fit`:
#' * `model`, a label; and for each argument that was varied, the name of the alternative,
#'   or `NA` where it is the fit's own.
#' * `term`, `increment`, `estimate`, `lower` and `upper`, as in [relative_risk()]. For a
#'   Gaussian fit they are differences in mean.
#' * `e_value` and `e_value_interval`: see [report_fit()].
#' * `checks`: `"passed"` or `"failed"`, by [fit_checks()]; or `"no estimate"`. Unless it
#'   passed, `reason` says why, and `failed` names the checks. `notes` has any messages
#'   that the fit gave.
#' * `rows`, the number of responses used. A change of lags can change that too.
#' * `lpml`, the leave-one-out score of [fit_criteria()]. It is `NA` unless the model has
#'   the responses of `fit`, and for an adaptive field, whose score is too optimistic.
#'
#' `print()` returns `x` invisibly, and `plot()` gives a ggplot2 object.
#' @examples
#' study <- subset(glasgow, year == 2011)
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa, study,
#'   glasgow_neighbours, field_bym2(), area = "zone", method = "laplace", seed = 1)
#' others <- sensitivity_analysis(fit, c(pm10 = 5),
#'   formula = list(`With house prices` = . ~ . + price),
#'   data = list(`Less deprived` = subset(study, jsa < 6))
#' )
#' others
#' plot(others, labels = c(pm10 = "PM10 (ug/m3)"))
#' @export
sensitivity_analysis <- function(fit, increment, ..., cross = FALSE, directory = NULL,
                                 seed = NULL, level = 0.95, keep = FALSE,
                                 cores = getOption("mc.cores", 2),
                                 progress = interactive(), together = FALSE) {
  fit <- check_fit(fit)
  check_supplied(missing(increment), "increment", "a rise, such as `c(pm10 = 5)`")
  alternatives <- check_alternatives(list(...), fit)
  check_increment(increment, possible_terms(fit, alternatives, names(increment)))
  check_flag(cross, "cross")
  check_seed(seed)
  check_probability(level, "level")
  check_flag(keep, "keep")
  check_flag(together, "together")
  ok <- !together || length(increment) > 1
  check_that(ok, together, "together", "FALSE, with one covariate in `increment`")
  check_count(cores, "cores")
  check_flag(progress, "progress")
  choices <- choose_alternatives(alternatives, cross)
  if (!is.null(directory)) check_directory(directory)

  caller <- parent.frame()
  plans <- lapply(seq_len(nrow(choices)), function(row) {
    chosen <- Filter(Negate(is.na), as.list(choices[row, , drop = FALSE]))
    changes <- Map(`[[`, alternatives[names(chosen)], chosen)
    changes$seed <- seed
    attempt(plan_refit(fit, changes, caller))
  })
  choices <- rbind(NA, choices)
  labels <- model_labels(choices)
  asked <- list(increment = increment, level = level, keep = keep, together = together)
  results <- c(
    list(run_model_rows(function() fit, asked)),
    run_alternatives(
      stats::setNames(plans, labels[-1]), asked, directory, cores, progress
    )
  )
  warn_of_alternatives(new_sensitivity(results, labels, choices, fit, asked))
}

check_alternatives <- function(alternatives, fit) {
  takes <- setdiff(
    names(formals(fit_car)), c("...", "check", "seed", "cores", "progress")
  )
  example <- "`field = list(BYM2 = field_bym2())`"
  check_supplied(length(alternatives) == 0, "...", paste("alternatives, as in", example))
  check_unused(alternatives, "sensitivity_analysis()", takes)
  repeated <- names(alternatives)[duplicated(names(alternatives))]
  if (length(repeated) > 0) {
    stop_input("{.arg {repeated[1]}} is given twice. Put its alternatives in one list.")
  }
  for (name in names(alternatives)) {
    own <- alternatives[[name]]
    ok <- is.list(own) && !is.object(own) && is_uniquely_named(own)
    check_that(
      ok, own, name, paste("a list with a distinct name for each, as in", example)
    )
  }
  families <- lapply(alternatives[["family"]], \(one) list(family = as_family(one)))
  shared_link(c(list(fit = fit), families))
  alternatives
}

# The rises of the fit, and the variables that any alternative brings in. An exposure that
# does not name its pollutants takes the columns of its table.
possible_terms <- function(fit, alternatives, asked) {
  formulas <- Filter(function(one) inherits(one, "formula"), alternatives[["formula"]])
  exposures <- Filter(\(one) inherits(one, "lcar_exposure"), alternatives[["exposure"]])
  setdiff(y = ".", c(
    names(model_rises(fit, asked)),
    unlist(lapply(formulas, function(one) all.vars(one[[length(one)]]))),
    unlist(lapply(exposures, function(one) one$pollutants %||% names(one$table)))
  ))
}

# A data frame with a row for each refit, and a column of each argument's alternatives.
choose_alternatives <- function(alternatives, cross) {
  labels <- lapply(alternatives, names)
  if (cross) {
    check_size(
      2e5 * prod(as.double(lengths(labels))), "Every combination of the alternatives",
      "Give fewer, or set {.code cross = FALSE}."
    )
    return(
      rev(expand.grid(rev(labels), KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE))
    )
  }
  owner <- rep(names(labels), lengths(labels))
  list2DF(lapply(stats::setNames(nm = names(labels)), function(name) {
    ifelse(owner == name, unlist(labels, use.names = FALSE), NA)
  }))
}

model_labels <- function(choices) {
  labels <- apply(choices, 1, function(row) toString(row[!is.na(row)]))
  make.unique(c("Main model", unname(labels[-1])), " ")
}

new_sensitivity <- function(results, labels, choices, fit, asked) {
  tables <- lapply(results, function(result) {
    same <- identical(result$responses, results[[1]]$responses)
    replace(result$rows, "lpml", if (same) result$rows$lpml else NA_real_)
  })
  model <- rep(seq_along(tables), vapply(tables, nrow, 0L))
  structure(
    data.frame(
      model = labels[model], choices[model, , drop = FALSE], do.call(rbind, tables),
      row.names = NULL
    ),
    class = c("lcar_sensitivity", "data.frame"), link = fit$family$link,
    level = asked$level, level_labels = level_labels(fit), main = rlang::hash(fit$draws),
    fits = if (asked$keep) stats::setNames(lapply(results, `[[`, "fit"), labels)
  )
}

warn_of_alternatives <- function(table) {
  verdicts <- c(
    `no estimate` = "There is no estimate from", failed = "The checks failed for"
  )
  faults <- unlist(lapply(intersect(names(verdicts), table$checks), function(verdict) {
    models <- unique(table$model[table$checks == verdict])
    paste0(verdicts[[verdict]], " ", enumerate(quote_ids(models)), ".")
  }))
  if (length(faults) > 0) {
    lines <- sprintf("{faults[%d]}", seq_along(faults))
    warn_user(class = "lcar_sensitivity_warning", c(
      "Some rows cannot be trusted. The column {.field reason} says why.",
      stats::setNames(lines, rep("x", length(lines)))
    ))
  }
  table
}
