# What every term is made of. A model's linear predictor is its columns `x` times the
# coefficients, plus a sum of terms, each of which is one set of Gaussian effects.
#
# A term is plain data, of class `lcar_term_<kind>` and `lcar_term`:
#   structure  The core's name for its precision, and `settings`, the numbers that it
#              reads.
#   variance   The prior of the effects' variance. Either `nugget`, the prior of the
#              variance of added independent effects, or `shared = TRUE`, to put
#              `variance` on the sum of the two.
#   names      Of the hyperparameters: the variances, then the structure's own.
#              `discrete` has the places among them of any that take few values.
#   domain     What it has a node for (see field-domain.R), or "own" if its term_nodes()
#              method says.
#   size       The number of effects.
#   graph      On the effects, if it is not the domain's; `edges` picks and orders edges.
#   basis      If the nodes' values are this matrix times the effects. With `each_period`,
#              that holds for the areas and the effects of each period in turn.
#   centred    Whether the results move the effects' mean into the coefficients.
#   variables  The expressions that it reads as covariates, by name, and `xlevels` for
#              those that are factors; `index`, those that choose its node.
#   by         The `variables` whose product weights each row, times any `scale` and plus
#              any `shift`; or one of them and its `level`.
#   columns    The names of any columns that it adds to `x`.
#   name       Unique in a model; `effect` is shared by terms that users see as one.
#   shapes     Its own parameters, each NULL, a prior or a fixed value: see prior-shape.R.
#   copies     The outcomes that it has a copy for. A term may be `copyable`. If the
#              outcomes have units, `spreads` are their outcome_spreads().
#   weighted   Whether it is defined for a graph with weights.
# These are for check_terms(): `independent`, whether it has an independent effect for
# each node; `likeness`, which is the same for terms with one prior; `exclusive`,
# whether the formula must not have a coefficient for each of its nodes; and `flat`,
# whether its variance is fixed and vague, so that it has no hyperparameters.
new_term <- function(structure, frame, variance, names, ..., kind = structure,
                     domain = "area", size = domain_size(frame, domain), centred = TRUE) {
  term <- list(
    structure = structure, variance = variance, names = names, domain = domain,
    size = size, centred = centred, ...
  )
  class <- c(paste0("lcar_term_", kind), "lcar_term")
  structure(Filter(Negate(is.null), term), class = class)
}

# A term of `size` independent effects.
independent_term <- function(frame, variance, ..., names = "tau2", domain = "area",
                             size = domain_size(frame, domain)) {
  new_term(
    "intrinsic", frame, variance, ...,
    names = names, domain = domain, size = size, graph = edgeless_graph(size)
  )
}

# A term on some `rows`, which come from model_rows(): each row's `node` and any `weight`;
# any known `shift` that it adds; a `basis`, if the rows need their own; and the term's
# columns `x`, if it has any. A node beyond the fitted ones is drawn by term_forecaster().
term_design <- function(term, fit, rows) {
  design <- term_nodes(term, fit, rows)
  design$weight <- term_weights(term, rows) %||% design$weight
  design
}

# The same but for the weights that `by` gives.
term_nodes <- function(term, fit, rows) {
  UseMethod("term_nodes")
}

#' @export
term_nodes.default <- function(term, fit, rows) {
  list(node = domain_node(fit, term$domain, rows$area, rows$period))
}

term_weights <- function(term, rows) {
  by <- term[["by"]]
  if (is.null(by)) {
    return(NULL)
  }
  values <- term_values(term, rows)[by$variables]
  if (!is.null(by$level)) {
    return(as.double(values[[1]] == by$level))
  }
  (by$scale %||% 1) * as.double(Reduce(`*`, values)) + (by$shift %||% 0)
}

# The term's variables in `rows`, with the types that they were fitted with.
term_values <- function(term, rows) {
  Map(function(values, name) {
    as_fitted_type(values, name, term$xlevels[[name]], "numeric", rows$where)
  }, rows$values[names(term$variables)], names(term$variables))
}

# How a term goes on past its fitted nodes: the result of autoregression().
term_forecaster <- function(term, fit) {
  UseMethod("term_forecaster")
}

# A term whose prior defines no forecast goes on as a random walk: see ?predict.lcar_fit.
#' @export
term_forecaster.default <- function(term, fit) {
  list()
}

# For each edge of the domain's graph, the probability that the term has a boundary there.
# NULL if it has none.
term_boundaries <- function(term, fit) {
  UseMethod("term_boundaries")
}

#' @export
term_boundaries.default <- function(term, fit) {
  NULL
}

# The graph of the effects, as the core reads it.
term_graph <- function(term, frame) {
  graph <- term[["graph"]] %||% domain_graph(frame, term$domain)
  edges <- term[["edges"]]
  by_edge <- setdiff(names(graph), "size")
  if (!is.null(edges)) graph[by_edge] <- lapply(graph[by_edge], `[`, edges)
  graph
}

# The terms of a fit or model that have the given property.
terms_with <- function(fit, property) {
  Filter(function(term) !is.null(term[[property]]), fit$terms)
}

term_field <- function(terms, name) {
  unlist(lapply(terms, `[[`, name), use.names = FALSE)
}

discrete_names <- function(terms) {
  unlist(lapply(terms, function(term) term$names[term[["discrete"]]]), use.names = FALSE)
}

# The terms that the user's `term` names: by their own name, their effect's, or that of a
# covariate that weights them.
choose_terms <- function(terms, term) {
  aliases <- lapply(
    terms, function(one) c(one$effect, one$name, one$by$variables, one$by$column)
  )
  check_known(term, unique(unlist(aliases)), "term")
  named <- vapply(terms, function(one) any(term %in% c(one$name, one$effect)), NA)
  rest <- setdiff(term, c(names(terms), term_field(terms, "effect")))
  terms[named | vapply(aliases, function(names) any(rest %in% names), NA)]
}

# `frame` with `terms` in place of any of the same names, and with their designs.
with_terms <- function(frame, terms) {
  names(terms) <- term_field(terms, "name")
  frame$terms <- c(terms, frame$terms[setdiff(names(frame$terms), names(terms))])
  terms <- terms[setdiff(names(terms), names(frame$design$z))]
  frame$design$values <- stored_values(frame, terms)
  designs <- lapply(terms, function(term) {
    term_design(term, frame, model_rows(frame, list(term), linear = NULL))
  })
  added <- do.call(cbind, unname(lapply(designs, `[[`, "x")))
  if (!is.null(added)) {
    added <- added[, order(colnames(added), method = "radix"), drop = FALSE]
    frame$design$x <- add_columns(frame$design$x, added)
  }
  frame$design$z <- c(frame$design$z, lapply(designs, replace, "x", NULL))
  frame
}

# Each added column counts as a term of the formula's own.
add_columns <- function(x, added) {
  assign <- attr(x, "assign")
  structure(cbind(x, added), assign = c(assign, max(0, assign) + seq_len(ncol(added))))
}
