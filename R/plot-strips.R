# The labels of panels, which ggplot2 clips if they are too long.

# A labeller that breaks lines at `width`: at spaces, and else after punctuation. `both`
# puts the variable's name first.
wrapped_strips <- function(width, both = FALSE) {
  wrap <- function(text) {
    pieces <- unlist(lapply(strsplit(
      text, "(?<=[ :])", perl = TRUE
    )[[1]], function(word) {
      if (nchar(word) > width + 2) strsplit(word, "(?<=[,_(\\[])", perl = TRUE) else word
    }))
    lines <- Reduce(function(lines, piece) {
      last <- lines[length(lines)]
      fits <- nchar(trimws(paste0(last, piece))) <= width
      if (fits) c(lines[-length(lines)], paste0(last, piece)) else c(lines, piece)
    }, pieces)
    paste(trimws(lines), collapse = "\n")
  }
  function(labels) {
    Map(function(values, name) {
      text <- if (both) paste0(name, ": ", values) else as.character(values)
      vapply(text, wrap, "", USE.NAMES = FALSE)
    }, labels, names(labels))
  }
}

# About how many characters fit across one of so many wrapped panels, on 7 inches.
strip_width <- function(panels, inches = 7) {
  floor(14 * inches / ggplot2::wrap_dims(panels)[2]) - 9
}
