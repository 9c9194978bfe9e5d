# What every field is made of.
#
# A field is a list of class `lcar_field_<name>` and `lcar_field`, holding `name`,
# `label`, `priors` (named after the variances) and its own settings.

new_field <- function(name, label, priors = list(), ...) {
  structure(
    list(name = name, label = label, priors = priors, ...),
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
prepare_field <- function(field, frame, progress) {
  UseMethod("prepare_field")
}

#' @export
prepare_field.default <- function(field, frame, progress) {
  field
}

# The field as a list of terms. `frame` comes from model_frame().
field_terms <- function(field, frame) {
  UseMethod("field_terms")
}

# One set of effects, as the core reads it.
#   structure  "intrinsic", "leroux" or "localised".
#   graph      From core_graph().
#   node       The node of each row of the data.
#   variance   The prior of the structured effects' variance.
#   names      Of the hyperparameters: the variances, then the structure's own.
#   ...        `nugget`, the prior of the variance of added independent effects; or
#              `shared = TRUE`, to put `variance` on the sum of the two; and the
#              structure's settings.
new_term <- function(structure, graph, node, variance, names, ...) {
  c(
    list(
      structure = structure, graph = graph, node = node, variance = variance,
      names = names
    ),
    Filter(Negate(is.null), list(...))
  )
}

# A term with an effect for each area, on the chosen `edges` of the map.
area_term <- function(structure, frame, variance, names, ...,
                      edges = seq_along(frame$graph$from)) {
  graph <- core_graph(frame$graph, edges)
  new_term(structure, graph, frame$design$area, variance, names, ...)
}

core_graph <- function(graph, edges = seq_along(graph$from)) {
  list(size = length(graph$ids), from = graph$from[edges], to = graph$to[edges])
}
