# The checks for dependence that is left in the residuals. See ?fit_checks.

# How alike the cells of some `values` are: a column for neighbours in `space`, and one
# for successive occasions in `time`, each with a `correlation` and its `z`. A cell's
# value is its rows' sum, over the root of their total `weight`.
dependence <- function(values, weight, map, occasion) {
  cell <- map$node + as.double(map$graph$size) * (occasion - 1)
  cells <- sort(unique(cell[weight > 0]))
  sums <- rowsum(cbind(values, weight)[weight > 0, , drop = FALSE], cell[weight > 0])
  standard <- sums[, 1] / sqrt(sums[, 2])
  node <- (cells - 1) %% map$graph$size + 1
  degree <- tabulate(map$graph$from, map$graph$size)
  first <- rep(seq_along(cells), degree[node])
  edge <- order(map$graph$from)[sequence(degree[node], cumsum(c(1, degree))[node])]
  alike <- function(first, other) {
    pairs <- cbind(standard[first], standard[match(other, cells)])
    pairs <- pairs[!is.na(pairs[, 2]), , drop = FALSE]
    products <- pairs[, 1] * pairs[, 2]
    c(
      correlation = mean(products) / mean(pairs^2),
      z = sum(products) / sqrt(sum(products^2))
    )
  }
  cbind(
    space = alike(first, cells[first] - node[first] + map$graph$to[edge]),
    time = alike(seq_along(cells), cells + map$graph$size)
  )
}

# A field draws its fitted values towards the neighbours', so under a right model these
# correlations are zero or below. `terms` are the covariates that have a pattern.
dependence_checks <- function(fit, map, working, terms) {
  occasion <- row_occasions(fit)
  found <- dependence(rowMeans(working$scores), working$weight, map, occasion)
  checks <- c(space = "spatial dependence", time = "temporal dependence")
  harm <- if (length(terms) > 0) {
    sprintf(". So the interval may be too narrow for %s", enumerate(terms))
  }
  between <- c(space = "neighbouring areas", time = "successive periods")
  lapply(colnames(found)[is.finite(colSums(found))], function(kind) {
    correlation <- found["correlation", kind]
    passed <- correlation <= 0.1 || found["z", kind] <= 3.5
    check_row(checks[[kind]], NA, correlation, passed, sprintf(
      "The residuals of %s are alike (correlation %.2f), which the model does not allow
       for%s. %s", between[[kind]], correlation, harm %||% "", field_remedy(fit, occasion)
    ))
  })
}
