# The earlier counts from which LCAR orders its edges.

check_history <- function(history, period, arg = "period") {
  history <- check_data_frame(as_shapes(history), "history")
  if (!is.null(period)) {
    check_column(period, history, arg, "history")
    check_complete(plain_column(history[[period]]), period, "history")
  }
  history
}

# Matrix of log(observed / expected): a row per area and a column per period.
history_matrix <- function(frame, history, period) {
  history <- like_fitted(frame, history, "history")
  periods <- if (is.null(period)) rep(1, nrow(history)) else history[[period]]
  periods <- factor(periods, sort(unique(periods), method = "radix"))
  area <- history_areas(frame, history, periods)
  check_history_cells(frame$graph$ids, area, periods, period)
  outcome <- history_outcome(frame, history)
  result <- matrix(0, length(frame$graph$ids), nlevels(periods))
  result[cbind(area, as.integer(periods))] <- link_values(outcome, frame$family) -
    outcome$offset
  warn_study_in_history(frame$design, outcome$y, area, periods, period)
  fill_history(result)
}

# A row without information takes its area's mean in the other periods, or else the mean
# of its period.
fill_history <- function(ratios) {
  if (all(is.na(ratios))) stop_input("{.arg history} has no expected cases in any row.")
  for (means in list(
    rowMeans(ratios, na.rm = TRUE)[row(ratios)],
    colMeans(ratios, na.rm = TRUE)[col(ratios)],
    rep(mean(ratios, na.rm = TRUE), length(ratios))
  )) {
    ratios[is.na(ratios)] <- means[is.na(ratios)]
  }
  ratios
}

# A period repeats the study if, area by area, it has every count of a study period.
warn_study_in_history <- function(design, y, area, periods, period) {
  counts <- matrix(NA_real_, max(area), nlevels(periods))
  counts[cbind(area, as.integer(periods))] <- y
  seen <- which(!is.na(design$y))
  repeats <- lapply(split(seen, design$period[seen]), function(rows) {
    which(colSums(counts[design$area[rows], , drop = FALSE] != design$y[rows]) == 0)
  })
  repeated <- levels(periods)[sort(unique(unlist(repeats)))]
  if (length(repeated) > 0) {
    warn_user(c(
      paste0(
        "{.arg history} has exactly the study's counts",
        if (!is.null(period)) " where {.field {period}} is {enumerate(repeated)}", "."
      ),
      i = "Using them twice overstates the evidence for boundaries. Keep only earlier
           periods in {.arg history}."
    ))
  }
}

history_areas <- function(frame, history, periods) {
  ids <- frame$graph$ids
  if (!is.null(frame$area)) {
    check_column(frame$area, history, "area", "history")
    return(match_areas(history[[frame$area]], ids, "history"))
  }
  if (any(table(periods) != length(ids))) {
    stop_input(c(
      "{.arg history} does not have one row for each of the {length(ids)} areas in every
       period.",
      i = "Check {.arg time}, or set {.arg area} to match the rows by identifier."
    ))
  }
  for (rows in split(seq_along(periods), periods)) {
    check_row_order(history[rows, , drop = FALSE], frame$graph, "history")
  }
  stats::ave(seq_along(periods), periods, FUN = seq_along)
}

check_history_cells <- function(ids, area, periods, period) {
  cell <- pair_key(as.integer(periods), area, length(ids))
  repeated <- which(duplicated(cell))
  if (length(repeated) > 0) {
    stop_input(c(
      "{.arg history} has duplicate rows for {name_areas(unique(ids[area[repeated]]))}
       ({name_rows(repeated)}).",
      i = if (is.null(period)) "Set {.arg period} or {.arg time} to their column.",
      i = "It must have one row for each area in each period."
    ))
  }
  absent <- setdiff(seq_len(length(ids) * nlevels(periods)), cell) - 1
  if (length(absent) > 0) {
    gaps <- quote_ids(ids[absent %% length(ids) + 1])
    if (!is.null(period)) {
      gaps <- paste(gaps, "in", levels(periods)[absent %/% length(ids) + 1])
    }
    stop_input(c(
      "{.arg history} does not cover every area: it has no row for {enumerate(gaps)}.",
      i = "Add the missing rows, or leave out the periods that are incomplete."
    ))
  }
}

history_outcome <- function(frame, history) {
  terms <- response_terms(frame$design$terms)
  needed <- intersect(all.vars(terms), names(frame$data))
  for (name in needed) check_column(name, history, "formula", "history")
  model <- evaluate_terms(terms, history, "history")
  outcome <- read_outcome(model, frame$family, "history")
  check_complete(
    replace(outcome$y, is_empty_row(outcome), 0), deparse1(terms[[2]]), "history"
  )
  outcome
}

# The responses on the scale of the link.
link_values <- function(outcome, family) {
  y <- outcome$y
  if (!is.null(outcome$upper)) {
    inform_user(
      "The censored counts in {.arg history} are taken at the middle of their ranges."
    )
    y <- ifelse(is.finite(outcome$upper), (y + outcome$upper) / 2, y)
  }
  record <- family_record(family)
  if (!record$counts) {
    return(y)
  }
  others <- if (record$trials) outcome$trials - y
  zero <- which(y == 0 | (others %||% 1) == 0)
  half <- if (length(zero) > 0) 0.5 else 0
  if (half > 0) {
    inform_user(
      "{.arg history} has a zero count in {name_rows(zero)}, so 0.5 is added to all its
       counts."
    )
  }
  log(y + half) - if (is.null(others)) 0 else log(others + half)
}

# The terms of the response and the offsets alone.
response_terms <- function(terms) {
  offsets <- as.list(attr(terms, "variables"))[attr(terms, "offset") + 1]
  right <- Reduce(function(sum, offset) call("+", sum, offset), offsets, 1)
  stats::terms(stats::as.formula(call("~", terms[[2]], right), environment(terms)))
}

# The name of the history's column of periods, by either argument.
history_time <- function(time, period) {
  either_name(
    list(time = check_quoted(time, "time")), list(period = check_quoted(period, "period"))
  )
}
