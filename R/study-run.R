#' Run a simulation study
#'
#' Simulates data sets from each design, fits every model to each one, and scores the
#' estimates against the truth.
#'
#' @section Where it runs:
#' The work goes to the backend set by [future::plan()], which needs the future package:
#' `plan(multisession)` for this machine's cores, `plan(cluster, workers = hosts)` for
#' other machines, or `plan(future.batchtools::batchtools_slurm)` for Slurm. Each worker
#' needs lcar. On Slurm a batch is a job, so raise `batch`, and ask for enough time in
#' the plan's `resources`.
#'
#' Workers get the workspace objects that your functions and formulas mention. List in
#' `globals` any that they reach otherwise, such as S3 methods or names in strings.
#'
#' A data set depends only on `seed`, the design's name and the replicate's number, and a
#' fit on those and the model's name. So the results are the same on every backend, and
#' stay the same when designs, models or replicates are added. Processors of different
#' kinds can round differently, which changes a fit within its Monte Carlo error.
#'
#' @section Stopping and resuming:
#' With a `directory`, each batch is saved as it finishes, and the same call later does
#' only what is left, which includes the fits that failed. Workers need not see the
#' directory. It is refused if `seed` or `level` has changed, or a design or model that
#' has results there. A change is detected in a design's code, settings and first data
#' set, and in a model's code, but not in the objects that the model uses.
#'
#' @section Failures:
#' A fit that stops with an error has the status `"failed"`. One that misses the
#' convergence rule of [fit_car()], on any parameter, is `"unconverged"`; so is a
#' doubtful Laplace fit, or an adaptive one whose graph did not settle. Both kinds are
#' counted in a warning and in the summary. An error in a design, or the loss of a
#' worker, stops the study.
#'
#' @param designs An `lcar_design` or a list of them: see [designs] and [study_design()].
#' @param models A named list of fields, [study_model()]s or functions of the data set; or
#'   `NULL` for each design's own.
#' @param replicates A whole number of data sets for each design.
#' @param seed A whole number; or `NULL` for that of the study in `directory`, or failing
#'   that one from R's generator.
#' @param level A number between 0 and 1, the probability of the intervals.
#' @param directory A string, the path at which to keep finished replicates; or `NULL`.
#' @param batch A whole number of replicates to send to a worker at a time.
#' @param progress A logical: show a progress bar?
#' @param globals A character vector naming further workspace objects to send to the
#'   workers; or `NULL`.
#' @return An object of class `lcar_study`: see [summary.lcar_study()] and [plot_study()].
#'
#'   `as.data.frame()` gives a row per `design`, `model`, `replicate` and `term`: `truth`,
#'   `estimate`, `lower`, `upper`, `squared_error`, `covered`, the coefficient's bulk
#'   `ess` under MCMC, the fit's `status`, and any `message`, warning or error that it
#'   gave. For the term `"(fitted)"` the numbers are means over the rows, and the
#'   intervals are normal on the scale of the link.
#' @examplesIf requireNamespace("future", quietly = TRUE)
#' points <- expand.grid(1:8, 1:8)
#' map <- study_map(as.matrix(dist(points)) == 1, points)
#' study <- run_study(
#'   design_confounding(map, "same range", residual_sd = 0.1),
#'   list(GLM = study_glm(), IAR = study_model(field_iar(), method = "laplace")),
#'   replicates = 5, seed = 1
#' )
#' study
#' @export
run_study <- function(designs, models = NULL, replicates = 100, seed = NULL, level = 0.95,
                      directory = NULL, batch = 1, progress = interactive(),
                      globals = NULL) {
  check_supplied(missing(designs), "designs", "a design or a list of them")
  designs <- lapply(as_designs(designs), with_models, models)
  check_count(replicates, "replicates", max = 1e6)
  check_seed(seed)
  check_probability(level, "level")
  check_count(batch, "batch")
  check_flag(progress, "progress")
  check_globals(globals)
  rlang::check_installed("future", "to run a study.")
  store <- open_store(directory, designs, seed, level)
  scores <- lapply(designs, function(design) {
    lapply(seq_len(replicates), read_replicate, store = store, design = design$name)
  })
  batches <- plan_batches(designs, scores, batch)
  bar <- new_progress(progress)
  on.exit(bar$finish())
  bar$start("Replicates", sum(lengths(lapply(batches, `[[`, "replicates"))))
  done <- 0
  needs <- lapply(designs, function(design) {
    user_globals(design[c("generate", "models")], unique(globals))
  })
  run_jobs(lapply(batches, batch_job, needs, store$seed, level), function(k, values) {
    design <- batches[[k]]$design$name
    Map(function(replicate, new) {
      scores[[design]][[replicate]] <<- c(scores[[design]][[replicate]], new)
      write_replicate(store, design, replicate, scores[[design]][[replicate]])
      bar$update(done <<- done + 1)
    }, batches[[k]]$replicates, values)
  })
  warn_of_faults(new_study(designs, scores, store$seed, level))
}

with_models <- function(design, models) {
  if (!is.null(models)) design$models <- as_models(models)
  if (is.null(design$models)) {
    stop_input(c(
      "Design {.val {design$name}} has no models of its own.",
      i = "Give {.arg models}, such as {.code list(BYM = field_bym())}."
    ))
  }
  design
}

# Each batch has a `design`, its `replicates`, and for each of them the `models` still to
# fit. Early replicates of every design come first.
plan_batches <- function(designs, scores, size) {
  batches <- do.call(c, lapply(unname(designs), function(design) {
    models <- lapply(scores[[design$name]], function(done) {
      setdiff(names(design$models), names(done))
    })
    left <- which(lengths(models) > 0)
    lapply(unname(split(left, (seq_along(left) - 1) %/% size)), function(replicates) {
      list(design = design, replicates = replicates, models = models[replicates])
    })
  }))
  batches[order(vapply(batches, function(batch) batch$replicates[1], 0))]
}

# `needs` has the user_globals() of each design.
batch_job <- function(batch, needs, seed, level) {
  name <- batch$design$name
  list(
    work = run_batch, arguments = list(batch, seed, level), needs = needs[[name]],
    label = paste0("design ", quote_ids(name), ", replicate ", in_words(batch$replicates))
  )
}

run_batch <- function(batch, seed, level) {
  Map(run_replicate, list(batch$design), batch$replicates, batch$models, seed, level)
}
