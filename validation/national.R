# Runs the code of vignettes/national.Rmd on the real data, and updates
# inst/studies/national-*.csv.
#
# Usage: Rscript validation/national.R [panel | monthly] --data=DIRECTORY [--reports=.]
#
# The reports are written to the directory `reports`. Run one study at a time, since the
# memory is the peak of the whole process.

source("tools/arguments.R")

chunk_code <- function(name) {
  lines <- readLines("vignettes/national.Rmd")
  first <- grep(sprintf("^```[{]r %s,", name), lines) + 1
  lines[first:(first + match("```", lines[-seq_len(first)]) - 1)]
}

# On Linux, and otherwise NA.
peak_gigabytes <- function() {
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  c(as.double(gsub("\\D", "", grep("^VmHWM", status, value = TRUE))) / 2^20, NA)[1]
}

# The workspace that the study leaves, with the `minutes` that each of its lines took.
run_national <- function(name, settings) {
  code <- chunk_code(name)
  stopifnot(length(code) <= 25)
  study <- list2env(list(folder = normalizePath(settings$data)), parent = globalenv())
  lines <- parse(text = code)
  withr::local_dir(settings$reports)
  names(lines) <- vapply(lines, function(line) deparse1(line[[2]]), "")
  study$minutes <- vapply(lines, \(line) sum(system.time(eval(line, study))[1:2]) / 60, 0)
  study
}

store_rows <- function(rows, table, name) {
  rows[] <- lapply(rows, \(column) if (is.double(column)) signif(column, 7) else column)
  path <- sprintf("inst/studies/national-%s.csv", table)
  others <- if (file.exists(path)) utils::read.csv(path)
  rows <- rbind(others[others$study != name, ], data.frame(study = name, rows))
  utils::write.csv(rows, path, row.names = FALSE)
}

settings <- read_arguments(list(data = "", reports = "."), c("panel", "monthly"))
options(width = 120, warn = 1)
for (name in settings$chosen) {
  study <- run_national(name, settings)
  others <- study$others
  print(others)
  print(study$clusters)
  print(round(study$minutes[study$minutes > 0.05], 2))
  titles <- lcar:::read_labels(study$labels, names(study$labels))
  columns <- c("estimate", "lower", "upper", "e_value", "checks", "lpml")
  store_rows(table = "effects", name = name, data.frame(
    model = others$model, label = lcar:::effect_labels(others, titles), others[columns]
  ))
  store_rows(table = "runs", name = name, data.frame(
    minutes = sum(study$minutes), fit_minutes = study$minutes[["fit"]],
    gigabytes = peak_gigabytes(), draws = study$fit$sampling$draws,
    converged = summary(study$fit)$converged, clusters = nrow(study$clusters$clusters),
    clustered_areas = sum(study$clusters$clusters$areas)
  ))
}
