# Delimited text as spreadsheets save it: its encoding, lines and fields.

read_text_lines <- function(file) {
  check_that(is_string(file), file, "file", "the path of a file, as a string")
  if (!utils::file_test("-f", file)) {
    stop_input(c("{.arg file} {.file {file}} is not a file.", i = "Check the path."))
  }
  text <- decode_text(readBin(file, "raw", file.size(file)))
  if (grepl("\r", text, fixed = TRUE)) text <- gsub("\r*\n|\r", "\n", text, perl = TRUE)
  strsplit(text, "\n", fixed = TRUE)[[1]]
}

# One UTF-8 string. Text that is neither UTF-16 nor UTF-8 is taken as Latin-1, which
# reads the digits and ASCII letters of any code page correctly.
decode_text <- function(bytes) {
  encoding <- wide_encoding(bytes)
  if (!is.null(encoding)) {
    bytes <- iconv(list(bytes), encoding, "UTF-8", toRaw = TRUE)[[1]]
  }
  if (length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0) {
    stop_input(c(
      "{.arg file} is not text: it may be a workbook or an archive.",
      i = "Unpack it, or save it as CSV."
    ))
  }
  if (starts_with_bytes(bytes, c(0xef, 0xbb, 0xbf))) bytes <- bytes[-(1:3)]
  text <- rawToChar(as.raw(bytes))
  iconv(text, if (validUTF8(text)) "UTF-8" else "latin1", "UTF-8")
}

# The form of UTF-16, from its byte-order mark or its zero bytes; otherwise NULL.
wide_encoding <- function(bytes) {
  zero <- utils::head(bytes, 4) == 0
  little <- identical(zero, c(FALSE, TRUE, FALSE, TRUE))
  big <- identical(zero, c(TRUE, FALSE, TRUE, FALSE))
  if (little || starts_with_bytes(bytes, c(0xff, 0xfe))) {
    "UTF-16LE"
  } else if (big || starts_with_bytes(bytes, c(0xfe, 0xff))) {
    "UTF-16BE"
  }
}

starts_with_bytes <- function(bytes, start) {
  identical(utils::head(bytes, length(start)), as.raw(start))
}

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
