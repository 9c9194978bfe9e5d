# effect_by_scale() on the five simulated designs of Guan et al. (2023), and on a Poisson
# form of each. Prints the bias, RMSE and coverage of the usual estimate and of the one at
# the finest scale.
#
# Usage: Rscript validation/scales.R [gaussian] [poisson] [--replicates=100] [--workers=2]

source("tools/setup.R")
source("tools/arguments.R")
library(lcar)

points <- expand.grid(1:40, 1:40)
distance <- as.matrix(stats::dist(points))
w <- Matrix::Matrix(1 * (distance == 1), sparse = TRUE)
root <- Matrix::chol(
  0.95 * (Matrix::Diagonal(x = Matrix::rowSums(w)) - w) + Matrix::Diagonal(1600, 0.05)
)
leroux <- function(variance) {
  sqrt(variance) * as.vector(Matrix::solve(root, stats::rnorm(1600)))
}
designs <- data.frame(b = c(0, 1, 2, 1, 2), bandwidth = c(1, 1, 1, 2, 2))

# With 16 expected cases the counts' noise is about that of the Gaussian response.
one_replicate <- function(seed, family, b, kernel) {
  set.seed(seed)
  x <- leroux(1.7)
  mean <- 0.5 * x + 0.5 * (b * drop(kernel %*% x) + leroux(1))
  y <- switch(family,
    gaussian = stats::rnorm(1600, mean, 0.25),
    poisson = stats::rpois(1600, 16 * exp(mean))
  )
  suppressWarnings({
    fit <- fit_car(
      y ~ x, data.frame(x, y), w, family = family, method = "laplace", draws = 250,
      seed = seed
    )
    finest <- utils::tail(effect_by_scale(fit, "x"), 1)
  })
  rbind(
    usual = c(stats::coef(fit)[["x"]], stats::confint(fit, "x")),
    finest = unlist(finest[-1])
  )
}

settings <- read_arguments(list(replicates = 100, workers = 2), c("gaussian", "poisson"))
for (family in settings$chosen) {
  for (design in split(designs, seq_len(nrow(designs)))) {
    kernel <- exp(-(distance / design$bandwidth)^2)
    runs <- simplify2array(parallel::mclapply(
      seq_len(settings$replicates), one_replicate, family, design$b,
      kernel / rowSums(kernel),
      mc.cores = settings$workers
    ))
    error <- runs[, 1, ] - 0.5
    print(data.frame(
      family, design, estimate = rownames(error), bias = rowMeans(error),
      se = apply(error, 1, stats::sd) / sqrt(ncol(error)), rmse = sqrt(rowMeans(error^2)),
      coverage = rowMeans(runs[, 2, ] <= 0.5 & runs[, 3, ] >= 0.5), row.names = NULL
    ), digits = 3)
  }
}
