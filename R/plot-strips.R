# The labels of panels and legends, which ggplot2 clips if they are too long.

# One string, in lines of up to `width` characters. It is broken at spaces and colons, and
# a word that is too long after punctuation.
wrap_label <- function(text, width) {
  words <- strsplit(text, "(?<=[ :])", perl = TRUE)[[1]]
  pieces <- unlist(lapply(words, function(word) {
    if (nchar(word) > width + 2) strsplit(word, "(?<=[,_(\\[])", perl = TRUE) else word
  }))
  lines <- Reduce(function(lines, piece) {
    last <- lines[length(lines)]
    fits <- nchar(trimws(paste0(last, piece))) <= width
    if (fits) c(lines[-length(lines)], paste0(last, piece)) else c(lines, piece)
  }, pieces)
  paste(trimws(lines), collapse = "\n")
}

# A labeller that wraps each panel's label. `both` puts the variable's name first.
wrapped_strips <- function(width, both = FALSE) {
  function(labels) {
    Map(function(values, name) {
      text <- if (both) paste0(name, ": ", values) else as.character(values)
      vapply(text, wrap_label, "", width, USE.NAMES = FALSE)
    }, labels, names(labels))
  }
}

# About how many characters fit across one of so many wrapped panels, at 14 to the inch on
# a plot 7 inches wide.
strip_width <- function(panels) {
  floor(14 * 7 / ggplot2::wrap_dims(panels)[2]) - 9
}
