# Tries each limit in a new process, under a cap of 4 GB and a time limit: work of the
# usual size, ten times that, and work past the limit, which must be refused within 2 s.
# Then it interrupts some long steps. It needs Linux, and the installed lcar.
#
# Usage: Rscript validation/limits.R [case ...]

source("tools/arguments.R")
source("validation/limits-cases.R")

# Runs in the new process. `prepare(size)` returns the function that is measured.
measure <- function(case, size, started) {
  library(lcar)
  source("validation/limits-cases.R")
  work <- suppressMessages(get("limit_cases")[[case]]$prepare(size))
  invisible(gc())
  cat("5", file = "/proc/self/clear_refs") # Resets the peak.
  file.create(started)
  clock <- Sys.time()
  outcome <- tryCatch(
    paste(c("done", attr(suppressMessages(work()), "note")), collapse = ": "),
    lcar_error = function(error) {
      need <- regmatches(error$message, regexpr("[0-9.,]+\\sGB", error$message))
      paste("refused:", gsub("\\s", " ", need))
    },
    interrupt = function(condition) "interrupted"
  )
  peak <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
  list(
    outcome = outcome, seconds = as.double(Sys.time() - clock, units = "secs"),
    megabytes = as.double(gsub("\\D", "", peak)) / 1000, ended = Sys.time()
  )
}

# With `after`, it is interrupted after that many seconds, and the time is from then.
try_case <- function(case, size, after = NULL) {
  started <- tempfile()
  process <- callr::r_bg(measure, list(case, size, started), stdout = NULL, stderr = NULL)
  on.exit(process$kill())
  system2("prlimit", c("--pid", process$get_pid(), "--as=4000000000"))
  while (process$is_alive() && !file.exists(started)) Sys.sleep(0.05)
  process$wait(1000 * (if (is.null(after)) 300 else after))
  sent <- Sys.time()
  if (!is.null(after)) process$interrupt()
  process$wait(if (is.null(after)) 0 else 60000)
  result <- tryCatch(process$get_result(), error = function(error) {
    list(outcome = conditionMessage(error), seconds = NA, megabytes = NA, ended = NA)
  })
  if (!is.null(after)) result$seconds <- as.double(result$ended) - as.double(sent)
  cat(sprintf(
    "%-11s %10s %6.1f s %5.0f MB  %s\n", case,
    format(size, big.mark = ",", scientific = 9),
    result$seconds, result$megabytes, paste(result$outcome, sprintf("at %g s", after))
  ))
  result
}

chosen <- read_arguments(list(), names(limit_cases))$chosen
passed <- unlist(lapply(chosen, function(case) {
  sizes <- limit_cases[[case]]
  prompt <- function(result, outcome) {
    startsWith(result$outcome, outcome) && result$seconds < 2
  }
  c(
    vapply(sizes$usual * c(1, 10), function(size) {
      result <- try_case(case, size)
      startsWith(result$outcome, "done") && result$megabytes < 2000
    }, NA),
    vapply(sizes$past, function(size) prompt(try_case(case, size), "refused"), NA),
    vapply(sizes$stop_at, function(after) {
      prompt(try_case(case, sizes$long, after), "interrupted")
    }, NA)
  )
}))
cat(sum(passed, na.rm = TRUE), "of", length(passed), "as they should be\n")
quit(status = as.integer(!isTRUE(all(passed))))
