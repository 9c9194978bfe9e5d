# What the vignettes on the papers share: chunk options, and the layout of their tables.

knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4, dpi = 84
)
has_sf <- requireNamespace("sf", quietly = TRUE)

read_study <- function(name) {
  utils::read.csv(system.file("studies", paste0(name, ".csv"), package = "lcar"))
}

# A table with a row for each scenario, named by the columns `by`, and a column for each
# of `models`. `cell(rows)` gives one model's entries.
study_table <- function(results, by, models, cell, caption) {
  table <- stats::setNames(unique(results[by]), headings[by])
  for (model in models) table[[model]] <- cell(results[results$model == model, ])
  knitr::kable(
    table, "html",
    row.names = FALSE, align = "r", caption = caption,
    table.attr = 'style="width: 100%; font-size: 85%; white-space: nowrap"'
  )
}

headings <- c(
  error = "Error", expected = "Expected", residual = "Residual", residual_sd = "Its SD",
  risk = "Relative risk", step = "Step", structure = "Structure", template = "Template",
  term = "Term", within = "Variance", within_sd = "SD within areas"
)

# Adding zero turns a rounded -0 into 0.
fixed <- function(values, digits) sprintf("%.*f", digits, round(values, digits) + 0)

# Ours, then the published value in brackets.
beside <- function(ours, published, digits) {
  ours <- fixed(ours, digits)
  ifelse(is.na(published), ours, sprintf("%s [%s]", ours, fixed(published, digits)))
}

# Adds the columns of `published`, a string of comma-separated values, to the rows of
# `results` that share its other columns. Every published row must find one.
with_published <- function(results, published) {
  published <- utils::read.csv(text = published, strip.white = TRUE)
  keys <- intersect(names(published), names(results))
  row <- match(do.call(paste, results[keys]), do.call(paste, published[keys]))
  stopifnot(seq_len(nrow(published)) %in% row)
  cbind(results, published[row, setdiff(names(published), keys), drop = FALSE])
}

# "1.04 (1.01, 1.07)", from a table with the columns of relative_risk().
risk_text <- function(risks) {
  sprintf("%.3f (%.3f, %.3f)", risks$estimate, risks$lower, risks$upper)
}

ratio_text <- function(rows) {
  sprintf(
    "%.2f (%.2f, %.2f)", rows$rmse_ratio, rows$rmse_ratio_lower, rows$rmse_ratio_upper
  )
}

# "12 to 30", the range of some numbers.
span <- function(values, digits = 0) {
  paste(unique(fixed(range(values), digits)), collapse = " to ")
}

# A sentence on the fits of one term that failed or did not converge.
faults_text <- function(results) {
  rows <- results[results$term == results$term[1], ]
  late <- tapply(rows$unconverged, rows$model, sum)
  late <- late[late > 0]
  sprintf(
    "Of the %s fits, %d failed and %d did not converge%s.",
    format(sum(rows$replicates), big.mark = ","), sum(rows$failed), sum(late),
    if (length(late) > 0) sprintf(" (%s)", toString(paste(names(late), late))) else ""
  )
}

# A map of `values`, which are named by zone, on a colour-blind-safe scale.
zone_map <- function(values, name) {
  zones <- lcar::glasgow_zones
  zones$value <- values[zones$zone]
  ggplot2::ggplot(sf::st_as_sf(zones)) +
    ggplot2::geom_sf(ggplot2::aes(fill = .data$value), colour = NA) + # nolint
    ggplot2::scale_fill_viridis_c(name) +
    ggplot2::theme_void()
}
