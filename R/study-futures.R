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

start_batch <- function(batch, needs, seed, level) {
  list(
    design = batch$design$name, replicates = batch$replicates,
    future = start_future(
      run_batch, list(batch, seed, level), needs$globals, needs$packages
    )
  )
}

run_batch <- function(batch, seed, level) {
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
