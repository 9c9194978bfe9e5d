# Naming the areas and periods that results are reported for.

# Data frame of `area` and `period` positions: each area, within each period if
# `by_period`.
every_cell <- function(fit, by_period) {
  expand.grid(
    area = seq_along(fit$graph$ids),
    period = if (by_period) seq_along(fit$periods) else 1L,
    KEEP.OUT.ATTRS = FALSE
  )
}

# Data frame of `area` identifiers, and of `time` values if `by_period`.
name_cells <- function(fit, area, period, by_period) {
  cells <- data.frame(area = fit$graph$ids[area])
  if (by_period) cells$time <- fit$periods[period]
  cells
}

has_time <- function(fit) {
  !is.null(fit$periods)
}

# Distinct text for each period.
period_labels <- function(fit) {
  distinct_labels(fit$periods)
}

distinct_labels <- function(periods) {
  make.unique(if (inherits(periods, "POSIXt")) format(periods) else time_text(periods))
}

# `rows` in consecutive sets, whose draws are small enough to hold at once.
row_chunks <- function(fit, rows = seq_along(fit$design$y)) {
  in_chunks(rows, chunk_size(fit))
}

# How many columns of the kept draws hold about `cells` numbers.
chunk_size <- function(fit, cells = 5e5) {
  max(1, cells %/% length(fit$effects$draw))
}
