# The titles and numbers of a PCM file.

# The four titles are the pollutant, year, statistic and units; the year locates them.
pcm_titles <- function(lines) {
  titles <- gsub("^[ \t,;|\"]+|[ \t,;|\"]+$", "", lines)
  titles <- tolower(titles[nzchar(titles)])
  year <- grep("^(19|20)[0-9]{2}([.,]0+)?$", titles)[1]
  list(
    year = as.integer(substr(titles[year], 1, 4)),
    statistic = titles[year + 1], units = titles[year + 2]
  )
}

# The `pollutant` and `year`, from a column name such as "no22018" or "pm252018g" (the
# g is for gravimetric), or else from the titles.
pcm_label <- function(column, titles, header) {
  column <- gsub("[^a-z0-9]", "", column)
  parts <- regmatches(column, regexec("^(.+)((19|20)[0-9]{2})g?$", column))[[1]]
  year <- if (length(parts) > 0) as.integer(parts[3]) else titles$year
  if (is.na(year) || isTRUE(year != titles$year)) {
    stop_input(c(
      "The column {.val {column}} on line {header} of {.arg file} has
       {if (is.na(year)) 'no year' else 'a different year from the title rows'}.",
      i = "Name it after the pollutant and the year, such as {.val no22018}."
    ))
  }
  list(pollutant = make.names(if (length(parts) > 0) parts[2] else column), year = year)
}

# These are whole, so a mark before three digits can only separate thousands.
pcm_integers <- function(table, column) {
  text <- table$fields[, column]
  odd <- which(!grepl("^-?[0-9]{1,9}$", text, perl = TRUE))
  digits <- trimws(text[odd])
  grouped <- grepl("^-?[0-9]{1,3}([,. '][0-9]{3})+([.,]00?)?$", digits)
  digits[grouped] <- gsub("[,. ']([0-9]{3})", "\\1", digits[grouped])
  digits <- expand_exponents(sub("[.,]0+$", "", digits))
  refuse_lines(
    !grepl("^[-+]?[0-9]{1,9}$", digits), table$numbers[odd], text[odd],
    paste("has no whole number for", colnames(table$fields)[column]),
    "Write the number in full, or remove the line if it is not a cell."
  )
  as.integer(replace(text, odd, digits))
}

# Writes out "4.60500E+05", but not "4.6E+05", which may have been rounded.
expand_exponents <- function(text) {
  pattern <- "^([0-9])[.,]([0-9]+)[eE][+]?([0-9]+)$"
  at <- grep(pattern, text)
  part <- function(group) sub(pattern, group, text[at])
  exact <- nchar(part("\\2")) >= as.double(part("\\3"))
  replace(text, at[exact], sprintf("%.15g", as.double(part("\\1.\\2e\\3")))[exact])
}

pcm_concentrations <- function(table) {
  text <- table$fields[, 4]
  absent <- "^ *(missing|na|#?n/a)? *$"
  known <- !grepl(absent, text, ignore.case = TRUE, perl = TRUE)
  number <- "^ *[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)? *$"
  refuse_lines(
    known & !grepl(number, text, perl = TRUE), table$numbers, text,
    "has a concentration that is not a number", "Correct it, or write MISSING."
  )
  comma <- grepl(",", text, fixed = TRUE)
  refuse_lines(
    comma & any(grepl(".", text, fixed = TRUE)), table$numbers, text,
    "has a decimal comma where other lines have points", "Use one decimal mark."
  )
  text[comma] <- sub(",", ".", text[comma], fixed = TRUE)
  as.double(replace(text, !known, NA))
}
