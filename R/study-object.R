# A finished study.
#
# An `lcar_study` is a plain list:
#   format_version  Integer.
#   results         The data frame described in ?run_study, sorted by design, model and
#                   replicate in the order given.
#   settings        By design's name, its list of settings.
#   seed, level     As in run_study().

# `scores` is by design, then replicate, then model.
new_study <- function(designs, scores, seed, level) {
  rows <- do.call(c, lapply(unname(designs), function(design) {
    do.call(c, lapply(names(design$models), function(model) {
      lapply(scores[[design$name]], `[[`, model)
    }))
  }))
  columns <- lapply(stats::setNames(nm = names(rows[[1]])), function(column) {
    unlist(lapply(rows, .subset2, column), use.names = FALSE)
  })
  structure(
    list(
      format_version = format_version, results = list2DF(columns),
      settings = lapply(designs, `[[`, "settings"), seed = seed, level = level
    ),
    class = "lcar_study"
  )
}

check_study <- function(study, arg) {
  check_that(inherits(study, "lcar_study"), study, arg, "the result of `run_study()`")
  check_format(study, arg)
}

# The results with one row for each fit.
study_fits <- function(study) {
  study$results[!duplicated(study$results[c("design", "model", "replicate")]), ]
}

fault_description <- function(study) {
  status <- study_fits(study)$status
  describe_faults(length(status), sum(status == "failed"), sum(status == "unconverged"))
}

describe_faults <- function(fits, failed, unconverged) {
  sprintf(
    "Of %s, %s failed and %s did not converge.", count_of(fits, "fit"),
    format_count(failed), format_count(unconverged)
  )
}

warn_of_faults <- function(study) {
  results <- study$results
  errors <- results$message[results$status == "failed"]
  if (any(results$status != "converged")) {
    warn_user(c(
      "{fault_description(study)}",
      x = if (length(errors) > 0) "The first failure: {errors[1]}",
      i = "{.fn summary} counts them by design and model, and {.fn as.data.frame} has
           each fit's message."
    ))
  }
  study
}

#' @rdname summary.lcar_study
#' @export
print.lcar_study <- function(x, ...) {
  check_study(x, "x")
  if (any(c("baseline", "converged_only") %in% ...names())) {
    warn_user("{.fn print} ignores the options of {.fn summary}. Call that instead.")
  }
  table <- summary(x)
  writeLines(sprintf(
    "A simulation study of %s, with %s each (seed %d).",
    count_of(length(x$settings), "design"),
    count_of(max(x$results$replicate), "replicate"), x$seed
  ))
  writeLines(c(
    fault_description(x),
    sprintf("Intervals are %g%%. Monte Carlo errors are in brackets.", 100 * x$level)
  ))
  for (rows in split_in_order(table, table[c("design", "term")])) {
    title <- sprintf("%s; %s = %.3g", rows$design[1], rows$term[1], rows$truth[1])
    print_table(title, score_table(rows))
  }
  invisible(x)
}

score_table <- function(rows) {
  with_error <- function(name, pattern = "%#.3g (%#.2g)", scale = 1) {
    sprintf(pattern, scale * rows[[name]], scale * rows[[paste0(name, "_mcse")]])
  }
  table <- cbind(
    Bias = with_error("bias"), RMSE = with_error("rmse"),
    "Coverage %" = with_error("coverage", "%.1f (%.1f)", 100),
    Width = with_error("width"), Failed = rows$failed, Unconverged = rows$unconverged
  )
  rownames(table) <- rows$model
  table[, c(rep(TRUE, 4), any(rows$failed > 0), any(rows$unconverged > 0)), drop = FALSE]
}

#' @export
as.data.frame.lcar_study <- function(x, ...) {
  check_study(x, "x")
  x$results
}

# The groups of rows that share the columns `by`, in order of first appearance.
split_in_order <- function(table, by) {
  key <- do.call(paste, c(unname(by), sep = "\n"))
  unname(split(table, match(key, unique(key))))
}
