# Delimited text as spreadsheets save it: its fields, and errors that name their lines.

# The commonest candidate in the header.
field_separator <- function(header) {
  candidates <- c(",", ";", "\t", "|")
  counts <- tabulate(match(strsplit(header, "")[[1]], candidates), length(candidates))
  candidates[which.max(counts)]
}

# Character matrix with a row per line, padded with "". Each needs `width` fields.
# `numbers` are the lines' positions in the file.
split_fields <- function(lines, numbers, separator, width = 1) {
  connection <- textConnection(lines, encoding = "UTF-8")
  on.exit(close(connection))
  counts <- utils::count.fields(connection, separator, "\"", 0, FALSE, "")
  if (anyNA(counts)) {
    refuse_lines(is.na(counts), numbers, lines, "has an unclosed quote", "Remove it.")
  }
  refuse_lines(
    counts < width, numbers, lines, "has too few fields",
    "Complete or remove the line. If it is the last, the download may have been cut off."
  )
  do.call(cbind, scan(
    text = lines, what = rep(list(""), max(counts)), sep = separator, quote = "\"",
    na.strings = character(), fill = TRUE, strip.white = TRUE, blank.lines.skip = FALSE,
    nmax = length(lines), quiet = TRUE
  ))
}

# Stops if any of `bad` is TRUE, showing the first such line and its `text`.
refuse_lines <- function(bad, numbers, text, problem, fix) {
  bad <- which(bad)
  if (length(bad) > 0) {
    stop_input(c(
      "Line {numbers[bad[1]]} of {.arg file} {problem}: {.val {text[bad[1]]}}.",
      x = if (length(bad) > 1) "Lines affected: {enumerate(numbers[bad])}.",
      i = "{fix}"
    ))
  }
}
