# Rows of a table of counts that are the sum of other rows.

is_total_label <- function(labels) {
  words <- trimws(gsub("[^a-z]+", " ", tolower(iconv(labels, to = "ASCII", sub = "x"))))
  grepl(
    paste0(
      "^((grand |sub ?)?totals?( [a-z ]+)?|[a-z ]+ total|overall|combined|persons|",
      "both( sexes| genders)?|allages?|all( [a-z ]+)?)$"
    ),
    words
  )
}

# A logical matrix with a column for each of `data`'s that marks some rows, but not all,
# as totals. In the `keys`, a blank does so too.
total_marks <- function(data, keys = NULL) {
  marks <- Map(function(values, name) {
    text <- is.character(values) && !is_censored(values) || is.factor(values)
    if (!text && !name %in% keys || NCOL(values) > 1) {
      return(FALSE)
    }
    distinct <- unique(values)
    labels <- area_ids(distinct)
    marked <- text & is_total_label(labels) | name %in% keys & is.na(labels)
    if (any(marked) && !all(marked)) marked[match(values, distinct)] else FALSE
  }, data, names(data))
  vapply(Filter(any, marks), identity, logical(nrow(data)))
}

group_numbers <- function(columns, rows) {
  codes <- lapply(columns, function(values) match(values, values))
  if (length(codes) == 0) rep(1L, rows) else distinct_rows(codes)$node
}

# For each marked row, how many times the `amounts` of the rows marked like it hold those
# of the unmarked rows that share its other `keys`. NA if there are no such rows.
total_ratios <- function(keys, marks, amounts) {
  ratio <- rep(NA_real_, length(amounts))
  detail <- rowSums(marks) == 0
  pattern <- drop(marks %*% 2^seq_len(ncol(marks)))
  for (own in split(which(!detail), pattern[!detail])) {
    shared <- setdiff(names(keys), colnames(marks)[marks[own[1], ]])
    group <- group_numbers(keys[shared], length(amounts))
    sums <- function(rows) tapply(amounts[rows], factor(group[rows], 1:max(group)), sum)
    totals <- sums(own)[group[own]]
    parts <- sums(which(detail))[group[own]]
    ratio[own] <- ifelse(totals == 0 & parts == 0, 1, totals / parts)
  }
  ratio
}

# The rows to leave out of expected_counts(): totals by both label and population, and the
# notes at the foot of an export. Other signs of double counting are errors.
subtotal_rows <- function(data, keys, area, population, cases) {
  people <- data[[check_column(population, data, "population")]]
  if (!is.numeric(people) || NCOL(people) != 1 || nrow(data) == 1) {
    return(integer())
  }
  blank <- lapply(data[c(keys, population)], function(values) is.na(area_ids(values)))
  notes <- Reduce(`&`, blank)
  if (all(notes)) {
    return(integer())
  }
  rows <- which(!notes)
  data <- data[rows, , drop = FALSE]
  marks <- total_marks(data[setdiff(names(data), c(population, cases))], keys)
  ratio <- if (length(marks) > 0) total_ratios(data[keys], marks, people[rows]) else NA
  adds_up <- ratio > 0.5 & abs(ratio / round(ratio) - 1) <= 0.01
  totals <- which(adds_up)
  check_marked_rows(data, rows, area, marks, which(!adds_up))
  report_subtotals(rows[totals], which(notes))
  kept <- !seq_along(rows) %in% totals
  counts <- if (is_string(cases) && is.numeric(data[[cases]])) data[[cases]][kept]
  for (key in keys) {
    check_hidden_total(
      data[kept, keys, drop = FALSE], key, area, people[rows][kept], counts
    )
  }
  sort(c(rows[totals], which(notes)))
}

keep_subtotals <- "If no row is counted twice, set {.code subtotals = \"keep\"}."

# A blank that is no total is left to the check for missing values. An area may be called
# "All Saints".
check_marked_rows <- function(data, rows, area, marks, doubtful) {
  for (name in setdiff(colnames(marks), area)) {
    labels <- area_ids(data[[name]][doubtful])
    bad <- marks[doubtful, name] & !is.na(labels)
    if (any(bad)) {
      stop_input(c(
        "{.field {name}} in {.arg data} is {.val {unique(labels[bad])}} in
         {name_rows(rows[doubtful[bad]])}, which reads as a total, but the population
         there is not the sum of the other rows.",
        i = "Drop either the totals or their parts.", i = keep_subtotals
      ))
    }
  }
}

report_subtotals <- function(totals, notes) {
  if (length(totals) > 0) {
    inform_user(
      "Left out {count_of(length(totals), 'subtotal')} of {.arg data}
       ({name_rows(totals)}), each the sum of other rows."
    )
  }
  if (length(notes) > 0) {
    inform_user(
      "Left out {name_rows(notes)} of {.arg data}, with no area, stratum or population."
    )
  }
}

# A level of `key` with no telling label may still be the sum of the others, or an age
# band that holds others. A total area or a lone coincidence only gets a warning.
check_hidden_total <- function(keys, key, area, people, counts) {
  group <- group_numbers(keys[names(keys) != key], nrow(keys))
  labels <- area_ids(keys[[key]])
  if (key != area) check_bands(labels, group, key)
  level <- match(labels, labels)
  cell <- group_numbers(list(group, level), length(level))
  first <- match(seq_len(max(cell)), cell)
  is_half <- function(amounts, tolerance) {
    own <- drop(rowsum(as.double(amounts), cell))
    abs(2 * own - stats::ave(own, group[first], FUN = sum)) <= tolerance * own
  }
  halves <- is_half(people, 0.001) & if (is.null(counts)) TRUE else is_half(counts, 0)
  peopled <- drop(rowsum(as.double(people), cell)) > 0
  tested <- (tabulate(group[first][peopled], max(group))[group[first]] > 2) %in% TRUE
  always <- tapply(halves[tested], labels[first][tested], all)
  found <- c(names(always)[always %in% TRUE], NA)[1]
  if (!is.na(found)) {
    sure <- key != area && !is.null(counts) && sum(labels[first][tested] == found) > 1
    (if (sure) stop_input else warn_user)(c(
      "The rows of {.arg data} where {.field {key}} is {.val {found}} equal the sum of the
       others, so they seem to be totals, and would be counted twice.",
      i = "Drop them.", i = keep_subtotals
    ))
  }
}

# A regression may have a row for each stratum, but not their totals as well.
warn_total_rows <- function(data, design) {
  marks <- if (anyDuplicated(design$area) > 0) total_marks(data)
  for (name in colnames(marks)) {
    own <- marks[, name, drop = FALSE]
    ratio <- total_ratios(design[c("area", "period")], own, design$y)[own]
    if (isTRUE(mean(abs(ratio - 1) < 1e-8, na.rm = TRUE) > 0.9)) {
      warn_user(c(
        "Where {.field {name}} is {.val {unique(area_ids(data[[name]][own]))}}
         ({name_rows(which(own))}), the response is the sum of the area's other rows.",
        i = "Those cases are counted twice. Drop either the totals or their parts."
      ))
    }
  }
}
