# A progress bar that the core can drive. `start()` opens a stage of `total` steps,
# `update()` takes the steps done in it, and `finish()` clears the bar.
new_progress <- function(enabled) {
  state <- new.env()
  finish <- function() {
    if (!is.null(state$id)) cli::cli_progress_done(state$id)
    state$id <- NULL
  }
  list(
    start = function(label, total) {
      finish()
      if (enabled && total > 0) {
        state$id <- cli::cli_progress_bar(
          label,
          total = total, auto_terminate = FALSE, .auto_close = FALSE, .envir = state
        )
      }
    },
    update = function(done) {
      if (!is.null(state$id)) {
        cli::cli_progress_update(set = done, id = state$id, .envir = state)
      }
    },
    finish = finish
  )
}
