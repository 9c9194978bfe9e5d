#' Read published counts, some of them suppressed
#'
#' Turns a column of text, as health agencies publish it, into a [censored()] response.
#' Anything unreadable or ambiguous is an error that names the rows.
#'
#' | Text | Count |
#' |---|---|
#' | `"12"`, `"1,234"`, `"1 234"` | Known |
#' | `"<5"`, `"<=4"` | From `lowest` to 4 |
#' | `">100"`, `">=101"`, `"101+"` | 101 or more |
#' | `"1-4"`, with any dash, or `"1 to 4"` | From 1 to 4 |
#' | One of `marks` | The range in `suppressed` |
#' | `NA`, or one of `na` | Missing; blanks are reported in a message |
#'
#' @param x A character vector, factor or numeric vector.
#' @param suppressed A numeric vector of two: the least and the greatest count behind a
#'   mark, from the publisher's notes. For marks with different meanings, a list of such
#'   pairs, one for each of `marks`. It is needed if `x` holds a mark.
#' @param marks A character vector: the entries that stand for a suppressed count.
#'   Include `""` if blanks do.
#' @param na A character vector: the entries, other than `marks`, that stand for a
#'   missing count.
#' @param lowest A whole number: the least count behind an entry such as `"<5"`. Use 1
#'   if zeros are published as zeros.
#' @param big_mark A string, the thousands separator: `","`, `"."` or `"'"`.
#' @param trials A numeric vector of whole numbers, for the binomial family; otherwise
#'   `NULL`.
#' @return A vector of class `lcar_censored`, as long as `x`. See [censored()].
#' @examples
#' parse_counts(c("12", "<5", "1,234", "5-9", ">100"))
#' parse_counts(c("0", "*", "17"), suppressed = c(1, 4))
#' @export
parse_counts <- function(x, suppressed = NULL, marks = "*", na = c("", "NA"), lowest = 0,
                         big_mark = ",", trials = NULL) {
  check_that(is.atomic(x) && !is.null(x) && NCOL(x) == 1, x, "x", "one column of counts")
  check_that(is.character(marks) && !anyNA(marks), marks, "marks", "text")
  check_that(is.character(na), na, "na", "text")
  check_count(lowest, "lowest", min = 0)
  check_choice(big_mark, c(",", ".", "'"), "big_mark")
  if (is_censored(x)) {
    return(censored(x[, "lower"], x[, "upper"], trials %||% censored_trials(x)))
  }
  x <- plain_column(x)
  text <- plain_entries(x)
  mark <- match(text, plain_entries(marks))
  absent <- is.na(mark) & (is.na(text) | text %in% plain_entries(na))
  bounds <- read_ranges(text, lowest, if (is.numeric(x)) "," else big_mark)
  bounds[absent, ] <- NA
  bounds[!is.na(mark), ] <- mark_ranges(suppressed, marks, mark, text)
  check_entries(text, bounds, absent)
  if (missing(na)) report_blanks(which(absent & text == ""))
  censored(bounds[, 1], bounds[, 2], trials)
}

censored_trials <- function(x) {
  bounds <- censored_bounds(x)
  if ("trials" %in% colnames(bounds)) unname(bounds[, "trials"])
}

# Trimmed text, with ASCII in place of typographic spaces, dashes and signs.
plain_entries <- function(x) {
  text <- if (is.numeric(x)) number_ids(x) else enc2utf8(as.character(x))
  text <- iconv(text, "UTF-8", "UTF-8", sub = "byte")
  text <- gsub("[\\s\u00a0\u2009\u202f\ufeff]+", " ", text, perl = TRUE)
  text <- gsub("[\u2010-\u2015\u2212]", "-", text, perl = TRUE)
  text <- gsub("\u2265", ">=", gsub("\u2264", "<=", text, fixed = TRUE), fixed = TRUE)
  replace(trimws(text), is.na(x), NA)
}

# A matrix of each entry's lower and upper bound; NA where it cannot be read.
read_ranges <- function(text, lowest, big_mark) {
  number <- sprintf("([0-9]+|[1-9][0-9]{0,2}(?:[%s ][0-9]{3})+)", big_mark)
  # Three zeros after a point could be a thousand, so at most two are decimals.
  if (big_mark != ".") number <- paste0(number, "(?:[.]00?)?")
  bounds <- matrix(NA_real_, length(text), 2)
  for (form in range_forms(lowest)) {
    pattern <- paste0("^", gsub("N", number, form$pattern, fixed = TRUE), "$")
    rows <- grep(pattern, text, perl = TRUE)
    value <- function(group) {
      as.double(gsub("[^0-9]", "", sub(pattern, group, text[rows], perl = TRUE)))
    }
    if (length(rows) > 0) bounds[rows, ] <- form$bounds(value("\\1"), value("\\2"))
  }
  bounds
}

# In a `pattern`, N stands for a number. `bounds` takes the first and second of them.
range_forms <- function(lowest) {
  list(
    list(pattern = "N", bounds = function(a, b) cbind(a, a)),
    list(pattern = "< ?N", bounds = function(a, b) cbind(lowest, a - 1)),
    list(pattern = "<= ?N", bounds = function(a, b) cbind(lowest, a)),
    list(pattern = "> ?N", bounds = function(a, b) cbind(a + 1, Inf)),
    list(pattern = ">= ?N", bounds = function(a, b) cbind(a, Inf)),
    list(pattern = "N ?[+]", bounds = function(a, b) cbind(a, Inf)),
    list(pattern = "N ?(?:-|to) ?N", bounds = function(a, b) cbind(a, b))
  )
}

# A row of bounds for each entry that is a mark. `mark` is its position in `marks`.
mark_ranges <- function(suppressed, marks, mark, text) {
  if (is.null(suppressed)) {
    refuse_entries(
      text, !is.na(mark), "a suppression mark with no range",
      "Give the range from the publisher's notes, such as {.code suppressed = c(1, 4)}."
    )
    return(numeric())
  }
  ranges <- if (is.list(suppressed)) suppressed else rep(list(suppressed), length(marks))
  named_alike <- is.null(names(ranges)) || identical(names(ranges), unname(marks))
  check_that(
    length(ranges) == length(marks) && named_alike && all(vapply(ranges, is_range, NA)),
    suppressed, "suppressed",
    "a least and a greatest count, or a list of such pairs in the order of `marks`"
  )
  matrix(as.double(unlist(ranges[mark[!is.na(mark)]])), ncol = 2, byrow = TRUE)
}

is_range <- function(x) {
  is.numeric(x) && length(x) == 2 &&
    isTRUE(all(x == round(x), x >= 0, is.finite(x[1]), x[1] <= x[2]))
}

check_entries <- function(text, bounds, absent) {
  unread <- is.na(bounds[, 1]) & !absent
  refuse_entries(
    text, unread & grepl("^[<>= ]*[0-9]+([.,'][0-9]+)+$", text),
    "a fraction or an ambiguous separator",
    "Give counts, not rates, and set {.arg big_mark} to the thousands separator."
  )
  refuse_entries(
    text, unread, "text that is not a count",
    "Correct it, or list it in {.arg marks} if the count is suppressed, or in {.arg na}
     if it is missing."
  )
  refuse_entries(
    text, bounds[, 1] > bounds[, 2], "a range that holds no count",
    "Put the smaller number first, and check {.arg lowest}."
  )
}

refuse_entries <- function(text, bad, problem, fix) {
  rows <- which(bad)
  if (length(rows) > 0) {
    stop_input(c(
      "{.arg x} has {problem} in {name_rows(rows)}:
       {enumerate(quote_ids(unique(text[rows])))}.",
      i = fix
    ))
  }
}

report_blanks <- function(rows) {
  if (length(rows) > 0) {
    inform_user(c(
      "{.arg x} is blank in {name_rows(rows)}, which is read as missing.",
      i = "If blanks are suppressed counts or zeros, set {.code marks = \"\"} and give
           their range in {.arg suppressed}."
    ))
  }
}
