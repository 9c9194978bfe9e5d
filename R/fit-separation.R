# Coefficients whose likelihood rises without end: those of a level with no cases, or of
# covariates that separate the cases from the rest.

# The SD of the prior that holds such rows' predictor near the overall one.
separation_sd <- 5

# The `spec` with that prior, and with the names of the coefficients that it holds as
# `separated`. The vague default would leave them far out, where the sampler stalls.
# `vague` says which coefficients have that default.
with_separation_prior <- function(spec, frame, vague) {
  record <- family_record(frame$family)
  if (!record$counts || !any(vague)) {
    return(spec)
  }
  most <- if (record$trials) spec$response$trials else Inf
  rows <- separated_rows(spec$x, (spec$response$upper >= most) - (spec$response$y == 0))
  directions <- if (any(rows)) free_directions(spec$x, !rows)
  if (length(directions) == 0) {
    return(spec)
  }
  sizes <- sqrt(colMeans(frame$design$x[spec$rows, , drop = FALSE]^2))
  moved <- rowSums(abs(spec$transform %*% directions)) * sizes > 1e-6
  held <- setdiff(spec$blocks$beta[moved & vague], "(Intercept)")
  if (length(held) > 0) {
    report_separation(frame, spec$rows, rows, held)
    spec$prior_precision <- spec$prior_precision +
      separation_precision(spec$x, rows, directions)
    spec$separated <- held
  }
  spec
}

# Such a coefficient's posterior has a far longer tail than the sampler's Gaussian
# surrogate, whose proposals stick there. So those rows' surrogate is flattened.
separation_policy <- function(spec) {
  if (is.null(spec$separated)) list() else list(surrogate_variance = 1)
}

# The directions that change the predictor in none of the `rows` of `x`, whose columns are
# orthogonal with a mean square of 1.
free_directions <- function(x, rows) {
  pairs <- eigen(cpp_crossprod(x, x, rows), symmetric = TRUE)
  pairs$vectors[, pairs$values < 1e-12 * nrow(x), drop = FALSE]
}

# Which rows' predictors can run off without end. `side` is -1 for a count that could be
# zero, 1 for one that could be at its maximum, and otherwise 0. In a logistic regression
# for the sides, they are the rows that Newton's method never stops moving outwards.
separated_rows <- function(x, side) {
  open <- side != 0
  directions <- if (any(open)) free_directions(x, !open)
  if (length(directions) == 0) {
    return(FALSE)
  }
  margins <- side[open] * x[open, , drop = FALSE] %*% directions
  position <- numeric(nrow(margins))
  for (step in 1:100) {
    right <- stats::plogis(position)
    root <- sqrt(right * stats::plogis(-position))
    fit <- qr.coef(qr(margins * root, tol = 1e-10), root / pmax(right, 1e-10))
    change <- drop(margins %*% zero_missing(fit))
    position <- position + change
    moving <- abs(change) > 1e-3
    if (all(position[moving] > 12)) break
  }
  replace(open, open, moving & position > 12)
}

# Each level's mean predictor, less the overall one, is normal about zero. The leverages
# make that so whatever the level's size, and serve for numeric covariates too.
separation_precision <- function(x, rows, directions) {
  centred <- sweep(x[rows, , drop = FALSE], 2, colMeans(x))
  parts <- svd(centred %*% directions)
  basis <- parts$u[, parts$d > 1e-8 * parts$d[1], drop = FALSE]
  along <- basis %*% crossprod(basis, centred)
  crossprod(along * sqrt(rowSums(basis^2))) / separation_sd^2
}

report_separation <- function(frame, rows, separated, held) {
  levels <- separated_levels(frame, rows, separated)
  inform_user(class = "lcar_separation", c(
    if (length(levels) > 0) {
      "There are {enumerate(levels)}."
    } else {
      "The covariates separate {name_rows(sort(rows[separated]))} from the rest: each of
       those has no cases, or only cases, and can be fitted perfectly."
    },
    x = "So the data bound {enumerate(held)} on one side only, and a prior with an SD of
         {separation_sd} sets the other.",
    i = "Merge such levels, drop their rows, or give your own {.arg coef_prior}."
  ))
}

# 'no cases where age is "0-4"', for each level of a factor, or each combination in an
# interaction of factors, whose `rows` are all `separated`.
separated_levels <- function(frame, rows, separated) {
  values <- lapply(read_variables(frame, linear_variables(frame)), take_rows, rows)
  is_levels <- function(one) is_categorical(one) || NCOL(one) == 1 && all(one %in% 0:1)
  uses <- linear_uses(frame)
  found <- character()
  named <- logical(length(rows))
  for (term in seq_len(ncol(uses))) {
    own <- values[uses[, term]]
    if (!all(vapply(own, is_levels, NA))) next
    labels <- do.call(paste, c(sep = " and ", unname(Map(function(name, one) {
      paste(name, "is", quote_ids(area_ids(one)))
    }, names(own), own))))
    whole <- !labels %in% labels[!separated] & !named
    none <- !labels %in% labels[frame$design$y[rows] > 0]
    kind <- ifelse(none, "no cases where", "only cases where")
    found <- c(found, sort(unique(paste(kind, labels)[whole]), method = "radix"))
    named <- named | whole
  }
  found
}
