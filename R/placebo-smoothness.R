# The Matern process that describes an exposure, for the result of placebo_check().

# The `smoothness`, `range` and `nugget` share that maximise the restricted likelihood of
# up to 80 areas: some spread over the map, and the nearest to a few of those.
fit_matern <- function(values, points) {
  if (length(values) < 4 || stats::sd(values) < 1e-8) {
    return(list(smoothness = 0.5, range = 1, nugget = 1))
  }
  kept <- seq_along(values)
  if (length(kept) > 80) {
    spread <- sample(kept, 40)
    kept <- union(spread, vapply(spread[1:8], function(centre) {
      order(colSums((t(points) - points[centre, ])^2))[2:6]
    }, integer(5)))
  }
  distance <- as.matrix(stats::dist(points[kept, ]))
  fits <- lapply(c(0.5, 1.5, 2.5), function(smoothness) {
    read <- function(free) {
      list(
        smoothness = smoothness, range = max(distance) * stats::plogis(free[1]),
        nugget = max(stats::plogis(free[2]), 1e-6)
      )
    }
    deviance <- function(free) restricted_deviance(read(free), values[kept], distance)
    best <- stats::optim(c(-2.5, -2), deviance, control = list(reltol = 1e-3))
    list(law = read(best$par), deviance = best$value)
  })
  fits[[which.min(term_field(fits, "deviance"))]]$law
}

restricted_deviance <- function(law, values, distance) {
  correlation <- (1 - law$nugget) *
    matern_correlation(distance, law$range, law$smoothness)
  diag(correlation) <- 1
  root <- chol(correlation)
  white <- backsolve(root, cbind(1, values), transpose = TRUE)
  left <- sum(stats::lm.fit(white[, 1, drop = FALSE], white[, 2])$residuals^2)
  (length(values) - 1) * log(left) + 2 * sum(log(diag(root))) + log(sum(white[, 1]^2))
}
