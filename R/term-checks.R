# Refusing a sum of terms that the data could not tell apart.

check_terms <- function(model) {
  rows <- which(!is.na(model$design$y))
  x <- model$design$x[rows, , drop = FALSE]
  designs <- lapply(model$design$z, design_at, rows)
  check_repeats(model, designs)
  check_smooth_levels(model, rows)
  for (term in model$terms) {
    design <- designs[[term$name]]
    if (!isTRUE(term[["weighted"]])) refuse_weights(term_graph(term, model), "This field")
    check_own_columns(term, x)
    if (isTRUE(term$of_field) && !is.null(term[["by"]])) {
      check_by_in_formula(term, design, x)
      report_lone_slope(term, model)
    }
    if (isTRUE(term[["flat"]])) check_not_absorbed(term, designs, x, model$terms)
    if (isTRUE(term$exclusive)) check_not_in_formula(term, design, x)
    if (isTRUE(term$independent) || identical(term[["likeness"]], "independent")) {
      check_not_residuals(term, design, model$family)
    }
  }
}

# The priors that make up a term.
term_likeness <- function(term, frame) {
  edges <- length(term_graph(term, frame)$from)
  own <- term[["likeness"]] %||%
    if (edges == 0) "independent" else paste(term$structure, edges)
  c(own, if (isTRUE(term$independent)) "independent")
}

check_repeats <- function(model, designs) {
  terms <- model$terms
  likeness <- if (length(terms) > 1) lapply(terms, term_likeness, model)
  for (second in seq_along(terms)[-1]) {
    for (first in seq_len(second - 1)) {
      pair <- terms[c(first, second)]
      shared <- intersect(likeness[[first]], likeness[[second]])
      if (length(shared) == 0 || !same_design(designs[names(pair)])) next
      # A separable field has always been allowed on the smallest of maps.
      if (!identical(pair[[1]]$effect, pair[[2]]$effect)) stop_repeated(pair, shared)
    }
  }
}

# Whether two terms group the rows alike, and weight them alike but for origin and units.
same_design <- function(designs) {
  weights <- lapply(designs, function(design) {
    weight <- design$weight %||% rep(1, length(design$node))
    if (length(unique(weight)) > 2) weight <- weight - mean(weight)
    weight / weight[which.max(abs(weight))]
  })
  groups <- lapply(designs, function(design) {
    node <- design$node[weights[[1]] != 0]
    match(node, node)
  })
  isTRUE(all.equal(weights[[1]], weights[[2]])) && identical(groups[[1]], groups[[2]])
}

stop_repeated <- function(pair, shared) {
  stop_input(c(
    "The model has the same effect twice, in {.field {term_field(pair, 'effect')}}, so
     their variances are not identified.",
    x = if ("independent" %in% shared) {
      "Both give independent effects to the same groups of rows."
    } else {
      "Both give the same prior to the same groups of rows."
    },
    i = "Remove one of them from {.arg formula} or {.arg field}."
  ))
}

# Whether each of `values`' columns is a linear combination of those of `x`.
is_spanned <- function(values, x) {
  values <- as.matrix(values)
  left <- if (ncol(x) > 0) qr.resid(qr(centre_columns(x)), values) else values
  colSums(left^2) <= 1e-16 * colSums(values^2)
}

check_own_columns <- function(term, x) {
  own <- colnames(x) %in% term$columns
  if (!any(own)) {
    return(invisible())
  }
  rank <- function(columns) qr(centre_columns(x[, columns, drop = FALSE]))$rank
  if (rank(TRUE) < rank(!own) + sum(own)) {
    stop_input(c(
      "The model has the same effect twice: {.field {term$effect}} includes a straight
       line that is also elsewhere in it, so the two are not identified.",
      i = "Remove its variables from the rest of {.arg formula}. A smooth or a
           second-order trend needs no linear term beside it, and {.fn t2} needs no
           {.fn s}."
    ))
  }
}

check_by_in_formula <- function(term, design, x) {
  if (!is_spanned(design$weight, x)) {
    stop_input(c(
      "{.arg by} is {.val {term$by$variables}}, which is not in {.arg formula}.",
      x = "The field varies about that covariate's overall effect, which the model would
           otherwise take to be zero.",
      i = "Add {.code {term$by$variables}} to {.arg formula}."
    ))
  }
}

# The overall slope may be there only as a combination of other covariates.
report_lone_slope <- function(term, model) {
  others <- Filter(function(other) is.null(other$of_field), model$terms)
  known <- c(names(model_variables(model, others)), model$exposure$pollutants)
  if (is.null(term$by$level) && !term$by$variables %in% known) {
    inform_user(c(
      "{.arg by} is {.val {term$by$variables}}, which {.arg formula} has only through
       other covariates. A result that changes those holds the varying part fixed, and one
       that changes {.field {term$by$variables}} leaves out the overall slope.",
      i = "For each area's whole slope, put {.field {term$by$variables}} in
           {.arg formula}."
    ))
  }
}

# Whether the columns `x` have a coefficient for each `node`. They do if they span a few
# patterns of the nodes, picked blindly.
spans_nodes <- function(x, node, weight = NULL) {
  all(is_spanned(sin(outer(node^2, 1:3)) * (weight %||% 1), x))
}

check_not_in_formula <- function(term, design, x) {
  if (spans_nodes(x, design$node, design$weight)) {
    stop_input(c(
      "The model has the same effect twice: {.arg formula} already has a coefficient for
       each level of {.field {term$effect}}, so its variance is not identified.",
      i = "Remove either those covariates or that term."
    ))
  }
}

# A Leroux field with rho fixed at 0 only gets a warning, as CARBayes fits that model.
check_not_residuals <- function(term, design, family) {
  weight <- design$weight %||% 1
  if (family_record(family)$counts || !all(weight == 1) || anyDuplicated(design$node)) {
    return(invisible())
  }
  (if (isTRUE(term$independent)) stop_input else warn_user)(c(
    "{.field {term$effect}} has an independent effect for every row, which the
     {family_record(family)$label} {.arg family} cannot tell from its own residuals.",
    i = "Remove that term, or make the {.arg field} {.fn field_leroux}, {.fn field_iar} or
         {.fn field_st_ar1}."
  ))
}

# The core's exposure is more than its column, so a term could not weight or bend it.
check_terms_exposure <- function(frame, variables) {
  exposure <- frame$exposure
  used <- intersect(variables, exposure$pollutants)
  if (length(used) > 0 && any(c("cells", "measurements", "law") %in% names(exposure))) {
    stop_input(c(
      "{.field {used}} cannot have a smooth or varying effect, because this
       {.arg exposure} gives it more than one value in each row.",
      i = "Use {.fn exposure_fixed}, the method \"impute\" or the ecological model of
           {.fn exposure_within}, or keep its effect linear.",
      i = "If a column of {.arg data} is meant, rename it."
    ))
  }
}
