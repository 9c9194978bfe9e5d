# The cells of a PCM file, as a list of the code, x, y and concentration.

# Reads every field as text, and names the line of any that is wrong.
careful_pcm_cells <- function(path, layout) {
  pieces <- map_lines(path, function(lines, numbers) pcm_piece(lines, numbers, layout))
  join <- function(part) unlist(lapply(pieces, `[[`, part), use.names = FALSE)
  numbers <- join("numbers")
  if (length(numbers) == 0) {
    stop_input("{.arg file} has no cells after line {layout$header}. Download it again.")
  }
  cells <- lapply(c("code", "x", "y", "value"), join)
  refuse_lines(
    duplicated(cells[[1]]), numbers, cells[[1]], "repeats a grid code",
    "Keep one row per cell, and one year per file."
  )
  refuse_lines(
    join("comma") & any(join("point")), numbers, cells[[4]],
    "has a decimal comma where other lines have points", "Use one decimal mark."
  )
  cells
}

# The cells on some lines, their `numbers`, and whether they have a decimal `comma` or
# any has a `point`.
pcm_piece <- function(lines, numbers, layout) {
  kept <- which(numbers > layout$header & grepl("[^ \t,;|\"]", lines, perl = TRUE))
  if (length(kept) == 0) {
    return(NULL)
  }
  lines <- lines[kept]
  numbers <- numbers[kept]
  fields <- split_fields(lines, numbers, layout$separator, max(layout$columns))
  refuse_lines(
    rowSums(fields[, -which(nzchar(layout$names)), drop = FALSE] != "") > 0, numbers,
    lines, "has a value outside the named columns",
    "Remove it. If it comes from a decimal comma, save the file with semicolons."
  )
  fields <- fields[, layout$columns, drop = FALSE]
  colnames(fields) <- layout$names[layout$columns]
  table <- list(fields = fields, numbers = numbers)
  list(
    code = pcm_integers(table, 1), x = as.double(pcm_integers(table, 2)),
    y = as.double(pcm_integers(table, 3)), value = pcm_concentrations(table),
    numbers = numbers, comma = grepl(",", fields[, 4], fixed = TRUE),
    point = any(grepl(".", fields[, 4], fixed = TRUE))
  )
}

# The same by fread(), for a file that runs on past its `top` lines. NULL if anything is
# unusual, or if those lines do not come out as they do when read carefully.
quick_pcm_cells <- function(path, layout, top) {
  first <- if (file.size(path) > 2^17) pcm_piece(top, seq_along(top), layout)
  table <- if (!is.null(first)) fread_pcm(path, layout, any(first$comma))
  blank <- function(column) all(is.na(column))
  if (length(table) < max(layout$columns) ||
    !all(vapply(table[-which(nzchar(layout$names))], blank, NA))) {
    return(NULL)
  }
  cells <- unname(table[layout$columns])
  if (!are_pcm_numbers(cells, path)) {
    return(NULL)
  }
  cells <- c(list(as.integer(cells[[1]])), lapply(cells[-1], as.double))
  start <- lapply(cells, `[`, seq_along(first$code))
  distinct <- !is.unsorted(cells[[1]], strictly = TRUE) || !anyDuplicated(cells[[1]])
  if (distinct && isTRUE(all.equal(start, unname(first[1:4]), tolerance = 1e-14))) cells
}

# A warning must not be left by a jump, or fread() does not clean up.
fread_pcm <- function(path, layout, comma) {
  clean <- TRUE
  table <- withCallingHandlers(
    tryCatch(error = function(error) NULL, data.table::fread(
      file = path, sep = layout$separator, dec = if (comma) "," else ".",
      skip = layout$header, header = FALSE, blank.lines.skip = TRUE,
      na.strings = c("", "NA", "MISSING", "Missing", "missing", "N/A", "#N/A"),
      integer64 = "double", data.table = FALSE, showProgress = FALSE
    )),
    warning = function(warning) {
      clean <<- FALSE
      invokeRestart("muffleWarning")
    }
  )
  if (clean) as.list(table)
}

# A code or position with an exponent is exact if R wrote it, but a spreadsheet's, which
# has a capital E, may be rounded.
are_pcm_numbers <- function(cells, path) {
  whole <- function(x) !anyNA(x) && (is.integer(x) || all(x == trunc(x) & abs(x) < 1e9))
  has_capital <- function(bytes) length(grepRaw("E+", bytes, fixed = TRUE)) > 0
  all(vapply(cells, is.numeric, NA)) && all(vapply(cells[1:3], whole, NA)) &&
    !any(is.infinite(cells[[4]]) | is.nan(cells[[4]])) &&
    (all(vapply(cells[1:3], is.integer, NA)) ||
      !any(unlist(map_bytes(path, has_capital))))
}
