# The directory in which a study keeps its finished replicates.
#
# `study.rds` holds `format_version`, `seed`, `level`, and `prints`: fingerprints of each
# design, of its settings, of its first data set and of each of its models, by label. Only
# the labels that two studies share are compared. Each replicate has a file of its own,
# holding a data frame of scores for each model.
#
# A fingerprint covers a function's code. So a change to the text of a generator, or of
# fit_set(), makes existing directories refuse to resume.

# A list of the `directory`, which may be NULL, and the `seed` to use.
open_store <- function(directory, designs, seed, level) {
  if (is.null(directory)) {
    seed <- study_seed(seed)
    lapply(designs, try_design, seed)
    return(list(seed = seed))
  }
  check_directory(directory)
  saved <- read_manifest(directory)
  seed <- study_seed(seed %||% saved$seed)
  manifest <- list(
    format_version = format_version, seed = seed, level = level,
    prints = unlist(lapply(unname(designs), design_prints, seed))
  )
  if (has_replicates(directory)) check_same_study(manifest, saved, designs, directory)
  others <- setdiff(names(saved$prints), names(manifest$prints))
  manifest$prints <- c(manifest$prints, saved$prints[others])
  save_whole(manifest, file.path(directory, "study.rds"))
  list(directory = directory, seed = manifest$seed)
}

# Makes it, if it does not exist.
check_directory <- function(directory) {
  check_that(is_string(directory) && nzchar(directory), directory, "directory", "a path")
  dir.create(directory, showWarnings = FALSE, recursive = TRUE)
  if (!dir.exists(directory) || file.access(directory, 2) != 0) {
    stop_input("{.arg directory} cannot be written: {.path {directory}}. Choose another.")
  }
}

read_manifest <- function(directory) {
  path <- file.path(directory, "study.rds")
  saved <- read_whole(path)
  is_study <- is.list(saved) && is.character(saved$prints)
  if (is_study) {
    return(check_format(saved, "directory"))
  }
  if (file.exists(path) || has_replicates(directory)) {
    stop_input(c(
      "{.arg directory} has no {.file study.rds} that describes its results.",
      i = "Empty {.path {directory}}, or choose another."
    ))
  }
}

has_replicates <- function(directory) {
  length(dir(directory, "^replicate-.*rds$")) > 0
}

# A design or model that has no results yet is free to change.
check_same_study <- function(manifest, saved, designs, directory) {
  shared <- intersect(names(manifest$prints), names(saved$prints))
  differing <- shared[manifest$prints[shared] != saved$prints[shared]]
  if (length(differing) > 0) {
    differing <- intersect(differing, unlist(lapply(designs, stored_labels, directory)))
  }
  changed <- c(
    if (manifest$seed != saved$seed) sprintf("`seed` (it was %d)", saved$seed),
    if (manifest$level != saved$level) sprintf("`level` (it was %s)", saved$level),
    differing
  )
  if (length(changed) > 0) {
    stop_input(c(
      "{.arg directory} holds a study that differs in {enumerate(changed, 3)}.",
      i = "Undo the change, give what has changed a new name, or use a directory other
           than {.path {directory}}."
    ))
  }
}

print_labels <- function(design, models) {
  label <- paste("design", quote_ids(design$name))
  c(
    label, paste("the", c("settings", "data"), "of", label),
    paste("model", quote_ids(models), "of", label)
  )
}

design_prints <- function(design, seed) {
  prints <- c(
    fingerprint(design[c("generate", "arguments")]), fingerprint(design$settings),
    try_design(design, seed) %||% NA, vapply(design$models, fingerprint, "")
  )
  stats::setNames(prints, print_labels(design, names(design$models)))[!is.na(prints)]
}

stored_labels <- function(design, directory) {
  paths <- dir(directory, replicate_file(design$name, "[0-9]+"), full.names = TRUE)
  models <- unlist(lapply(paths, function(path) names(read_scores(path))))
  if (length(models) > 0) print_labels(design, unique(models))
}

# Through text, which has no environments, byte code or source references.
fingerprint <- function(x) {
  text <- with_plain_numbers(deparse(x, control = c("keepNA", "niceNames")))
  hash_text(paste(text, collapse = ""))
}

replicate_file <- function(design, replicate) {
  sprintf("replicate-%s-%s.rds", substr(hash_text(design), 1, 12), replicate)
}

replicate_path <- function(store, design, replicate) {
  file.path(store$directory, replicate_file(design, sprintf("%d", replicate)))
}

# The scores by model; an empty list if there are none yet.
read_replicate <- function(store, design, replicate) {
  if (is.null(store$directory)) {
    return(list())
  }
  path <- replicate_path(store, design, replicate)
  scores <- read_scores(path)
  if (is.null(scores) && file.exists(path)) {
    inform_user("{.path {path}} is damaged, and will be made again.")
  }
  scores %||% list()
}

# NULL if the file is absent or damaged. Failed fits are left out, to be tried again.
read_scores <- function(path) {
  scores <- read_whole(path)
  if (is.list(scores) && all(vapply(scores, is.data.frame, NA))) {
    Filter(function(rows) !any(rows$status == "failed"), scores)
  }
}

write_replicate <- function(store, design, replicate, scores) {
  if (!is.null(store$directory)) {
    save_whole(scores, replicate_path(store, design, replicate))
  }
}

# Renaming is atomic, so a process that is killed leaves no half-written file at `path`.
save_whole <- function(object, path) {
  partial <- paste0(path, ".", Sys.getpid(), ".partial")
  saveRDS(object, partial)
  if (!file.rename(partial, path)) stop_input("{.path {path}} cannot be written.")
}

read_whole <- function(path) {
  if (file.exists(path)) tryCatch(suppressWarnings(readRDS(path)), error = \(error) NULL)
}
