#' Read a Defra pollution grid
#'
#' Reads a CSV file of modelled background concentrations on a 1 km grid, from
#' Defra's Pollution Climate Mapping (PCM). Such a file has title rows (pollutant,
#' year, statistic and units), then the columns `ukgridcode`, `x`, `y` and one
#' named like `no22018`.
#'
#' A file that a spreadsheet has saved again gives the same result: it may be in
#' UTF-16, have semicolons or tabs, decimal commas, quotes, empty rows or another
#' letter case, or have lost its title rows. A value that cannot be read is an
#' error that gives its line.
#'
#' @param file A string: the path of the file.
#' @return A data frame with a row per cell: `ukgridcode`; `x` and `y`, the cell's
#'   centre in British National Grid metres; the concentration, named after the
#'   pollutant (`no2`, `pm10`, `pm25`) and `NA` where it is `MISSING` or empty; and
#'   `year`. The attributes `statistic` and `units` are strings, or `NA` without
#'   the title rows. Join several years with [rbind()].
#' @seealso [assign_cells()], to find each cell's area.
#' @examples
#' grid <- read_pcm(system.file("extdata", "pcm-simulated.csv", package = "lcar"))
#' head(grid)
#' attr(grid, "units")
#' @export
read_pcm <- function(file) {
  check_supplied(missing(file), "file", "the path of a PCM file")
  lines <- read_text_lines(file)
  if (any(Encoding(lines) == "UTF-8")) lines <- gsub("[\u00a0\u202f]", " ", lines)
  header <- pcm_header_line(lines)
  table <- pcm_table(lines, header)
  titles <- pcm_titles(lines[seq_len(header - 1)])
  label <- pcm_label(colnames(table$fields)[4], titles, header)
  grid <- data.frame(
    ukgridcode = pcm_integers(table, 1), x = as.double(pcm_integers(table, 2)),
    y = as.double(pcm_integers(table, 3))
  )
  refuse_lines(
    duplicated(grid$ukgridcode), table$numbers, table$fields[, 1],
    "repeats a grid code", "Keep one row per cell, and one year per file."
  )
  grid[[label$pollutant]] <- pcm_concentrations(table)
  grid$year <- label$year
  structure(grid, statistic = titles$statistic, units = titles$units)
}

pcm_header_line <- function(lines) {
  pattern <- "(^|[,;\t|])[ \"]*(uk)?[ _-]?grid[ _-]?code[ \"]*([,;\t|]|$)"
  header <- grep(pattern, utils::head(lines, 1000), ignore.case = TRUE)
  if (length(header) == 0) {
    stop_input(c(
      "{.arg file} has no header line, such as {.val ukgridcode,x,y,no22018}.",
      i = "Give a PCM file with its header, separated by commas, semicolons or tabs."
    ))
  }
  header[1]
}

# The `fields` of the code, x, y and concentration, and the `numbers` of their lines.
pcm_table <- function(lines, header) {
  separator <- field_separator(lines[header])
  names <- tolower(trimws(split_fields(lines[header], header, separator)))
  columns <- pcm_columns(names, header)
  numbers <- which(seq_along(lines) > header & grepl("[^ \t,;|\"]", lines, perl = TRUE))
  if (length(numbers) == 0) {
    stop_input("{.arg file} has no cells after line {header}. Download it again.")
  }
  lines <- lines[numbers]
  fields <- split_fields(lines, numbers, separator, max(columns))
  refuse_lines(
    rowSums(fields[, -columns, drop = FALSE] != "") > 0, numbers, lines,
    "has a value outside the named columns",
    "Remove it. If it comes from a decimal comma, save the file with semicolons."
  )
  fields <- fields[, columns, drop = FALSE]
  colnames(fields) <- names[columns]
  list(fields = fields, numbers = numbers)
}

pcm_columns <- function(names, header) {
  keys <- match(c("gridcode", "x", "y"), sub("^uk", "", gsub("[ _-]", "", names)))
  columns <- c(keys, setdiff(which(nzchar(names)), keys))
  if (anyNA(columns) || length(columns) != 4) {
    stop_input(c(
      "Line {header} of {.arg file} names the columns {.val {names[nzchar(names)]}}.",
      i = "It must have {.val ukgridcode}, {.val x}, {.val y} and one pollutant."
    ))
  }
  columns
}
