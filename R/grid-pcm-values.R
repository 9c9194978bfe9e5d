# The titles and numbers of a PCM file.

# The four titles are the pollutant, year, statistic and units; the year locates them.
pcm_titles <- function(lines) {
  titles <- gsub("^[ \t,;|\"]+|[ \t,;|\"]+$", "", lines)
  titles <- tolower(titles[nzchar(titles)])
  year <- grep("^(19|20)[0-9]{2}([.,]0+)?$", titles)[1]
  list(
    pollutant = title_pollutant(c(NA, titles)[year]),
    year = as.integer(substr(titles[year], 1, 4)),
    statistic = titles[year + 1], units = titles[year + 2]
  )
}

known_pollutants <- c("no2", "nox", "pm10", "pm25", "so2", "co", "o3", "bz")

# NA unless the title is a pollutant's short name, or spells out a known one.
title_pollutant <- function(title) {
  name <- gsub("[^a-z0-9]", "", chartr("\u2080\u2081\u2082\u2083\u2085", "01235", title))
  spelt <- c(
    nitrogendioxide = "no2", oxidesofnitrogen = "nox", nitrogenoxides = "nox",
    sulphurdioxide = "so2", sulfurdioxide = "so2", carbonmonoxide = "co", benzene = "bz"
  )
  prefix <- grep("^(no2|nox|pm10|pm25|so2)", name, value = TRUE)
  short <- grep("^[a-z][a-z0-9]{0,9}$", name, value = TRUE)
  c(
    spelt[names(spelt) %in% name], sub("^(no2|nox|pm10|pm25|so2).*", "\\1", prefix),
    short,
    NA_character_
  )[[1]]
}

# The `pollutant` and any `year` in a name such as "no22018", "pm102006gh" or "so210ann".
column_label <- function(column) {
  column <- gsub("[^a-z0-9]", "", column)
  patterns <- c(
    "^(.+)((?:19|20)[0-9]{2})[a-z]*$",
    sprintf("^(%s)([0-9]{2})[a-z]*$", paste(known_pollutants, collapse = "|"))
  )
  for (pattern in patterns) {
    parts <- regmatches(column, regexec(pattern, column, perl = TRUE))[[1]]
    if (length(parts) > 0) {
      return(list(pollutant = parts[2], year = full_year(as.integer(parts[3]))))
    }
  }
  list(pollutant = column, year = NA_integer_)
}

# The same for the file. The titles name the pollutant, and the column must agree.
pcm_label <- function(column, titles, header) {
  label <- column_label(column)
  year <- if (is.na(label$year)) titles$year else label$year
  pollutants <- c(titles$pollutant, label$pollutant)
  if (all(pollutants %in% known_pollutants) && pollutants[1] != pollutants[2]) {
    stop_input(c(
      "The column {.val {column}} on line {header} of {.arg file} has a different
       pollutant from the title rows, which say {.val {pollutants[1]}}.",
      i = "Correct one of them."
    ))
  }
  if (is.na(year) || isTRUE(year != titles$year)) {
    stop_input(c(
      "The column {.val {column}} on line {header} of {.arg file} has
       {if (is.na(year)) 'no year' else 'a different year from the title rows'}.",
      i = "Name it after the pollutant and the year, such as {.val no22018}."
    ))
  }
  name <- c(intersect(pollutants, known_pollutants), stats::na.omit(pollutants))[1]
  list(pollutant = make.names(name), year = year)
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

# Writes out "4.60500E+05" and R's "1e+05", but not "4.6E+05", which may have been
# rounded.
expand_exponents <- function(text) {
  pattern <- "^([0-9])[.,]?([0-9]*)[eE][+]([0-9]+)$"
  at <- grep(pattern, text)
  part <- function(group) sub(pattern, group, text[at])
  value <- as.double(part("\\1.\\2e\\3"))
  exact <- nchar(part("\\2")) >= as.double(part("\\3")) |
    chartr(",", ".", text[at]) == as.character(value)
  replace(text, at[exact], sprintf("%.15g", value)[exact])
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
  text <- sub(",", ".", text, fixed = TRUE)
  as.double(replace(text, !known, NA))
}
