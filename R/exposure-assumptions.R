# Whether the draws of an exposure, and the model, are as its method assumes.

# `values` has a unit x draw matrix for each pollutant, as the model reads them.
warn_of_draws <- function(method, values, drawn, graph) {
  if (method == "prior") warn_dependent_errors(values, drawn, graph)
  if (method == "impute") warn_attenuation(values, drawn$area)
  if (method == "joint") report_noisy_means(values, drawn, graph)
}

# Matrices of the pairs of units that are next to each other in `time`, and in `space`.
unit_pairs <- function(drawn, graph) {
  size <- length(graph$ids)
  period <- match(drawn$period, sort(unique(drawn$period)))
  cell <- pair_key(period, drawn$area, size)
  shift <- rep(size * (seq_len(max(period)) - 1), each = length(graph$from))
  pairs <- list(
    time = cbind(seq_along(cell), match(cell + size, cell)),
    space = cbind(match(graph$from + shift, cell), match(graph$to + shift, cell))
  )
  lapply(pairs, function(own) own[!is.na(rowSums(own)), , drop = FALSE])
}

# Over 0.3, and far beyond what chance gives for so many pairs and draws.
warn_dependent_errors <- function(values, drawn, graph) {
  errors <- lapply(values, function(draws) {
    errors <- draws - rowMeans(draws)
    errors / pmax(root_mean_squares(errors), 1e-300)
  })
  freedom <- ncol(errors[[1]]) - 1
  mean_over <- function(pairs) {
    vapply(errors, function(own) sum(own[pairs[, 1], ] * own[pairs[, 2], ]), 0) /
      (nrow(pairs) * freedom) * (nrow(pairs) * (freedom + 1) > 200)
  }
  stacked <- vapply(errors, c, c(errors[[1]]))
  between <- crossprod(stacked) / (length(drawn$area) * freedom) * (nrow(stacked) > 200)
  pairs <- unit_pairs(drawn, graph)
  found <- list(
    `successive periods` = mean_over(pairs$time),
    `neighbouring areas` = mean_over(pairs$space),
    pollutants = between[upper.tri(between)]
  )
  found <- vapply(found, function(own) max(abs(own), 0, na.rm = TRUE), 0)
  found <- found[found > 0.3]
  if (length(found) > 0) {
    warn_user(class = "lcar_draws_warning", c(
      "The errors in {.arg draws} are correlated between
       {in_words(sprintf('%s (%s)', names(found), format_fixed(found, 2)))}. The method
       \"prior\" takes them to be independent, which biases the effect, mostly towards
       none.",
      i = "Use {.code method = \"joint\"}."
    ))
  }
}

# A regression on one draw loses the share of its variance that is error. That share is
# found between areas, and within them.
warn_attenuation <- function(values, area) {
  shares <- vapply(values, function(draws) {
    means <- group_means(draws, area)
    parts <- list(sweep(means, 2, colMeans(means)), draws - means)
    max(vapply(parts, function(part) {
      whole <- sum(part^2) / ncol(part)
      error <- sum(root_mean_squares(part - rowMeans(part))^2)
      if (whole > 1e-20 * sum(draws^2)) min(error / whole, 1) else 0
    }, 0))
  }, 0)
  worst <- which.max(shares)
  if (shares[worst] > 0.1) {
    warn_user(class = "lcar_draws_warning", c(
      "Error makes up as much as {format_percent(round(shares[worst], 2))} of the
       variation in each draw of {.field {names(values)[worst]}}. The method \"impute\"
       shrinks the effect by about that share.",
      i = "Use {.code method = \"joint\"}."
    ))
  }
}

# The mean of the draws keeps a little of their noise, which attenuates an effect as any
# error of measurement does. Its share is found in the differences between neighbours, for
# the combination of pollutants that has the most. The lasting differences and the
# changing ones each count by the inverse of their errors' variance.
report_noisy_means <- function(values, drawn, graph) {
  pairs <- unit_pairs(drawn, graph)$space
  if (nrow(pairs) < 50) {
    return(invisible())
  }
  means <- vapply(values, rowMeans, values[[1]][, 1])
  errors <- do.call(cbind, lapply(values, \(draws) c(draws[, 1:10] - rowMeans(draws))))
  forms <- function(columns) {
    units <- matrix(columns, nrow(means))
    lasting <- group_means(units, drawn$area)
    lapply(list(lasting, units - lasting), function(part) {
      gaps <- matrix(part[pairs[, 1], ] - part[pairs[, 2], ], ncol = length(values))
      crossprod(gaps) / nrow(gaps)
    })
  }
  noise <- forms(errors)
  variances <- pmax(colMeans(errors^2), 1e-300)
  sizes <- vapply(noise, function(form) sum(diag(form) / variances), 0)
  weights <- ifelse(sizes > 1e-8, 1 / sizes, 0)
  pooled <- function(parts) weights[1] * parts[[1]] + weights[2] * parts[[2]]
  white <- inverse_root(pooled(forms(means)))
  ratios <- if (ncol(white) > 0) svd(crossprod(white, pooled(noise) %*% white))$d
  share <- min(max(ratios, 0) / ncol(values[[1]]), 1)
  if (share > 0.1) {
    inform_user(c(
      "The errors in {.arg draws} are so large that their mean is still noisy. That can
       shrink an effect by as much as {format_percent(round(share, 2))}.",
      i = "Use {ceiling(20 * share)} times as many draws."
    ))
  }
}

# The errors times the effect are noise in the counts. If nothing else in the model can be
# such noise, the effect grows until they explain it all.
report_unexplained_noise <- function(model) {
  if (is.null(model$exposure[["law"]]) || !is.null(dispersion_names(model))) {
    return(invisible())
  }
  rows <- which(!is.na(model$design$y))
  units <- length(unique(model$design$unit[rows]))
  is_fine <- vapply(model$terms, function(term) {
    node <- model$design$z[[term$name]]$node[rows]
    !reads_only_covariates(term) && length(unique(node)) >= units
  }, NA)
  if (!any(is_fine)) {
    inform_user(c(
      "No term of the model varies as finely as the errors of {.arg exposure} do. Any
       extra variation in the counts will pass for those errors, and inflate the effect.",
      i = "Unless you know that there is none, use {.fn field_robust} for one period. For
           several, use {.fn field_st_robust} or add {.fn field_interaction}."
    ))
  }
}
