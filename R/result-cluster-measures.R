# What risk_clusters() measures, in any group of rows.
#
# A measure has its `name`; the `rows` that it can use; its `usual` value, and
# whether that `is_relative` to a prediction; and a function that gives the `parts` of
# some whole cells, from the result of cell_draws(). Those are matrices of draw x cell,
# which add up over a group. The group's value is then finish(top / bottom), and it has
# `cases` and an `excess`. A measure also has the function that gives the `score` of each
# group's own counts.

cluster_measure <- function(fit, rows, what, adjust) {
  if (!family_record(fit$family)$counts) {
    stop_input(c(
      "A {family_record(fit$family)$label} fit has no risks or cases to cluster.",
      i = "Use {.fn area_risk}, with a {.arg threshold}."
    ))
  }
  if (length(rows) == 0) {
    stop_input(c(
      "The fit has no rows with a risk in that {.arg time}.",
      i = "Rows with no expected cases, or without all their lags, are left out."
    ))
  }
  reference <- if (adjust) without_area_effects(fit)
  measure <- if (what == "risk") risk_measure(fit, adjust) else trend_measure(fit, rows)
  measure$rows <- measure$rows %||% rows
  prepare_measure(fit, c(measure, list(reference = reference)))
}

# The same fit, less what its field adds to each area's or cell's own risk.
without_area_effects <- function(fit) {
  own <- vapply(fit$terms, is_area_effect, NA)
  if (!any(own)) {
    stop_input(c(
      "The fit has no effects of areas, so its covariates leave nothing to cluster.",
      i = "Set {.code adjust = FALSE}, or refit with a {.arg field} over the map."
    ))
  }
  replace(fit, "terms", list(fit$terms[!own]))
}

is_area_effect <- function(term) {
  is_intercept(term) && term$domain %in% c("area", "cell")
}

risk_measure <- function(fit, adjust) {
  meaning <- if (adjust) list(name = "Adjusted relative risk", usual = 1)
  meaning <- meaning %||% risk_meaning(fit)
  list(
    name = meaning$name, usual = meaning$usual, is_relative = adjust, finish = identity,
    score = risk_score, parts = function(cells) {
      list(
        top = cells$cases, bottom = cells$baseline, cases = cells$cases,
        excess = cells$cases - meaning$usual * cells$baseline
      )
    }
  )
}

# An area's slope is a weighted sum over its cells, and a group's is the mean of its
# areas', weighted by their cases. `rows` of areas with one period are left out.
trend_measure <- function(fit, rows) {
  if (!any(vapply(fit$terms, changes_by_area, NA, fit))) {
    stop_input(c(
      "This fit gives no area a course of its own, so none can worsen against the map.",
      i = "Refit with {.arg time}, and a field such as {.fn field_st_robust}."
    ))
  }
  series <- distinct_rows(list(row_outcomes(fit), fit$design$area))$node
  span <- stats::ave(fit$design$period[rows], series[rows], FUN = \(own) diff(range(own)))
  lone <- unique(fit$design$area[rows[span == 0]])
  rows <- rows[span > 0]
  if (length(rows) == 0) stop_input("A trend needs at least two periods of {.arg time}.")
  if (length(lone) > 0) {
    inform_user("With one period, {name_areas(fit$graph$ids[lone])} can have no trend.")
  }
  list(
    name = "Change per period against the map", usual = 1, is_relative = TRUE,
    finish = exp, rows = rows, series = series, score = trend_score,
    parts = function(cells) {
      own <- match(series[cells$row], unique(series[cells$row]))
      period <- fit$design$period[cells$row]
      centred <- period - stats::ave(period, own)
      lever <- centred / stats::ave(centred^2, own, FUN = sum)
      risks <- log(cells$cases / cells$baseline) * per_draw(fit, lever)
      slopes <- t(rowsum(t(risks), own))[, own, drop = FALSE]
      weights <- array(per_draw(fit, colMeans(cells$cases)), dim(slopes))
      elapsed <- per_draw(fit, period - stats::ave(period, own, FUN = min))
      list(
        top = weights * slopes, bottom = weights, cases = cells$cases,
        excess = -cells$cases * expm1(-slopes * elapsed)
      )
    }
  )
}

# Whether a term can give areas different courses over time.
changes_by_area <- function(term, fit) {
  has_time(fit) && (term$domain == "cell" || term$domain == "area" && !is_intercept(term))
}

# The draws of the `cases` and their `baseline` in each cell of some `rows`, and one `row`
# of each cell. The baseline is what the measure's `reference` fit expects, if it has one.
cell_draws <- function(fit, measure, rows) {
  cell <- measure$cell[rows]
  sums <- function(draws) t(rowsum(t(draws), cell, reorder = FALSE))
  cases <- mean_draws(fit, rows)
  baseline <- if (is.null(measure$reference)) {
    array(per_draw(fit, baseline_counts(fit, rows)), dim(cases))
  } else {
    mean_draws(measure$reference, rows)
  }
  if (!is.null(measure[["course"]])) {
    baseline <- baseline * measure$course[, measure$occasion[rows], drop = FALSE]
  }
  list(cases = sums(cases), baseline = sums(baseline), row = rows[!duplicated(cell)])
}

# A data frame of the means of those draws, for some whole_chunks().
mean_cells <- function(fit, measure, pieces) {
  do.call(rbind, lapply(pieces, function(own) {
    cells <- cell_draws(fit, measure, own)
    data.frame(row = cells$row, lapply(cells[c("cases", "baseline")], colMeans))
  }))
}

# Adds each row's `cell`. A trend also gets the map's `course`, as draws of its risk on
# each row's `occasion`. Areas may come and go, so their own levels are taken out first.
prepare_measure <- function(fit, measure) {
  measure$cell <- risk_groups(fit)
  if (is.null(measure[["series"]])) {
    return(measure)
  }
  rows <- measure$rows
  occasion <- pair_key(row_outcomes(fit), fit$design$period, length(fit$periods))
  occasion <- match(occasion, unique(occasion[rows]))
  pieces <- whole_chunks(fit, rows, measure$cell[rows])
  means <- mean_cells(fit, measure, pieces)
  level <- rep(1, length(occasion))
  ratio <- function(baseline, group) {
    stats::ave(means$cases, group, FUN = sum) / stats::ave(baseline, group, FUN = sum)
  }
  for (round in 1:20) {
    course <- ratio(means$baseline * level[means$row], occasion[means$row])
    level[means$row] <- ratio(means$baseline * course, measure$series[means$row])
  }
  totals <- sum_pieces(pieces, occasion, function(own) {
    cells <- cell_draws(fit, measure, own)
    cells$baseline <- cells$baseline * per_draw(fit, level[cells$row])
    cells
  })
  c(measure, list(occasion = occasion, course = totals$cases / totals$baseline))
}

# `rows` in sets that are small enough to hold the draws of, and that split no `unit`.
whole_chunks <- function(fit, rows, unit) {
  lapply(area_chunks(fit, group = match(unit, unique(unit))), function(k) rows[k])
}

# Adds up some matrices of draw x cell over each `group`, which is given for every row of
# the data. parts_of() gives them for one of the `pieces`, with a `row` of each cell.
sum_pieces <- function(pieces, group, parts_of) {
  groups <- sort(unique(group[unlist(pieces)]))
  totals <- list()
  for (piece in pieces) {
    parts <- parts_of(piece)
    own <- match(group[parts$row], groups)
    columns <- sort(unique(own))
    for (name in setdiff(names(parts), "row")) {
      sums <- totals[[name]] %||% matrix(0, nrow(parts[[name]]), length(groups))
      sums[, columns] <- sums[, columns] + t(rowsum(t(parts[[name]]), own))
      totals[[name]] <- sums
    }
  }
  totals
}

# Stacks summarise() of the draws of each `group` of some `rows`: its `value`, `cases` and
# `excess`. The groups are numbered from 1.
measure_groups <- function(fit, measure, rows, group, summarise) {
  by_row <- replace(integer(length(fit$design$y)), rows, group)
  whole <- measure[["series"]] %||% measure$cell
  tables <- lapply(area_chunks(fit, group = group), function(k) {
    pieces <- whole_chunks(fit, rows[k], whole[rows[k]])
    totals <- sum_pieces(pieces, by_row, function(own) {
      cells <- cell_draws(fit, measure, own)
      c(measure$parts(cells), list(row = cells$row))
    })
    summarise(c(totals, list(value = measure$finish(totals$top / totals$bottom))))
  })
  do.call(rbind, tables)
}
