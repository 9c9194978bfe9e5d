# What every field is made of.
#
# A field is a shorthand for a list of terms (see term.R). It is a list of class
# `lcar_field_<name>` and `lcar_field`, holding `name`, `label`, `priors` (named after the
# variances), the `domains` of its terms (see field-domain.R) and its own settings. It may
# say why it `needs_mcmc`, and have a `default_method`; or a `quick_method`, which is
# the default only if it is alone and nothing needs MCMC.
#
# A study's directory holds a fingerprint of each field, so a call that works must go on
# giving the same list.
new_field <- function(name, label, priors = list(), ..., domains = "area") {
  structure(
    list(name = name, label = label, priors = priors, domains = domains, ...),
    class = c(paste0("lcar_field_", name), "lcar_field")
  )
}

#' @export
print.lcar_field <- function(x, ...) {
  for (part in field_parts(x)) {
    writeLines(paste("Field:", part$label))
    if (length(part$priors) > 0) print_labelled(vapply(part$priors, format, ""), "  ")
  }
  invisible(x)
}

# Without anything that an earlier fit estimated from its study data.
as_field <- function(field) {
  check_that(
    inherits(field, "lcar_field"), field, "field",
    "the result of a call such as `field_leroux()`"
  )
  map_parts(
    field, function(part) replace(part, c("adaptation", "vectors", "patterns"), NULL)
  )
}

# The result of model_frame(), less any responses that one field cannot use.
field_frame <- function(field, frame) {
  UseMethod("field_frame")
}

#' @export
field_frame.default <- function(field, frame) {
  frame
}

# Whether a field has any effects.
has_effects <- function(field) {
  length(field$priors) > 0 || !is.null(field[["strata"]])
}

default_method <- function(field, exposure, family) {
  is_free <- is.null(exposure$needs_mcmc) && is.null(family[["zero"]]$needs_mcmc)
  field$default_method %||% (if (is_free) field[["quick_method"]]) %||% "mcmc"
}

# One field with whatever it needs from the data, such as LCAR's edge order.
prepare_field <- function(field, frame, progress, cores) {
  UseMethod("prepare_field")
}

#' @export
prepare_field.default <- function(field, frame, progress, cores) {
  field
}

# One field as a list of terms. `frame` comes from model_frame(). It is also called before
# prepare_field(), for the checks, which read only the terms' sizes and rows.
field_terms <- function(field, frame) {
  UseMethod("field_terms")
}
