# The checks for dependence that is left in the residuals. See ?fit_checks.

# How alike the cells of some `values` are: a column for neighbours in `space`, and one
# for successive occasions in `time`, each with a `correlation` and its `z`. A cell's
# value is its rows' sum, over the root of their total `weight`.
dependence <- function(values, weight, map, occasion) {
  found <- cpp_dependence(map$graph, map$node, occasion, values, weight)
  structure(found, dimnames = list(c("correlation", "z"), c("space", "time")))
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
