# Independent intercepts and slopes by group: see ?formula_terms.

group_terms <- function(call, frame) {
  slopes <- group_slopes(call)
  do.call(c, lapply(formula_products(call[[3]], call), function(index) {
    values <- read_variables(frame, index)
    for (name in names(values)) check_group(values[[name]], name)
    first <- distinct_rows(values)$first
    groups <- group_labels(lapply(values, take_rows, first))
    if (length(groups) < 2) {
      stop_input(c(
        "{.code ({deparse1(call)})} in {.arg formula} has only one group.",
        i = "Remove it, or group by a column that varies."
      ))
    }
    lapply(slopes, group_term, index, groups, frame)
  }))
}

# For each term of the one-sided formula `part`, its variables by name.
formula_products <- function(part, call) {
  terms <- tryCatch(stats::terms(stats::as.formula(call("~", part))), error = identity)
  if (inherits(terms, "error") || any(c("|", "||", "offset") %in% all.names(part))) {
    stop_bar(call)
  }
  variables <- name_variables(as.list(attr(terms, "variables"))[-1])
  products <- lapply(seq_along(attr(terms, "term.labels")), function(term) {
    variables[attr(terms, "factors")[, term] > 0]
  })
  structure(products, intercept = attr(terms, "intercept") == 1)
}

# The variables that weight each of a call's terms: none for the intercept.
group_slopes <- function(call) {
  slopes <- formula_products(call[[2]], call)
  slopes <- c(if (attr(slopes, "intercept")) list(list()), slopes)
  if (length(slopes) == 0 || length(formula_products(call[[3]], call)) == 0) {
    stop_bar(call)
  }
  if (length(slopes) > 1 && call_head(call) == "|") {
    apart <- deparse1(call("||", call[[2]], call[[3]])) # nolint: object_usage_linter.
    stop_input(c(
      "{.code ({deparse1(call)})} in {.arg formula} asks for correlated effects, which are
       not supported.",
      i = "Use {.code ({apart})} for independent ones.",
      i = "A bar is never a logical OR: for that, use {.code I(a | b)}."
    ))
  }
  slopes
}

check_group <- function(values, name) {
  check_that(is.atomic(values) && NCOL(values) == 1, values, name, "one column of groups")
  check_complete(area_ids(values), name, "data")
}

group_labels <- function(values) {
  do.call(paste, c(unname(lapply(values, area_ids)), sep = ":"))
}

group_term <- function(slope, index, groups, frame) {
  name <- paste(c(names(index), names(slope)), collapse = ":")
  values <- read_variables(frame, slope)
  for (variable in names(values)) check_slope(values[[variable]], variable, names(index))
  weight <- Reduce(`*`, values, 1)
  if (length(unique(weight)) > 1 && abs(mean(weight)) > 10 * stats::sd(weight)) {
    inform_user(c(
      "{.field {names(slope)}} lies far from zero, where its slopes by
       {.field {names(index)}} pivot. So they act as intercepts, and the groups will seem
       to share one slope.",
      i = "Centre it, as in {.code I(x - mean(x))}."
    ))
  }
  scale <- Find(function(size) isTRUE(size > 0), c(stats::sd(weight), abs(weight[1]), 1))
  independent_term(
    frame, default_term_prior(frame, scale),
    kind = "group", domain = "own", size = length(groups), centred = FALSE,
    name = name, effect = name, index = index, levels = groups, variables = slope,
    by = if (length(slope) > 0) list(variables = names(slope)),
    independent = TRUE, exclusive = TRUE
  )
}

check_slope <- function(values, name, groups) {
  check_covariate(values, name, "data")
  if (!is.numeric(values) || NCOL(values) != 1) {
    stop_input(c(
      "{.field {name}} in {.arg formula} must be one numeric column to have a slope in
       each group.",
      i = "For the levels of a factor within groups, use
           {.code (1 | {paste(c(groups, name), collapse = ':')})}."
    ))
  }
}

#' @export
term_nodes.lcar_term_group <- function(term, fit, rows) { # nolint
  index <- rows$index[names(term$index)]
  for (name in names(index)) check_complete(area_ids(index[[name]]), name, rows$where)
  groups <- group_labels(index)
  new <- setdiff(groups, term$levels)
  if (length(new) > 0) {
    inform_user(c(
      "{.field {term$effect}} has no fitted effect for {enumerate(quote_ids(new))} in
       {.arg {rows$where}}.",
      i = "New groups get effects from the groups' distribution, which widens their
           intervals."
    ))
  }
  list(node = match(groups, c(term$levels, new)))
}

#' @export
term_forecaster.lcar_term_group <- function(term, fit) { # nolint
  autoregression(term, fit, lags = 0)
}
