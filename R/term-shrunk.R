# Slopes that are drawn towards each other: those of a mixture, and of a smooth lag curve.
#
# The slopes of the term's variables are `unpenalised` times its coefficients, plus
# `transform` times its independent effects.

shrunk_term <- function(label, variables, frame, unpenalised, transform, ...) {
  values <- do.call(cbind, read_variables(frame, variables))
  free <- ncol(unpenalised)
  independent_term(
    frame, default_term_prior(frame, 8),
    kind = "shrunk", domain = "own", size = ncol(transform), centred = FALSE,
    name = label, effect = label, likeness = label, every_draw = TRUE, straight = TRUE,
    variables = variables, centres = unname(colMeans(values)), transform = transform,
    unpenalised = unpenalised,
    columns = if (free == 1) label else paste0(label, ".", seq_len(free)), ...
  )
}

#' @export
term_nodes.lcar_term_shrunk <- function(term, fit, rows) { # nolint
  values <- rows$values[names(term$variables)]
  for (name in names(values)) {
    check_covariate(values[[name]], name, rows$where)
    check_that(is.numeric(values[[name]]), values[[name]], name, "numbers")
  }
  x <- unname(sweep(do.call(cbind, values), 2, term$centres))
  distinct <- distinct_rows(split(x, col(x)))
  list(
    node = distinct$node, basis = x[distinct$first, , drop = FALSE] %*% term$transform,
    x = structure(x %*% term$unpenalised, dimnames = list(NULL, term$columns))
  )
}

# A straight line over the lags, plus a second-order walk whose variance averages 1. Both
# are per SD of the covariate.
smooth_lag_terms <- function(call, frame) {
  label <- deparse1(call)
  variables <- stats::setNames(list(call), label)
  values <- read_variables(frame, variables)[[1]]
  size <- ncol(values)
  pairs <- eigen(crossprod(diff(diag(size), differences = 2)), symmetric = TRUE)
  bent <- seq_len(size - 2)
  walk <- sweep(pairs$vectors[, bent, drop = FALSE], 2, sqrt(pairs$values[bent]), `/`)
  spread <- checked_spread(stats::sd(values[, 1]), label, "does not vary")
  list(shrunk_term(
    label, variables, frame, cbind(1, seq(-1, 1, length.out = size)) / spread,
    walk / sqrt(sum(walk^2) / size) / spread
  ))
}

checked_spread <- function(spread, name, problem) {
  if (!isTRUE(spread > 0)) {
    stop_input(c(
      "{.field {name}} {problem}, so its effect has no scale.",
      i = "Give it a coefficient of its own, or leave it out."
    ))
  }
  spread
}

# Each pollutant's effect over its `increments` is their shared one plus its own.
mixture_terms <- function(call, frame) {
  label <- deparse1(call)
  given <- call_arguments(call, function(..., quantiles = NULL) NULL)
  quantiles <- read_setting(given[["quantiles"]], call, environment(frame$formula))
  variables <- given[rlang::names2(given) != "quantiles"]
  named <- any(nzchar(rlang::names2(variables)))
  if (length(variables) < 2 || anyDuplicated(variables) || named) {
    stop_input(c(
      "{.code {label}} needs two or more different pollutants, without argument names.",
      i = "Write it as in {.code mixture(no2, pm10, quantiles = 4)}."
    ))
  }
  variables <- name_variables(variables)
  values <- Map(mixture_variable, read_variables(frame, variables), names(variables))
  if (is.null(quantiles)) {
    increments <- unlist(Map(
      checked_spread, lapply(values, stats::IQR), names(values),
      "has an interquartile range of zero"
    ))
  } else {
    check_count(quantiles, "quantiles", min = 2, max = 1000)
    variables <- Map(quantile_score, variables, values, quantiles)
    names(variables) <- sprintf("quantile(%s)", names(variables))
    increments <- stats::setNames(rep(1, length(variables)), names(variables))
  }
  list(shrunk_term(
    label, variables, frame, cbind(unname(1 / increments)), diag(unname(1 / increments)),
    increments = increments
  ))
}

# The pollutants of a fit's mixture, if it has just one.
mixed_pollutants <- function(fit) {
  mixtures <- terms_with(fit, "increments")
  if (length(mixtures) == 1) names(mixtures[[1]]$increments)
}

mixture_variable <- function(values, name) {
  check_covariate(values, name, "data")
  ok <- is.numeric(values) && NCOL(values) == 1
  check_that(ok, values, name, "one column of numbers, to be in a mixture")
  check_no_data(values, name, "data", warn_user)
  checked_spread(stats::sd(values), name, "does not vary")
  as.double(values)
}

# The expression that scores a variable from 0, by the groups of its fitted `values`.
quantile_score <- function(expression, values, groups) {
  cuts <- stats::quantile(values, seq_len(groups - 1) / groups, names = FALSE)
  call("findInterval", expression, unique(cuts), left.open = TRUE)
}
