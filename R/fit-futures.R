# Many refits, on the workers of the current future plan.

# lapply(), with a progress bar. Each call gets a random stream of its own, from R's, so
# the results do not depend on the plan. `work` is one of the package's functions, and
# gets the number of `cores` that it may use. Without a plan, the calls are made here.
map_refits <- function(items, work, arguments, cores, label, progress) {
  seeds <- sample.int(.Machine$integer.max, length(items))
  bar <- new_progress(progress)
  on.exit(bar$finish())
  bar$start(label, length(items))
  jobs <- Map(list, item = items, seed = seeds)
  if (!has_workers()) {
    return(lapply(seq_along(jobs), function(k) {
      on.exit(bar$update(k))
      run_refits(jobs[k], work, c(arguments, cores = cores))[[1]]
    }))
  }
  count <- min(length(jobs), 4 * future::nbrOfWorkers())
  batches <- split(jobs, ceiling(seq_along(jobs) * count / length(jobs)))
  futures <- results <- list()
  collect <- function(wait) {
    while (length(futures) > 0 && (wait || future::resolved(futures[[1]]))) {
      results <<- c(results, future::value(futures[[1]]))
      futures <<- futures[-1]
      bar$update(length(results))
    }
  }
  for (batch in batches) {
    futures <- c(
      futures, start_future(run_refits, list(batch, work, c(arguments, cores = 1)))
    )
    collect(FALSE)
  }
  collect(TRUE)
  unname(results)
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

# A future of do.call(work, arguments), under the options that affect a fit. The work
# seeds itself, so future is told to give no seed.
start_future <- function(work, arguments, globals = NULL, packages = NULL) {
  settings <- options()[grepl("^(lcar\\.|contrasts$)", names(options()))]
  job <- list(run = with_options, arguments = list(settings, work, arguments))
  future::future(
    quote(do.call(.lcar_job$run, .lcar_job$arguments, quote = TRUE)),
    substitute = FALSE, globals = c(list(.lcar_job = job), globals), packages = packages,
    seed = NULL
  )
}

with_options <- function(settings, work, arguments) {
  before <- options(c(settings, cli.unicode = FALSE)) # The same messages everywhere.
  on.exit(options(before))
  do.call(work, arguments, quote = TRUE)
}
