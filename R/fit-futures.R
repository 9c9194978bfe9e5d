# Running many fits, on the workers of the current future plan.

# Keeps every worker busy, and calls `keep(k, value)` as soon as job k returns. A job has
# its `work`, one of the package's functions; its `arguments`; a `label`; and any
# user_globals() that it `needs`. Without a plan, the jobs are run here.
run_jobs <- function(jobs, keep) {
  if (!has_workers()) {
    for (k in seq_along(jobs)) {
      keep(k, with_options(list(), jobs[[k]]$work, jobs[[k]]$arguments))
    }
    return(invisible())
  }
  waiting <- seq_along(jobs)
  running <- list()
  idle_since <- Sys.time()
  while (length(waiting) + length(running) > 0) {
    if (length(waiting) > 0 && length(running) < future::nbrOfWorkers()) {
      job <- jobs[[waiting[1]]]
      started <- list(k = waiting[1], label = job$label, future = start_future(job))
      running <- c(running, list(started))
      waiting <- waiting[-1]
      next
    }
    finished <- vapply(running, function(job) on_worker(job, future::resolved), NA)
    for (job in running[finished]) {
      keep(job$k, on_worker(job, future::value))
      idle_since <- Sys.time()
    }
    running <- running[!finished]
    # A scheduler is asked less often the longer its jobs take.
    idle <- as.double(Sys.time() - idle_since, units = "secs")
    if (!any(finished)) Sys.sleep(min(max(idle / 25, 0.02), 10))
  }
}

on_worker <- function(job, ask) {
  tryCatch(ask(job$future), FutureError = function(error) {
    stop_input(c(
      "A worker was lost on {job$label}.",
      x = "{conditionMessage(error)}",
      i = "Set the plan again and repeat the call. With a {.arg directory}, it resumes."
    ))
  })
}

# lapply(), with a progress bar. Each call gets a random stream of its own, from R's, so
# the results do not depend on the plan. `work` gets the number of `cores` that it may
# use.
map_refits <- function(items, work, arguments, cores, label, progress) {
  seeds <- sample.int(.Machine$integer.max, length(items))
  bar <- new_progress(progress)
  on.exit(bar$finish())
  bar$start(label, length(items))
  count <- min(length(items), if (has_workers()) 4 * future::nbrOfWorkers())
  batches <- split(seq_along(items), ceiling(seq_along(items) * count / length(items)))
  arguments$cores <- if (has_workers()) 1 else cores
  jobs <- lapply(unname(batches), function(own) {
    list(
      work = run_refits, label = paste("refit", enumerate(own)),
      arguments = list(Map(list, item = items[own], seed = seeds[own]), work, arguments)
    )
  })
  results <- vector("list", length(items))
  done <- 0
  run_jobs(jobs, function(k, values) {
    results[batches[[k]]] <<- values
    bar$update(done <<- done + length(values))
  })
  results
}

# A plan can be set only once the package is loaded.
has_workers <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

run_refits <- function(jobs, work, arguments) {
  lapply(jobs, function(job) {
    with_stream(job$seed, do.call(work, c(list(job$item), arguments), quote = TRUE))
  })
}

# A job's future, under the options that affect a fit. The work seeds itself, so future is
# told to give no seed.
start_future <- function(job) {
  settings <- options()[grepl("^(lcar\\.|contrasts$)", names(options()))]
  call <- list(run = with_options, arguments = list(settings, job$work, job$arguments))
  future::future(
    quote(do.call(.lcar_job$run, .lcar_job$arguments, quote = TRUE)),
    substitute = FALSE, globals = c(list(.lcar_job = call), job$needs$globals),
    packages = job$needs$packages, seed = NULL
  )
}

with_options <- function(settings, work, arguments) {
  before <- options(c(settings, cli.unicode = FALSE)) # The same messages everywhere.
  on.exit(options(before))
  do.call(work, arguments, quote = TRUE)
}
