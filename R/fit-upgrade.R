# Opening a fit that an earlier release saved. See docs/formats.md.

upgrade_fit <- function(fit) {
  if (fit$format_version == 1L) {
    # The fit had one field, whose terms were not stored and whose effects had no names.
    fit <- with_field_terms(fit)
    names(fit$effects$values) <- names(fit$terms)
    fit$format_version <- 2L
  }
  fit$terms[] <- lapply(fit$terms, declare_discrete)
  fit
}

# Some fits of version 2 do not say which of these terms' parameters is discrete.
declare_discrete <- function(term) {
  if (inherits(term, c("lcar_term_clustered", "lcar_term_localised"))) {
    term$discrete <- as.double(length(term$names))
  }
  term
}
