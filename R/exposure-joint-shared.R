# The sources of joint errors that all areas share: see exposure-joint.R.

# The errors that may be shared, as a set of `columns` for each contrast. Each pollutant
# has one of level, and one along its pattern, as an error of calibration gives. Among
# those that last it also has one along its changes, and one along each other pollutant's
# pattern. The `probes` measure them as a CAR model would, mostly by the differences
# between `neighbours`. Their products with the columns make the identity.
# A value whose draws never `vary` shares nothing.
shared_patterns <- function(means, vary, contrasts, area, period, neighbours) {
  centred <- means - group_means(means, period)
  lasting <- group_means(centred, area)
  changes <- vary * (centred - lasting)
  rounding <- 1e-9 * max(abs(means))
  lasting[abs(lasting) < rounding] <- 0
  changes[abs(changes) < rounding] <- 0
  neighbours <- 0.9 * (neighbours + Matrix::t(neighbours))
  leroux <- Matrix::Diagonal(x = 0.1 + Matrix::rowSums(neighbours)) - neighbours
  Map(function(contrast, lasts) {
    in_space <- leroux[contrast$areas, contrast$areas, drop = FALSE]
    course <- Matrix::rowSums(contrast$spread)
    sets <- lapply(seq_len(ncol(means)), function(k) {
      patterns <- lasting[, if (lasts) TRUE else k, drop = FALSE]
      columns <- vary[, k] * course * cbind(1, patterns)
      maps <- in_space %*% Matrix::crossprod(contrast$measure, columns)
      probes <- cbind(as.matrix(contrast$measure %*% maps), if (lasts) changes[, k])
      columns <- cbind(columns, if (lasts) changes[, k])
      basis <- inverse_root(crossprod(probes, columns))
      list(columns = columns %*% basis, probes = probes %*% basis)
    })
    lapply(c(columns = "columns", probes = "probes"), function(name) {
      Matrix::drop0(Matrix::bdiag(lapply(sets, `[[`, name)))
    })
  }, contrasts, seq_along(contrasts) == 1)
}

# Each row becomes the mean of its group's.
group_means <- function(values, group) {
  group <- match(group, unique(group))
  unname(rowsum(values, group) / tabulate(group))[group, , drop = FALSE]
}

# Columns B, as many as can be found, for which t(B) %*% form %*% B is the identity.
inverse_root <- function(form) {
  unit <- ifelse(diag(form) > 0, 1 / sqrt(abs(diag(form))), 0)
  pairs <- eigen(form * outer(unit, unit), symmetric = TRUE)
  kept <- pairs$values > 1e-9
  unit * pairs$vectors[, kept, drop = FALSE] %*% diag(pairs$values[kept]^-0.5, sum(kept))
}

# Sources that make up any variance that the areas' `own` fail to give along the
# `patterns`, if that is more than sampling error. The result has their `loadings`, and
# their part of the draws' `errors`.
shared_sources <- function(patterns, own, errors) {
  draws <- ncol(errors)
  upper <- Matrix::t(own$root)
  sets <- lapply(patterns, function(set) {
    reach <- as.matrix(Matrix::crossprod(own$loadings, set$probes))
    implied <- crossprod(as.matrix(Matrix::solve(upper, reach)))
    white <- inverse_root(implied)
    if (ncol(white) == 0) {
      return(NULL)
    }
    scores <- crossprod(white, as.matrix(Matrix::crossprod(set$probes, errors)))
    pairs <- eigen(tcrossprod(scores) / (draws - 1), symmetric = TRUE)
    large <- pairs$values > (1 + sqrt(ncol(white) / draws) + sqrt(2 / draws))^2
    vectors <- pairs$vectors[, large, drop = FALSE]
    excess <- sqrt(pairs$values[large] - 1)
    list(
      loadings = Matrix::drop0(
        set$columns %*% (implied %*% white %*% vectors %*% diag(excess, length(excess)))
      ),
      values = excess / pairs$values[large] * crossprod(vectors, scores)
    )
  })
  loadings <- do.call(cbind, Filter(Negate(is.null), lapply(sets, `[[`, "loadings")))
  values <- do.call(rbind, lapply(sets, `[[`, "values"))
  list(loadings = loadings, errors = as.matrix(loadings %*% values))
}
