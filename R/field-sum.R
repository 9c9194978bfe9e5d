#' Sums of fields
#'
#' Fields add with `+`, in any order and number. The order changes only how the results
#' are listed. A formula can add [smooths and group effects][formula_terms] as well.
#'
#' In a sum each hyperparameter takes its field's name, as in `tau2_leroux` and
#' `tau2_trend`; and with `by`, the covariate's, as in `tau2_leroux:pm10`. One field alone
#' keeps plain names. [area_effects()] gives the effects of the sum or of one field.
#'
#' A sum that the data could not tell apart is refused: the same field twice, or
#' [field_iid()] beside [field_bym()], which has independent effects already. Fields that
#' only resemble each other are allowed, but compete for the same pattern, and so take
#' longer to converge.
#'
#' @param e1,e2 Objects of class `lcar_field`.
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @examples
#' # A map, a shared trend, and each area's departures from the two.
#' fit_car(observed ~ offset(log(expected)) + pm10 + jsa, glasgow, glasgow_neighbours,
#'   field = field_leroux() + field_trend() + field_interaction(),
#'   area = "zone", time = "year", seed = 1
#' )
#' @name field_sum
#' @export
`+.lcar_field` <- function(e1, e2) {
  if (missing(e2)) {
    return(e1)
  }
  for (side in list(e1, e2)) {
    if (!inherits(side, "lcar_field")) {
      stop_input(c(
        "A field can be added only to another, not to {describe(side)}.",
        i = "Call each one, as in {.code field_leroux() + field_trend()}."
      ))
    }
  }
  parts <- c(field_parts(e1), field_parts(e2))
  sum_fields(Filter(has_effects, parts))
}

sum_fields <- function(parts) {
  if (length(parts) <= 1) {
    return(if (length(parts) == 1) parts[[1]] else field_none())
  }
  field <- new_field(
    "sum", paste(term_field(parts, "label"), collapse = " + "),
    domains = term_field(parts, "domains"), parts = parts
  )
  field$needs_mcmc <- term_field(parts, "needs_mcmc")[1]
  if (is.null(field$needs_mcmc)) {
    field$default_method <- term_field(parts, "default_method")[1]
  }
  field
}

field_parts <- function(field) {
  field[["parts"]] %||% list(field)
}

# The field with `change` applied to each of its parts.
map_parts <- function(field, change, ...) {
  if (is.null(field[["parts"]])) {
    return(change(field, ...))
  }
  sum_fields(lapply(field$parts, function(part) change(part, ...)))
}

# The model with the terms of its field.
with_field_terms <- function(model) {
  parts <- field_parts(model$field)
  terms <- do.call(c, Map(part_terms, parts, part_names(parts), list(model)))
  if (length(parts) > 1 || length(unique(term_field(terms, "effect"))) > 1) {
    correlated <- length(terms_with(list(terms = terms), "copies"))
    terms <- lapply(terms, function(term) {
      plain <- startsWith(term$names, "cor[") & correlated == 1
      term$names[!plain] <- sprintf("%s_%s", term$names[!plain], term$effect)
      term
    })
  }
  check_term_names(c(terms, Filter(function(term) is.null(term$of_field), model$terms)))
  with_terms(model, terms)
}

# Parts that differ in their settings alone are numbered, in an order of their own.
part_names <- function(parts) {
  names <- vapply(parts, function(part) {
    paste(c(part$name, part$over, part[["copied"]]$name), collapse = "_")
  }, "")
  full <- paste(names, lapply(parts, function(part) part[["by"]]$column))
  labels <- term_field(parts, "label")
  for (name in unique(full[duplicated(full)])) {
    own <- full == name
    rank <- match(labels[own], sort(unique(labels[own]), method = "radix"))
    if (max(rank) > 1) names[own] <- paste0(names[own], rank)
  }
  names
}

part_terms <- function(part, name, frame) {
  terms <- lapply(field_terms(part, frame), scale_term, response_units(frame)$spread)
  suffix <- if (length(terms) > 1) paste0("_", seq_along(terms)) else ""
  terms <- Map(function(term, suffix) {
    replace(term, c("name", "effect", "of_field"), list(paste0(name, suffix), name, TRUE))
  }, terms, rep_len(suffix, length(terms)))
  if (is.null(part[["by"]])) terms else by_terms(terms, part$by, frame)
}
