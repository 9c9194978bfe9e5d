#' Read a Defra pollution grid
#'
#' Reads a CSV file of modelled background concentrations on a 1 km grid, from
#' Defra's Pollution Climate Mapping (PCM). Such a file has title rows (pollutant,
#' year, statistic and units), then the columns `ukgridcode`, `x`, `y` and one
#' named like `no22018`.
#'
#' The pollutant is taken from the title rows, so files with Defra's older labels, such as
#' `pm102006gh` or `so210ann`, bind with the newer ones. Further columns are left out,
#' with a message.
#'
#' The file may be compressed by gzip, bzip2, xz or zip. One that a spreadsheet has saved
#' again gives the same result: it may be in UTF-16, have semicolons or tabs, decimal
#' commas, quotes, empty rows or another letter case, or have lost its title rows. A value
#' that cannot be read is an error that gives its line.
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
  with_text_file(file, function(path) {
    check_size(4 * file.size(path), "Reading {.arg file}", "Split it into smaller files.")
    top <- map_lines(path, function(lines, numbers) lines, size = 2^17, pieces = 1)[[1]]
    layout <- pcm_layout(top)
    cells <- quick_pcm_cells(path, layout, top) %||% careful_pcm_cells(path, layout)
    names <- c("ukgridcode", "x", "y", layout$pollutant, "year")
    grid <- list2DF(c(cells, list(rep(layout$year, length(cells[[1]])))))
    structure(grid, names = names, statistic = layout$statistic, units = layout$units)
  })
}

# The `header`'s line, the `separator`, all the `names`, the `columns` of the code, x, y
# and concentration, and what the titles say.
pcm_layout <- function(lines) {
  header <- pcm_header_line(lines)
  separator <- field_separator(lines[header])
  names <- tolower(trimws(split_fields(lines[header], header, separator)))
  titles <- pcm_titles(lines[seq_len(header - 1)])
  columns <- pcm_columns(names, titles, header)
  c(
    list(header = header, separator = separator, names = names, columns = columns),
    pcm_label(names[columns[4]], titles, header), titles[c("statistic", "units")]
  )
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

pcm_columns <- function(names, titles, header) {
  keys <- match(c("gridcode", "x", "y"), sub("^uk", "", gsub("[ _-]", "", names)))
  others <- setdiff(which(nzchar(names)), keys)
  value <- others
  if (length(others) > 1) {
    labels <- lapply(names[others], column_label)
    pollutants <- vapply(labels, `[[`, "", "pollutant")
    dated <- !is.na(vapply(labels, `[[`, 0L, "year"))
    titled <- pollutants %in% titles$pollutant
    known <- pollutants %in% known_pollutants
    value <- others[Find(any, list(titled & dated, titled, known & dated, known, dated))]
  }
  if (anyNA(keys) || length(value) != 1) {
    stop_input(c(
      "Line {header} of {.arg file} names the columns {.val {names[nzchar(names)]}}.",
      i = "It must have {.val ukgridcode}, {.val x}, {.val y} and one pollutant."
    ))
  }
  if (length(others) > 1) {
    inform_user("Left out {.field {names[setdiff(others, value)]}} of {.arg file}.")
  }
  c(keys, value)
}
