# Runs the vignettes and the README's first example with the installed lcar, and writes
# the pages in docs/articles/ and the README's picture.
# Usage: Rscript tools/articles.R [vignette ...]

source("tools/arguments.R")

write_article <- function(name) {
  work <- withr::local_tempdir()
  file.copy(file.path("vignettes", c("setup.R", paste0(name, ".Rmd"))), work)
  format <- rmarkdown::github_document(html_preview = FALSE)
  format$knitr$opts_chunk$fig.path <- sprintf("figures/%s-", name)
  page <- callr::r(
    function(...) rmarkdown::render(..., quiet = TRUE),
    list(file.path(work, paste0(name, ".Rmd")), format)
  )
  dir.create("docs/articles", showWarnings = FALSE)
  note <- sprintf("<!-- Written by tools/articles.R from vignettes/%s.Rmd. -->", name)
  writeLines(c(note, "", readLines(page)), file.path("docs/articles", basename(page)))
  file.copy(Sys.glob(file.path(work, "figures")), "docs/articles", recursive = TRUE)
}

# The README's first R code is run as it stands, and ends with the picture.
run_readme <- function() {
  lines <- readLines("README.md")
  first <- match("```r", lines) + 1
  code <- parse(text = lines[first:(first + match("```", lines[-seq_len(first)]) - 1)])
  source(exprs = utils::head(code, -1), print.eval = TRUE)
  eval(code[[length(code)]], globalenv())
}

write_picture <- function() {
  ggplot2::ggsave(
    "man/figures/README-map.png", run_readme(), width = 7, height = 3.6, dpi = 110
  )
}

vignettes <- sub("[.]Rmd$", "", dir("vignettes", "[.]Rmd$"))
for (name in read_arguments(list(), c(vignettes, "readme"))$chosen) {
  if (name == "readme") write_picture() else write_article(name)
}
