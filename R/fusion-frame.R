# From the formulas and the monitors' data to the checked inputs of the fusion model.

# A list of `site`, `time`, `data`, `periods`, `period`, `rows` and `pollutants`, as they
# are described in fusion-object.R.
fusion_frame <- function(formulas, data, site, time) {
  given <- without_geometry(check_data_frame(as_shapes(data), "data"))
  read <- if (is.list(formulas)) formulas else list(formulas)
  report_classes(given[names(given) %in% unlist(lapply(read, mentions))])
  classed <- unlist(lapply(read, classed_columns, given))
  data <- plain_data(given, keep = classed)
  check_column(site, data, "site")
  check_column(time, data, "time")
  pollutants <- read_formulas(formulas, data)
  frame <- c(
    list(site = site, time = time, data = data),
    link_periods(data[[time]], time, regular = TRUE)
  )
  frame$design <- list(units = column_units(given), classed = classed)
  frame$design <- Filter(length, frame$design)
  frame$rows <- order_monitors(frame)
  gaps <- lapply(pollutants, covariate_gaps, data)
  report_covariate_gaps(gaps, frame)
  frame$pollutants <- Map(function(pollutant, gap) {
    pollutant$y <- usable_readings(pollutant, unlist(gap), frame)
    c(pollutant, fusion_design(pollutant, frame))
  }, pollutants, gaps)
  frame
}

# The rows by period and then site, which must tell them apart.
order_monitors <- function(frame) {
  values <- frame$data[[frame$site]]
  ok <- is.atomic(values) && NCOL(values) == 1
  check_that(ok, values, frame$site, "a column of text, numbers or a factor")
  ids <- area_ids(values)
  check_complete(ids, frame$site, "data")
  key <- pair_key(frame$period, match(ids, ids), length(ids))
  repeated <- which(key %in% key[duplicated(key)])
  if (length(repeated) > 0) {
    stop_input(c(
      "{.arg data} repeats a site and period in {name_monitors(repeated, frame)}.",
      i = "Combine them into one row, with a column for each pollutant."
    ))
  }
  order(frame$period, ids, method = "radix")
}

# 'rows 3, 4 (site "a"; year 2008, 2009)'.
name_monitors <- function(rows, frame) {
  sites <- unique(area_ids(frame$data[[frame$site]][rows]))
  periods <- period_labels(frame)[sort(unique(frame$period[rows]))]
  sprintf(
    "%s %s (%s %s; %s %s)",
    if (length(rows) == 1) "row" else "rows", enumerate(rows, 20),
    if (length(sites) == 1) "site" else "sites", enumerate(quote_ids(sites), 20),
    frame$time, enumerate(periods, 20)
  )
}

# The rows in which each covariate of a pollutant, or each term made from them, is missing
# or infinite.
covariate_gaps <- function(pollutant, data) {
  right <- pollutant$formula[-2]
  gaps <- unusable_rows(data[intersect(all.vars(right), names(data))])
  rest <- setdiff(seq_len(nrow(data)), unlist(gaps))
  if (length(rest) == 0) {
    return(gaps)
  }
  terms <- evaluate_terms(right, data[rest, , drop = FALSE], "data", stop_covariates)
  c(gaps, lapply(unusable_rows(terms), function(rows) rest[rows]))
}

unusable_rows <- function(table) {
  Filter(length, lapply(table, function(values) {
    which(rowSums(as.matrix(is.na(values) | is.infinite(values))) > 0)
  }))
}

report_covariate_gaps <- function(gaps, frame) {
  for (name in unique(unlist(lapply(gaps, names)))) {
    report_covariate_gap(name, Filter(length, lapply(gaps, `[[`, name)), frame)
  }
}

# `rows` is by pollutant.
report_covariate_gap <- function(name, rows, frame) {
  inform_user(c(
    "{.field {name}} in {.arg data} is missing or infinite in
     {name_monitors(sort(unique(unlist(rows))), frame)}.",
    i = "Any readings of {.field {names(rows)}} there are treated as missing."
  ))
}

# The transformed readings, with NA for those that cannot be used.
usable_readings <- function(pollutant, dropped, frame) {
  readings <- as.double(frame$data[[pollutant$name]])
  y <- suppressWarnings(fusion_transforms[[pollutant$transform]]$forward(readings))
  refused <- which(!is.na(readings) & !is.finite(y))
  if (length(refused) > 0) {
    inform_user(c(
      "{.code {deparse1(pollutant$formula[[2]])}} is not finite in
       {name_monitors(refused, frame)}, where {.field {pollutant$name}} is
       {enumerate(unique(readings[refused]))}.",
      i = "{cli::qty(length(refused))}{?That reading is/Those readings are} treated as
           missing."
    ))
  }
  y[c(which(!is.finite(y)), dropped)] <- NA
  if (all(is.na(y))) {
    stop_input(c(
      "{.field {pollutant$name}} in {.arg data} has no usable readings.",
      i = "Check its values and covariates, or remove its formula."
    ))
  }
  y
}
