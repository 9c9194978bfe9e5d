# The pieces of the report's page. All text passes through html_text() or html_tag()'s
# attributes, which escape it.

html_escape <- function(text) {
  entities <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", '"' = "&quot;", "'" = "&#39;")
  text <- enc2utf8(as.character(text))
  for (mark in names(entities)) text <- gsub(mark, entities[[mark]], text, fixed = TRUE)
  text
}

# An element around each of `html`, with the attributes in `...`.
html_tag <- function(name, html, ...) {
  given <- c(...)
  attributes <- paste0(
    sprintf(' %s="%s"', names(given), html_escape(given)), collapse = ""
  )
  sprintf("<%s%s>%s</%s>", name, attributes, html, name)
}

html_text <- function(name, text, ...) {
  html_tag(name, html_escape(gsub("\\s+", " ", text)), ...)
}

# One element around all of `html`.
html_around <- function(name, html, ...) {
  html_tag(name, paste(html, collapse = "\n"), ...)
}

html_pairs <- function(values) {
  html_around("dl", paste0(html_text("dt", names(values)), html_text("dd", values)))
}

html_table <- function(table) {
  cells <- lapply(unname(table), function(values) {
    html_text("td", if (is.double(values)) format_number(values) else values)
  })
  head <- html_around("tr", html_text("th", names(table), scope = "col"))
  rows <- html_tag("tr", do.call(paste0, cells))
  html_tag("div", html_around("table", c(head, rows)), class = "wide")
}

format_number <- function(values) {
  ifelse(values %% 1 %in% 0, format_count(values), format_signif(values, 3))
}

# The `html`; or nothing, with a message, if the data do not allow it.
if_possible <- function(html) {
  tryCatch(html, lcar_error = function(error) {
    inform_user(c("The report leaves out a part.", x = "{conditionMessage(error)}"))
    NULL
  })
}

# The `height` is in inches, of a figure that is 7 wide.
html_plot <- function(plot, caption, height = 4.5, dpi = 150) {
  file <- tempfile(fileext = ".png")
  on.exit(unlink(file))
  if_possible({
    ggplot2::ggsave(file, plot, width = 7, height = height, dpi = dpi, bg = "white")
    image <- sprintf(
      '<img alt="%s" src="%s">', html_escape(gsub("\\s+", " ", caption)),
      base64enc::dataURI(file = file, mime = "image/png")
    )
    html_around("figure", c(image, html_text("figcaption", caption)))
  })
}

# Two periods go side by side if the map is tall, and otherwise one above the other.
html_map <- function(plot, caption) {
  if_possible({
    box <- sf::st_bbox(plot$data)
    shape <- (box[["ymax"]] - box[["ymin"]]) / (box[["xmax"]] - box[["xmin"]])
    panels <- length(unique(plot$data[["time"]])) * is.null(plot$data[["outcome"]])
    columns <- if (panels == 2 && shape > 0.8) 2 else 1
    if (panels == 2) plot <- plot + ggplot2::facet_wrap("time", ncol = columns)
    height <- 0.4 + max(panels, 1) / columns * shape * 5.6 / columns
    dpi <- if (nrow(plot$data) > 1500) 260 else 150
    html_plot(plot, caption, min(max(height, 3), 8), dpi)
  })
}

# `sections` is a named list of HTML. Those that are empty are left out.
html_page <- function(title, opening, sections) {
  sections <- Filter(length, sections)
  ids <- paste0("part-", seq_along(sections))
  links <- sprintf('<a href="#%s">%s</a>', ids, html_escape(names(sections)))
  body <- Map(function(html, name, id) {
    html_around("section", c(html_text("h2", name), html), id = id)
  }, sections, names(sections), ids)
  style <- readLines(system.file("report.css", package = "lcar", mustWork = TRUE))
  made <- sprintf("Written by lcar %s on %s.", utils::packageVersion("lcar"), Sys.Date())
  c(
    "<!DOCTYPE html>", '<html lang="en-GB">', "<head>", '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    html_text("title", title), html_around("style", style), "</head>",
    html_around("body", c(
      html_text("h1", title), opening, html_around("nav", links), unlist(body),
      html_text("footer", made)
    )),
    "</html>"
  )
}
