# A look at a design's first data sets, before any model is fitted.

# A fingerprint of the first data set; or NULL if it cannot be made in this session. The
# workers may still be able to make it, and report the error if not.
try_design <- function(design, seed) {
  sets <- attempt(lapply(1:2, generate_set, design = design, seed = seed))$value
  if (is.null(sets)) {
    return(NULL)
  }
  drawn <- lapply(sets, function(set) set[names(set) != "formula"])
  if (identical(drawn[[1]], drawn[[2]])) {
    warn_user(c(
      "The first two data sets of design {.val {design$name}} are the same.",
      i = "Its {.arg generate} should draw random numbers, and not set a seed."
    ))
  }
  unaware <- names(Filter(ignores_family, design$models))
  if (!is.null(sets[[1]][["family"]]) && length(unaware) > 0) {
    warn_user(c(
      "The data sets of design {.val {design$name}} have a {.field family}, which
       {.val {unaware}} will not use.",
      i = "Give it to {.fn study_model}, or fit with a function of your own."
    ))
  }
  data_print(sets[[1]])
}

ignores_family <- function(model) {
  identical(model$fit, fit_set_glm) ||
    (identical(model$fit, fit_set) && is.null(model$arguments[["family"]]))
}

# Few digits are kept, since processors round differently.
data_print <- function(set) {
  columns <- Filter(is.numeric, as.list(set$data))
  fingerprint(signif(c(set$truth, vapply(columns, function(values) {
    sum(abs(as.double(values)) * sqrt(seq_along(values)), na.rm = TRUE)
  }, 0)), 9))
}
