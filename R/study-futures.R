# Sending a study's batches to the workers of the current future plan.

# Keeps every worker busy, and calls `keep(design, replicate, scores)` for each replicate
# as soon as its batch returns. `needs` has the user_globals() of each design.
run_batches <- function(batches, needs, seed, level, keep) {
  running <- list()
  idle_since <- Sys.time()
  while (length(batches) + length(running) > 0) {
    if (length(batches) > 0 && length(running) < future::nbrOfWorkers()) {
      job <- start_batch(batches[[1]], needs[[batches[[1]]$design$name]], seed, level)
      running <- c(running, list(job))
      batches <- batches[-1]
      next
    }
    finished <- vapply(running, function(job) on_worker(job, future::resolved), NA)
    for (job in running[finished]) {
      Map(keep, job$design, job$replicates, on_worker(job, future::value))
      idle_since <- Sys.time()
    }
    running <- running[!finished]
    # A scheduler is asked less often the longer its jobs take.
    idle <- as.double(Sys.time() - idle_since, units = "secs")
    if (!any(finished)) Sys.sleep(min(max(idle / 25, 0.02), 10))
  }
}

# Its seeds are the study's own, so future is told to give none.
start_batch <- function(batch, needs, seed, level) {
  settings <- options()[grepl("^(lcar\\.|contrasts$)", names(options()))]
  work <- list(work = run_batch, arguments = list(batch, seed, level, settings))
  list(
    design = batch$design$name, replicates = batch$replicates,
    future = future::future(
      quote(do.call(.lcar_batch$work, .lcar_batch$arguments)),
      substitute = FALSE, globals = c(list(.lcar_batch = work), needs$globals),
      packages = needs$packages, seed = NULL
    )
  )
}

run_batch <- function(batch, seed, level, settings) {
  before <- options(c(settings, cli.unicode = FALSE)) # The same messages everywhere.
  on.exit(options(before))
  Map(run_replicate, list(batch$design), batch$replicates, batch$models, seed, level)
}

on_worker <- function(job, ask) {
  tryCatch(ask(job$future), FutureError = function(error) {
    stop_input(c(
      "A worker was lost on design {.val {job$design}}, replicate{?s}
       {as.character(job$replicates)}.",
      x = "{conditionMessage(error)}",
      i = "Set the plan again and repeat the call. With a {.arg directory}, it resumes."
    ))
  })
}
