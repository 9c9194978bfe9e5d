# The works that a report cites. inst/references.csv has each one's `authors` and `year`
# as the text gives them, and its `entry`.

report_references <- function(text) {
  path <- system.file("references.csv", package = "lcar", mustWork = TRUE)
  works <- utils::read.csv(path, encoding = "UTF-8")
  text <- gsub("[()]", "", paste(text, collapse = " "))
  cited <- vapply(paste(works$authors, works$year), grepl, NA, text, fixed = TRUE)
  package <- gsub("[_*]", "", format(utils::citation("lcar")[1], "text"))
  html_around("ul", html_text("li", c(works$entry[cited], package)))
}
