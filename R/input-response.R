# The response and the offset.

# From a model frame made from the argument `where`: `y` and `offset`; `trials` for the
# binomial, NA where unknown; and if any count is censored, `upper`, with `y` the lower
# end.
read_outcome <- function(model, family, where) {
  response <- model[[1]]
  name <- names(model)[1]
  outcome <- if (is_censored(response)) {
    read_censored(response, family, name, where)
  } else {
    family_record(family)$read(response, name, where)
  }
  outcome$offset <- read_offset(model, family, where)
  without_empty_rows(outcome, name, where)
}

is_empty_row <- function(outcome) {
  outcome$offset == -Inf | (outcome$trials %||% 1) %in% 0
}

# Where no case can occur, a count that may be zero is certain to be.
without_empty_rows <- function(outcome, name, where) {
  empty <- is_empty_row(outcome)
  refuse_rows(
    empty & outcome$y > 0, name, where, "has cases but an expected count of zero",
    "Correct the population or the count, or drop those rows."
  )
  rows <- which(empty & !is.na(outcome$y))
  if (length(rows) > 0) {
    inform_user(c(
      "{.arg {where}} has zero {if (is.null(outcome$trials)) 'expected' else 'trials'} and
       zero observed in {name_rows(rows)}.",
      i = "That carries no information, so those counts are treated as missing."
    ))
    outcome$y[rows] <- NA
    if (!is.null(outcome$upper)) outcome$upper[rows] <- NA
  }
  outcome
}

read_numbers <- function(y, name, where, kind) {
  y <- plain_column(y)
  if (!(is.numeric(y) || all(is.na(y))) || NCOL(y) != 1) {
    text <- if (is.character(y) || is.factor(y)) which(!is.na(y) & !is_number_text(y))
    stop_input(c(
      "The response {.field {name}} in {.arg {where}} must be one column of {kind}.",
      x = "It is {describe(y)}.",
      x = if (length(text) > 0) "It is not a number in {name_rows(text)}.",
      i = if (NCOL(y) == 2) {
        "Two columns need {.code family = binomial()}."
      } else {
        "Convert it to numbers. For entries such as \"<5\" or \"1,234\", use
         {.fn parse_counts}."
      }
    ))
  }
  y <- as.double(y)
  refuse_rows(
    is.infinite(y) | is.nan(y), name, where, "is not finite",
    "Use NA for a missing value."
  )
  y
}

read_counts <- function(y, name, where) {
  y <- read_numbers(y, name, where, "counts")
  refuse <- function(bad, problem, fix) refuse_rows(bad, name, where, problem, fix)
  refuse(y < 0, "is negative", "Counts are 0 or more; use NA for a missing one.")
  refuse(abs(y - round(y)) > 1e-8, "is not a whole number", "Give counts, not rates.")
  round(y)
}

# As in glm(), the first level of a factor is failure.
read_binomial <- function(response, name, where) {
  if (NCOL(response) == 2) {
    check_not_text(response, name, where)
    y <- read_counts(response[, 1], name, where)
    refuse_rows(
      response[, 2] < 0, name, where, "has more cases than trials",
      "The second column is the total minus the cases. Correct one or the other."
    )
    trials <- y + read_counts(response[, 2], name, where)
    return(list(y = replace(y, is.na(trials), NA), trials = trials))
  }
  if (is.factor(response)) response <- response != levels(response)[1]
  if (is.logical(response)) response <- response + 0
  y <- read_numbers(response, name, where, "0 or 1")
  refuse_rows(
    !y %in% c(0, 1, NA), name, where, "is not 0 or 1",
    "For counts out of a total, use `cbind(cases, total - cases)` as the response."
  )
  list(y = y, trials = rep(1, length(y)))
}

# The trials that a binomial response gives each row of `data`, or NA. In
# cbind(cases, total - cases) they are known without the cases. That is so wherever they
# are the same whatever stands in for the missing values.
response_trials <- function(formula, data) {
  response <- formula[[2]]
  columns <- names(Filter(is.atomic, data[intersect(all.vars(response), names(data))]))
  trials_with <- function(stand_in) {
    for (name in columns) {
      absent <- is.na(data[[name]])
      if (is.numeric(data[[name]]) || all(absent)) data[[name]][absent] <- stand_in
    }
    values <- tryCatch(eval(response, data, environment(formula)), error = \(error) NULL)
    if (is_censored(values)) values <- censored_bounds(values)[, "trials", drop = FALSE]
    if (is.matrix(values) && is.numeric(values)) unname(rowSums(values)) else NA
  }
  trials <- rep_len(trials_with(0), nrow(data))
  replace(trials, !(trials == trials_with(1) & trials >= 0) %in% TRUE, NA)
}

with_known_trials <- function(trials, formula, data) {
  trials <- ifelse(is.na(trials), response_trials(formula, data), trials)
  if (anyNA(trials)) {
    inform_user(c(
      "The number of trials is unknown in {name_rows(which(is.na(trials)))} of
       {.arg data}. Each is predicted for one trial, and counts as one in its area's risk
       and in totals.",
      i = "To give it, write the response as {.code cbind(cases, total - cases)}."
    ))
  }
  replace(trials, is.na(trials), 1)
}

check_not_text <- function(response, name, where) {
  if (is.character(response)) {
    stop_input(c(
      "The response {.field {name}} in {.arg {where}} holds text or censored counts.",
      i = "Use {.fn parse_counts} or {.fn censored} with {.arg trials}, in place of
           {.fn cbind}."
    ))
  }
}

# A range that rules out no count is the same as a missing one.
read_censored <- function(response, family, name, where) {
  response <- censored_bounds(response)
  has_trials <- "trials" %in% colnames(response)
  record <- family_record(family)
  if (!record$counts || has_trials != record$trials) {
    stop_input(c(
      "The censored response {.field {name}} does not suit the {family$name}
       {.arg family}.",
      i = "Censoring is for counts, and {.arg trials} goes with the binomial family
           alone."
    ))
  }
  y <- unname(response[, "lower"])
  most <- if (has_trials) unname(response[, "trials"]) else Inf
  refuse_rows(
    !is.na(y) & is.na(most), name, where, "has no trials", "Give `trials` for every row."
  )
  upper <- pmin(unname(response[, "upper"]), most)
  y[is.na(upper) | (y == 0 & upper == most)] <- NA
  refuse_rows(
    ifelse(is.finite(upper), upper - y, y) > 10000, name, where,
    "has a range, or an open-ended bound, of over 10,000",
    "Narrow it, or give the count as NA."
  )
  list(
    y = y, upper = if (any(upper > y, na.rm = TRUE)) replace(upper, is.na(y), NA),
    trials = if (has_trials) most
  )
}

read_offset <- function(model, family, where) {
  sum_offsets(model[attr(attr(model, "terms"), "offset")], nrow(model), family, where)
}

sum_offsets <- function(offsets, rows, family, where) {
  for (name in names(offsets)) check_offset(offsets[[name]], family, name, where)
  as.double(Reduce(`+`, offsets, numeric(rows)))
}

check_offset <- function(offset, family, name, where) {
  if (is.character(offset)) check_not_numbers(offset, name, where)
  ok <- is.numeric(offset) && NCOL(offset) == 1
  check_that(ok, offset, name, "one numeric column")
  refuse <- function(bad, problem, fix) refuse_rows(bad, name, where, problem, fix)
  if (!family_record(family)$rates) {
    fix <- "Fill it in, or drop those rows."
    return(refuse(!is.finite(offset), "is missing or infinite", fix))
  }
  fix <- "Give each row an expected count of 0 or more, or drop those rows."
  refuse(is.nan(offset), "comes from a negative expected count", fix)
  refuse(is.na(offset), "comes from a missing expected count", fix)
  refuse(
    abs(offset) > 50 & offset != -Inf, "is beyond 50 on the log scale",
    "The offset must be the logarithm of the expected count: `offset(log(expected))`."
  )
}
