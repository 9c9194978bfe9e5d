#' Counts that are known only to lie in a range
#'
#' Health agencies suppress small counts. Dropping those rows, or filling in a value,
#' biases the risks. As the response of [fit_car()], `censored()` makes a row's
#' likelihood the probability of its whole range.
#'
#' The result can be a column of a data frame, tibble or data.table, and can be subset,
#' combined, sorted and merged. It has no arithmetic: take its bounds with
#' `x[, "lower"]`, `x[, "upper"]` or `as.matrix(x)`.
#'
#' @param lower,upper Numeric vectors of whole numbers: the least and the greatest count
#'   that each row may have. They are equal for a known count, `upper` may be `Inf`, and
#'   both are `NA` for a missing one.
#' @param trials A numeric vector of whole numbers, for the binomial family; otherwise
#'   `NULL`.
#' @return A vector of class `lcar_censored`, with an element for each count.
#' @seealso [parse_counts()], to make one from published text.
#' @examples
#' study <- subset(glasgow, year == 2011)
#' small <- study$observed < 30
#' study$lower <- ifelse(small, 0, study$observed)
#' study$upper <- ifelse(small, 29, study$observed)
#' fit_car(censored(lower, upper) ~ offset(log(expected)) + pm10 + jsa,
#'   study, glasgow_neighbours,
#'   area = "zone", method = "laplace"
#' )
#' @export
censored <- function(lower, upper = lower, trials = NULL) {
  bounds <- lapply(list(lower = lower, upper = upper, trials = trials), plain_column)
  bounds <- bounds[c(TRUE, TRUE, !is.null(trials))]
  size <- if (length(lower) == 0) 0 else max(lengths(bounds))
  bounds <- Map(read_bound, bounds, names(bounds), size)
  check_bounds(bounds$lower, bounds$upper, bounds$trials)
  new_censored(range_text(bounds$lower, bounds$upper, bounds$trials))
}

read_bound <- function(values, name, size) {
  check_that(length(values) %in% c(1, size), values, name, paste("of length 1 or", size))
  open <- name == "upper" & values %in% Inf
  if (any(open)) values[open] <- 0
  rep_len(replace(read_counts(values, name, "censored()"), open, Inf), size)
}

check_bounds <- function(lower, upper, trials) {
  refuse <- function(bad, name, problem, fix) {
    refuse_rows(bad, name, "censored()", problem, fix)
  }
  refuse(lower > upper, "lower", "is above `upper`", "Swap or correct them.")
  refuse(
    is.na(lower) != is.na(upper), "lower", "or `upper` is missing, but not both,",
    "Use 0 or Inf for an open end."
  )
  if (!is.null(trials)) {
    refuse(
      !is.na(lower) & !(trials >= pmax(lower, 1)) %in% TRUE, "trials",
      "is missing, zero or below `lower`", "Correct it, or make the count NA."
    )
  }
}

# Each count is stored as one string, such as "7", "1-4", "101+" or "1-4 of 20", because
# data.table keeps neither matrix columns nor attributes that run along a column.
new_censored <- function(text) {
  structure(text, class = "lcar_censored")
}

is_censored <- function(x) {
  inherits(x, "lcar_censored")
}

range_text <- function(lower, upper, trials) {
  end <- ifelse(is.finite(upper), paste0("-", number_ids(upper)), "+")
  text <- paste0(number_ids(lower), ifelse(is.na(lower) | lower == upper, "", end))
  known <- which(trials > 0)
  text[known] <- paste(text[known], "of", number_ids(trials[known]))
  replace(text, text == "NA", NA)
}

# A matrix with columns `lower`, `upper` and, if any count has them, `trials`.
censored_bounds <- function(x) {
  text <- as.vector(unclass(x))
  pattern <- "^(?:NA|([0-9]+)(?:-([0-9]+)|[+])?)(?: of ([0-9]+))?$"
  refuse_rows(
    !is.na(text) & !grepl(pattern, text, perl = TRUE), "A count", "censored()",
    "has been overwritten with other text", "Read that text with `parse_counts()`."
  )
  part <- function(group) as.double(sub(pattern, group, text, perl = TRUE))
  lower <- part("\\1")
  upper <- pmax(lower, part("\\2"), na.rm = TRUE)
  upper[grepl("+", text, fixed = TRUE)] <- Inf
  trials <- part("\\3")
  bounds <- cbind(lower, upper, trials)
  bounds[, c(TRUE, TRUE, !all(is.na(trials))), drop = FALSE]
}
