#' A free intercept for each stratum
#'
#' The conditional Poisson model, or case time series design (Gasparrini 2021). Each
#' combination of the `columns` has an intercept of its own, with a flat prior. So the
#' coefficients rest only on the changes within a stratum, such as an area's days in one
#' month, and nothing that is constant there confounds them. Their posterior is that of
#' the conditional Poisson likelihood, which the gnm package maximises.
#'
#' A stratum with no cases says nothing of the coefficients. Its responses are treated as
#' missing, with a message, and its fitted risk is zero. A covariate or a field that is
#' constant within every stratum is refused. So is a new stratum in
#' [predict()][predict.lcar_fit], since the others say nothing of it.
#'
#' Counts often vary more than the Poisson allows, and the interval is then too narrow.
#' Use [negative_binomial()], or add [field_interaction()]. The Gaussian family gives the
#' usual fixed-effects regression. With the binomial, free intercepts bias the
#' coefficients, so that is refused.
#'
#' By itself the field is fitted by the Laplace engine, which is all but exact here. In a
#' sum it is fitted by MCMC. The flat prior is a normal one with an SD of 100 on the scale
#' of the link, and the formula's intercept is the mean of the strata's.
#'
#' @param columns A character vector: the columns of the data whose combinations are the
#'   strata, such as `c("area", "year", "month")`.
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @references Gasparrini, A. (2021). The case time series design. *Epidemiology*.
#'   \doi{10.1097/EDE.0000000000001410}
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + factor(year), glasgow,
#'   glasgow_neighbours, field_strata("zone"), negative_binomial(),
#'   area = "zone", time = "year", seed = 1, check = FALSE
#' )
#' relative_risk(fit, c(pm10 = 2))[1, ]
#' @export
field_strata <- function(columns) {
  check_supplied(missing(columns), "columns", "the names of the strata's columns")
  ok <- is.character(columns) && length(columns) > 0 && !anyNA(columns) &&
    !anyDuplicated(columns)
  check_that(ok, columns, "columns", "the names of one or more different columns")
  new_field(
    "strata", paste("a free intercept for each", paste(columns, collapse = " by ")),
    domains = "own", strata = columns, quick_method = "laplace"
  )
}

# The rows of a stratum with no cases lose their responses.
#' @export
field_frame.lcar_field_strata <- function(field, frame) { # nolint
  record <- family_record(frame$family)
  if (record$trials || has_zeros(frame)) {
    stop_input(c(
      "{.fn field_strata} cannot take this {.arg family}: its free intercepts would bias
       the coefficients.",
      i = "Use the Poisson or the negative binomial, with the logarithm of any trials as
           an offset."
    ))
  }
  design <- frame$design
  if (!is.null(design[["caseless"]])) {
    stop_input(c(
      "A model can have only one {.fn field_strata}.",
      i = "Give it all the columns, or put the coarser strata in {.arg formula}."
    ))
  }
  for (name in field$strata) check_group(frame$data[[name]], name)
  stratum <- distinct_rows(frame$data[field$strata])$node
  has_cases <- rows_with_cases(frame)
  if (!any(has_cases)) {
    stop_input("No stratum of {.arg data} has any cases, so no risk can be estimated.")
  }
  rows <- which(!is.na(design$y) & !stratum %in% stratum[has_cases])
  if (length(rows) > 0) {
    empty <- length(unique(stratum[rows])) # nolint: object_usage_linter.
    inform_user(
      "{format_count(empty)} of the {format_count(max(stratum))} strata
       {cli::qty(empty)}{?has/have} no cases, and {?says/say} nothing of the coefficients.
       So {count_of(length(rows), 'response')} will be treated as missing."
    )
  }
  frame$design <- without_responses(design, rows)
  frame$design$caseless <- rows
  frame
}

# Any response will do, if they are not counts.
rows_with_cases <- function(frame) {
  y <- frame$design$y
  !is.na(y) & (y > 0 | !family_record(frame$family)$counts)
}

# The `levels` are the strata that have cases, and the `empty` ones lost their responses.
# A refit that holds some rows out must keep the levels.
#' @export
field_terms.lcar_field_strata <- function(field, frame) { # nolint
  values <- frame$data[field$strata]
  labels <- function(rows) {
    own <- lapply(values, `[`, rows)
    group_labels(lapply(own, `[`, distinct_rows(own)$first))
  }
  levels <- labels(which(rows_with_cases(frame)))
  lost <- setdiff(term_field(terms_with(frame, "flat"), "levels"), levels)
  if (length(lost) > 0) {
    stop_input(
      "That leaves no cases in the strata {enumerate(quote_ids(lost))}, whose free
       intercepts could then be anything."
    )
  }
  flat <- list(name = "fixed", parameters = list(1e4 * response_units(frame)$size^2))
  list(independent_term(
    frame, flat,
    names = character(), kind = "strata", domain = "own", size = length(levels),
    index = name_variables(lapply(field$strata, as.name)), levels = levels,
    empty = labels(frame$design$caseless), likeness = "strata", flat = TRUE
  ))
}

# A stratum with no cases has a risk of zero, as near as makes no difference. One whose
# responses are all missing is given the strata's mean.
#' @export
term_nodes.lcar_term_strata <- function(term, fit, rows) { # nolint
  index <- rows$index[names(term$index)]
  for (name in names(index)) check_complete(area_ids(index[[name]]), name, rows$where)
  distinct <- distinct_rows(index)
  labels <- group_labels(lapply(index, `[`, distinct$first))
  node <- match(labels, term$levels)[distinct$node]
  empty <- (labels %in% term$empty)[distinct$node]
  unknown <- is.na(node) & !empty
  name <- enumerate(names(index))
  if (rows$where == "newdata") {
    refuse_rows(
      unknown, name, rows$where, "is a stratum that had no response in the fit",
      "Its intercept is free, so nothing is known of it. Drop those rows."
    )
  } else if (any(unknown) && rows$where == "data" && is.null(fit[["draws"]])) {
    inform_user(
      "The strata of {name_rows(which(unknown))} have no responses. Their fitted values
       use the mean intercept, and their intervals are too narrow."
    )
  }
  if (!anyNA(node)) {
    return(list(node = node))
  }
  known <- !is.na(node)
  list(node = replace(node, !known, 1L), weight = 1 * known, shift = -40 * empty)
}

# A `flat` term's intercepts take up whatever is constant within each of its nodes.
check_not_absorbed <- function(term, designs, x, terms) {
  node <- designs[[term$name]]$node
  own <- colnames(x) != "(Intercept)"
  within <- x - x[match(node, node), , drop = FALSE]
  products <- cpp_crossprod(within, within, 1)[own, own, drop = FALSE]
  first <- !duplicated(node)
  squares <- colSums(tabulate(node)[node[first]] * x[first, own, drop = FALSE]^2)
  scale <- ifelse(diag(products) > 1e-20 * squares, 1 / sqrt(diag(products)), 0)
  decomposition <- qr(products * outer(scale, scale), tol = 1e-12)
  lost <- colnames(x)[own][decomposition$pivot[seq_len(sum(own)) > decomposition$rank]]
  others <- Filter(function(other) {
    own <- designs[[other$name]]
    other$name != term$name && is.null(own$weight) &&
      all(own$node == own$node[match(node, node)])
  }, terms)
  lost <- c(lost, unique(term_field(others, "effect")))
  if (length(lost) > 0) {
    stop_input(c(
      "The strata's free intercepts take up all that the data say of
       {.field {enumerate(lost)}}: within a stratum it is constant, or repeats the other
       covariates.",
      i = "Remove it from the model, which is already adjusted for it; or use larger
           strata."
    ))
  }
}
