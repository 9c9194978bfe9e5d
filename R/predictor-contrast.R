# Differences in the predictor between two settings of the covariates, averaged over rows.
#
# A setting holds the `values` of some variables, and the `data` of any pollutants. Each
# has one value, or one per fitted row; everything else is as fitted. A contrast holds the
# mean difference in the columns, `x`, and in each term's design, `z`. Each is a matrix
# with a row per group of rows.

# The setting in which `columns`, a named list, replace those of the data.
column_setting <- function(fit, columns, where) {
  data <- model_data(fit)
  changed <- Filter(function(expression) {
    any(mentions(expression) %in% names(columns))
  }, model_variables(fit))
  constant <- names(columns)[vapply(columns, NROW, 0) == 1]
  values <- lapply(stats::setNames(nm = names(changed)), function(name) {
    used <- intersect(mentions(changed[[name]]), names(data))
    is_alike <- all(used %in% constant) && length(panel_labels(fit, changed[[name]])) == 0
    rows <- if (is_alike) 1 else seq_len(nrow(data))
    new <- data[rows, used, drop = FALSE]
    for (column in intersect(names(columns), used)) new[[column]] <- columns[[column]]
    variables_in(fit, changed[name], new, where, cells = panel_cells(fit))[[1]]
  })
  list(values = values, data = columns[names(columns) %in% fit$exposure$pollutants])
}

# `group` numbers each fitted row's group, from 1.
predictor_contrast <- function(fit, before, after, group, where) {
  differs <- function(name) !identical(before$values[[name]], after$values[[name]])
  changed <- Filter(differs, union(names(before$values), names(after$values)))
  terms <- Filter(function(term) any(names(term$variables) %in% changed), fit$terms)
  variables <- model_variables(fit, terms, linear_partners(fit, changed))
  settings <- lapply(list(before, after), function(setting) {
    setting$values <- setting$values[names(setting$values) %in% names(variables)]
    fitted <- read_variables(fit, variables[!names(variables) %in% names(setting$values)])
    replace(setting, "values", list(c(setting$values, fitted)))
  })

  # One row does for all if nothing that matters differs between them.
  sizes <- unlist(lapply(settings, function(own) lapply(c(own$values, own$data), NROW)))
  alike <- all(sizes == 1) && all(vapply(terms, reads_only_covariates, NA))
  size <- if (alike) 1 else length(group)
  averager <- Matrix::sparseMatrix(
    if (alike) seq_len(max(group)) else group, rep_len(seq_len(size), max(size, group)),
    x = if (alike) 1 else 1 / tabulate(group)[group]
  )
  means <- lapply(settings, function(setting) {
    rows <- list(
      values = lapply(setting$values, \(x) take_rows(x, rep_len(seq_len(NROW(x)), size))),
      index = read_variables(fit, gather_variables(terms, "index")), where = where,
      area = fit$design$area[seq_len(size)], period = fit$design$period[seq_len(size)]
    )
    mean_design(rows_design(fit, rows, setting$data, terms), terms, averager)
  })
  list(x = means[[2]]$x - means[[1]]$x, z = Map(`-`, means[[2]]$z, means[[1]]$z))
}

# The linear variables that share a term of the formula with any of `names`.
linear_partners <- function(fit, names) {
  uses <- linear_uses(fit)
  shared <- colSums(uses[rownames(uses) %in% names, , drop = FALSE]) > 0
  linear_variables(fit)[rowSums(uses[, shared, drop = FALSE]) > 0]
}

# Logical matrix: linear variables x the formula's terms.
linear_uses <- function(fit) {
  uses <- attr(fit$design$terms, "factors")
  if (length(uses) == 0) {
    return(matrix(FALSE, 0, 0))
  }
  uses <- uses[rowSums(uses) > 0, , drop = FALSE] > 0
  rownames(uses) <- names(linear_variables(fit))
  uses
}

reads_only_covariates <- function(term) {
  term$domain == "own" && is.null(term[["index"]])
}

mean_design <- function(design, terms, averager) {
  z <- Map(function(term, own) {
    basis <- own[["basis"]] %||% term[["basis"]]
    if (isTRUE(term[["each_period"]])) {
      basis <- Matrix::bdiag(rep(list(basis), term$size / ncol(basis)))
    }
    by_node <- averager %*% Matrix::sparseMatrix(
      seq_along(own$node), own$node,
      x = own$weight %||% 1, dims = c(length(own$node), nrow(basis) %||% term$size)
    )
    if (is.null(basis)) by_node else by_node %*% basis
  }, terms, design$z)
  list(x = as.matrix(averager %*% design$x), z = z)
}

# The contrast of one column of the model matrix.
column_contrast <- function(fit, column, groups) {
  x <- matrix(0, groups, ncol(fit$design$x), dimnames = dimnames(fit$design$x))
  x[, column] <- 1
  list(x = x, z = list())
}

# The contrast times each of the `factors`, one below another.
scale_contrast <- function(contrast, factors) {
  groups <- nrow(contrast$x)
  rows <- rep(seq_len(groups), length(factors))
  stack <- function(weights) rep(factors, each = groups) * weights[rows, , drop = FALSE]
  list(x = stack(contrast$x), z = lapply(contrast$z, stack))
}

# Matrix: a row per draw and a column per group. It has every draw, unless it needs
# effects that the fit thins.
contrast_draws <- function(fit, contrast) {
  z <- Filter(Negate(is.null), Map(function(term, weights) {
    if (!cancels(fit, term, weights)) weights
  }, fit$terms[names(contrast$z)], contrast$z))
  whole <- all(names(z) %in% names(fit$effects$every))
  effects <- if (whole) fit$effects$every else fit$effects$values
  coefficients <- if (whole) parameter_draws else kept_coefficients
  draws <- tcrossprod(coefficients(fit, coefficient_names(fit)), contrast$x)
  for (name in names(z)) {
    draws <- draws + as.matrix(Matrix::tcrossprod(effects[[name]], z[[name]]))
  }
  unname(draws)
}

# Centred effects cancel if they all have one weight.
cancels <- function(fit, term, weights) {
  if (!term$centred) {
    return(FALSE)
  }
  squares <- Matrix::rowSums(weights^2)
  all(squares - Matrix::rowSums(weights)^2 / ncol(weights) <= 1e-13 * squares)
}

# A data frame of `estimate`, `lower` and `upper`: the effect of a contrast in each group.
contrast_effects <- function(fit, contrast, level, on_link = FALSE) {
  groups <- seq_len(nrow(contrast$x))
  do.call(rbind, lapply(unname(split(groups, (groups - 1) %/% 200)), function(chunk) {
    some <- function(weights) weights[chunk, , drop = FALSE]
    draws <- contrast_draws(fit, list(x = some(contrast$x), z = lapply(contrast$z, some)))
    link <- link_record(fit$family$link)
    table <- kept_estimates(
      fit, link$effect_of(draws), level, if (link$ratio) "log" else "identity"
    )
    if (on_link) table$estimate <- link$effect_of(unname(colMeans(draws)))
    table
  }))
}
