# Periods written as text. ?columns lists the spellings.

# NULL unless all of `text` has one spelling. Otherwise its `kind`, its `times` as numbers
# or dates, and `write`, a function from such times back to text.
read_spelling <- function(text) {
  if (all(grepl("^\\s*-?[0-9]+([.][0-9]+)?\\s*$", text))) {
    return(list(kind = "number", times = as.double(text), write = time_text))
  }
  labels <- label_fields(text)
  span <- if (!is.null(labels)) year_span(labels)
  rule <- if (!is.null(labels)) calendar_rule(labels, span)
  if (is.null(rule)) {
    return(NULL)
  }
  fields <- function(times) {
    values <- rule$fields(times)
    for (end in span$end) values[, end] <- values[, end - 1] + span$length
    values
  }
  written <- if (!anyNA(rule$times)) fields(rule$times)
  if (!is.null(written) && all(shorten_years(written, labels) == labels$values)) {
    list(
      kind = paste(rule$kind, span$length), times = rule$times,
      write = function(times) write_labels(shorten_years(fields(times), labels), labels)
    )
  }
}

parse_times <- function(text) {
  read_spelling(text)$times
}

# The numbers and month names of labels that share their other `words`: a matrix of their
# `text` and their `values`, whether each column is `named`, and what lies `between` those
# of the first label.
label_fields <- function(text) {
  names <- paste(c(month.name, "Sept", month.abb), collapse = "|")
  pattern <- sprintf("[0-9]+|(?<![a-z])(?:%s)(?![a-z])", names)
  if (!all(validUTF8(text))) {
    return(NULL)
  }
  found <- gregexpr(pattern, text, ignore.case = TRUE, perl = TRUE)
  fields <- regmatches(text, found)
  between <- regmatches(text, found, invert = TRUE)
  words <- tolower(gsub("[^A-Za-z]", "", vapply(between, paste, "", collapse = "")))
  if (!all(lengths(fields) == length(fields[[1]]), lengths(fields) %in% 1:3) ||
    any(words != words[1])) {
    return(NULL)
  }
  fields <- do.call(rbind, fields)
  months <- match(tolower(substr(fields, 1, 3)), tolower(month.abb))
  values <- array(
    ifelse(is.na(months), suppressWarnings(as.double(fields)), months), dim(fields)
  )
  named <- colMeans(array(!is.na(months), dim(fields)))
  if (all(named %in% 0:1)) {
    list(
      text = fields, values = values, named = named == 1, words = words[1],
      between = between[[1]], digits = apply(nchar(fields), 2, min)
    )
  }
}

full_year <- function(year) {
  year + ifelse(year >= 100, 0L, ifelse(year < 70, 2000L, 1900L))
}

shorten_years <- function(values, labels) {
  short <- apply(labels$values, 2, max) < 100 & apply(values, 2, min) >= 1000
  values[, short] <- values[, short] %% 100
  values
}

is_year_field <- function(labels) {
  apply(labels$values >= 1000 & labels$values < 3000, 2, all)
}

# The column that `end`s a run of years of one `length`; NULL if there is none. A run of
# more than a year, ending in two digits that could be months, needs two labels to show
# it.
year_span <- function(labels) {
  values <- labels$values
  years <- is_year_field(labels)
  ends <- seq_len(ncol(values))[-1]
  if (any(labels$named) || (ncol(values) == 3) != grepl(part_words, labels$words)) {
    return(NULL)
  }
  for (end in ends) {
    length <- unique((values[, end] - values[, end - 1]) %% 100)
    sure <- years[end] || any(values[, end] > 12) || length(unique(values[, end])) > 1
    dated <- years[end - 1] && (length[1] == 1 || sure) ||
      all(labels$digits == 2) && length[1] == 1
    if (length(length) == 1 && length %in% 1:30 && dated) {
      return(list(end = end, length = length))
    }
  }
}

part_words <- "^(fy)?(h|half|q|qtr|quarter|m|month|w|wk|week)$"

# The `kind` and `times` of the labels, and `fields`, from times to a matrix like their
# `values`.
calendar_rule <- function(labels, span) {
  values <- labels$values
  free <- setdiff(seq_len(ncol(values)), span$end)
  year <- c(span$end - 1, which(is_year_field(labels)))[1]
  if (is.na(year) && sum(labels$named) == 1 && length(free) > 1) {
    year <- max(which(!labels$named))
  }
  fill <- function(columns, ...) {
    parts <- cbind(...)
    result <- matrix(0, nrow(parts), ncol(values))
    result[, columns] <- parts
    result
  }
  if (length(free) == 1 && !any(labels$named)) {
    times <- if (is.na(year)) values[, 1] else full_year(values[, year])
    kind <- if (is.na(year)) "count" else "number"
    return(if (!is.na(year) || is_counting(times)) {
      list(kind = kind, times = times, fields = function(times) fill(free, times))
    })
  }
  if (is.na(year) || length(free) == 1) {
    return(NULL)
  }
  rest <- setdiff(free, year)
  years <- full_year(values[, year])
  rule <- if (length(rest) == 2) day_rule(labels, year, rest) else part_rule(labels$words)
  if (!is.null(rule)) {
    rest <- rule$columns %||% rest
    list(
      kind = rule$kind, times = rule$read(years, values[, rest, drop = FALSE]),
      fields = function(times) fill(c(year, rest), rule$write(times))
    )
  }
}

# Numbers such as those of "dose 1", "dose 5" and "dose 50" do not count periods.
is_counting <- function(numbers) {
  gaps <- diff(sort(unique(numbers)))
  length(gaps) == 0 || min(gaps) == 1 ||
    mean(gaps == min(gaps)) >= 0.5 && length(gaps) > 2
}

calendar_date <- function(year, month, day = 1) {
  as.Date(sprintf("%.0f-%.0f-%.0f", year, month, day), "%Y-%m-%d")
}

date_parts <- function(dates) {
  parts <- as.POSIXlt(dates)
  cbind(1900 + parts$year, parts$mon + 1, parts$mday)
}

# For a year and the number of a half, quarter, month or ISO week.
part_rule <- function(words) {
  letter <- if (grepl(part_words, words)) substr(sub("^fy", "", words), 1, 1) else words
  if (letter == "w") {
    return(list(
      kind = "week",
      read = function(year, week) {
        fourth <- calendar_date(year, 1, 4)
        fourth - (as.POSIXlt(fourth)$wday + 6) %% 7 + 7 * (week[, 1] - 1)
      },
      write = function(mondays) {
        thursday <- as.POSIXlt(mondays + 3)
        cbind(1900 + thursday$year, thursday$yday %/% 7 + 1)
      }
    ))
  }
  months <- c(6, 3, 1, 1)[match(letter, c("h", "q", "m", ""))]
  if (!is.na(months)) {
    list(
      kind = paste(months, "months"),
      read = function(year, part) calendar_date(year, months * (part[, 1] - 1) + 1),
      write = function(dates) {
        cbind(date_parts(dates)[, 1], (date_parts(dates)[, 2] - 1) %/% months + 1)
      }
    )
  }
}

# `columns` are those of the month and the day. Where either could be the month, the day
# is the one that is always the 1st.
day_rule <- function(labels, year, rest) {
  values <- labels$values[, rest, drop = FALSE]
  first <- colSums(values != 1) == 0
  month <- Find(function(could) sum(could) == 1, list(
    labels$named[rest], c(year == 1, FALSE), colSums(values > 12) == 0, !first,
    c(all(first), FALSE)
  ))
  if (!is.null(month) && labels$words == "") {
    list(
      kind = "day", columns = rest[order(!month)], write = date_parts,
      read = function(year, parts) calendar_date(year, parts[, 1], parts[, 2])
    )
  }
}

write_labels <- function(values, labels) {
  text <- labels$between[1]
  for (k in seq_len(ncol(values))) {
    field <- if (labels$named[k]) {
      month_names(values[, k], labels$text[, k])
    } else {
      # Numbers that all have two digits may or may not be padded. Dates usually are.
      padded <- ncol(values) > 1 || any(startsWith(labels$text[, k], "0"))
      sprintf("%0*.0f", if (padded) labels$digits[k] else 1L, values[, k])
    }
    text <- paste0(text, field, labels$between[k + 1])
  }
  text
}

month_names <- function(months, like) {
  names <- if (all(tolower(like) %in% tolower(month.name))) month.name else month.abb
  if (all(like == toupper(like))) names <- toupper(names)
  if (all(like == tolower(like))) names <- tolower(names)
  names[months]
}

# The position of each of `values` among `periods`, whatever their classes and spellings.
match_times <- function(values, periods) {
  distinct <- unique(values)
  texts <- list(time_text(distinct), time_text(periods))
  found <- match(texts[[1]], texts[[2]])
  spellings <- if (anyNA(found)) lapply(texts, read_spelling)
  kinds <- trimws(term_field(spellings, "kind"))
  if (length(kinds) == 2 && kinds[1] == kinds[2]) {
    found <- match(spellings[[1]]$times, spellings[[2]]$times)
  }
  found[match(values, distinct)]
}
