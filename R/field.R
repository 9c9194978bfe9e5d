# What every field is made of.
#
# A field is a list of class `lcar_field_<name>` and `lcar_field`, holding `name`,
# `label`, `priors` (named after the variances), the `domains` of its terms (see
# field-domain.R) and its own settings.

new_field <- function(name, label, priors = list(), ..., domains = "area") {
  structure(
    list(name = name, label = label, priors = priors, domains = domains, ...),
    class = c(paste0("lcar_field_", name), "lcar_field")
  )
}

#' @export
print.lcar_field <- function(x, ...) {
  writeLines(paste("Field:", x$label))
  if (length(x$priors) > 0) print_labelled(vapply(x$priors, format, ""), indent = "  ")
  invisible(x)
}

as_field <- function(field) {
  check_that(
    inherits(field, "lcar_field"), field, "field",
    "the result of a call such as `field_leroux()`"
  )
}

# The field with whatever it needs from the data, such as LCAR's edge order.
# `regression` comes from regression_spec().
prepare_field <- function(field, frame, regression, progress) {
  UseMethod("prepare_field")
}

#' @export
prepare_field.default <- function(field, frame, regression, progress) {
  field
}

# The field as a list of terms. `frame` comes from model_frame().
field_terms <- function(field, frame) {
  UseMethod("field_terms")
}

# One set of effects, as the core reads it.
#   structure  "intrinsic", "extended", "leroux", "autoregressive" or "localised".
#   variance   The prior of the structured effects' variance.
#   names      Of the hyperparameters: the variances, then the structure's own.
#   ...        `nugget`, the prior of the variance of added independent effects; or
#              `shared = TRUE`, to put `variance` on the sum of the two; a `basis`, whose
#              rows give the domain's effects from the graph's; the structure's settings.
#   edges      The edges of the domain's graph to use, in order.
new_term <- function(structure, frame, variance, names, ..., domain = "area",
                     edges = NULL, graph = domain_graph(frame, domain)) {
  if (!is.null(edges)) graph[c("from", "to")] <- list(graph$from[edges], graph$to[edges])
  term <- list(
    structure = structure, graph = graph, node = domain_node(frame, domain),
    variance = variance, names = names
  )
  c(term, Filter(Negate(is.null), list(...)))
}
