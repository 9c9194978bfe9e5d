# Runs the vignettes and the README's first example with the installed lcar, and writes
# the pages in docs/articles/ and the README's picture.
# Usage: Rscript tools/articles.R [vignette ... | check]
#
# `check` runs nothing, and fails if a page was written from an earlier state of its
# vignette, or of the stored results that the vignette reads.

source("tools/arguments.R")
source("tools/build.R")

# The page's first line, with a checksum of its sources.
article_note <- function(name) {
  sources <- file.path("vignettes", c(paste0(name, ".Rmd"), "setup.R"))
  text <- unlist(lapply(sources, readLines))
  for (path in sort(dir("inst/studies", full.names = TRUE), method = "radix")) {
    quoted <- sprintf('"%s"', sub("[.]csv$", "", basename(path)))
    if (any(grepl(quoted, text, fixed = TRUE))) text <- c(text, readLines(path))
  }
  sprintf(
    "<!-- Written by tools/articles.R from vignettes/%s.Rmd (%s). -->", name,
    substr(md5_of_text(text), 1, 12)
  )
}

check_articles <- function(names) {
  stale <- Filter(function(name) {
    page <- sprintf("docs/articles/%s.md", name)
    !file.exists(page) || readLines(page, 1) != article_note(name)
  }, names)
  if (length(stale) > 0) {
    stop("Out of date. Run: Rscript tools/articles.R ", paste(stale, collapse = " "))
  }
}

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
  lines <- c(article_note(name), "", readLines(page))
  writeLines(lines, file.path("docs/articles", basename(page)))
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
chosen <- read_arguments(list(), c(vignettes, "readme", "check"))$chosen
for (name in setdiff(chosen, "check")) {
  if (name == "readme") write_picture() else write_article(name)
}
if ("check" %in% chosen) check_articles(vignettes)
