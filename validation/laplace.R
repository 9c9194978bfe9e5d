# The Laplace engine against long MCMC runs, for every field that both engines fit.
#
# Usage: Rscript validation/laplace.R [--draws=10000]
#
# Besides the real Glasgow counts it uses simulated ones, thinned binomially from them to
# means near 2 and near 0.2, and overdispersed ones near 0.5.

library(lcar)
source("tools/arguments.R")

settings <- read_arguments(list(draws = 10000))

thinned <- function(share) {
  observed <- stats::rbinom(nrow(glasgow), glasgow$observed, share)
  replace(glasgow, c("observed", "expected"), list(observed, glasgow$expected * share))
}

set.seed(1)
panels <- list(real = glasgow, near_2 = thinned(1 / 40), near_0.2 = thinned(1 / 400))
panels$overdispersed <- transform(
  panels$near_0.2,
  observed = stats::rpois(nrow(glasgow), 0.2 * exp(stats::rnorm(nrow(glasgow), 0, 1.4)))
)
history <- glasgow[glasgow$year %in% 2008:2010, ]
spatial <- list(
  none = field_none(), iid = field_iid(), iar = field_iar(), bym = field_bym(),
  bym2 = field_bym2(), leroux = field_leroux(), lcar = field_lcar(history, "year"),
  adaptive = field_adaptive(), orthogonal = field_orthogonal()
)
space_time <- list(
  st_ar1 = field_st_ar1(), st_bym = field_st_bym(), st_bym_separable = field_st_bym(TRUE),
  st_adaptive = field_st_adaptive(), st_adaptive_separable = field_st_adaptive(TRUE)
)

# The largest gaps between the engines' means, in posterior SDs.
compare_engines <- function(field, data, time) {
  fit <- function(...) {
    fit_car(
      observed ~ offset(log(expected)) + pm10 + jsa + price, data, glasgow_neighbours,
      field,
      area = "zone", time = time, seed = 1, ...
    )
  }
  laplace <- suppressWarnings(fit(method = "laplace"))
  sampled <- as_draws_matrix(fit(method = "mcmc", chains = 2, draws = settings$draws))
  gap <- abs(colMeans(as_draws_matrix(laplace)) - colMeans(sampled)) / apply(
    sampled, 2, sd
  )
  data.frame(
    coefficients = max(gap[1:4]), hyperparameters = max(0, gap[-(1:4)]),
    laplace$approximation[c("skewness", "hyper_error")],
    warns = !summary(laplace)$converged
  )
}

for (name in names(panels)) {
  panel <- panels[[name]]
  rows <- c(
    lapply(spatial, compare_engines, panel[panel$year == 2011, ], NULL),
    if (name %in% c("real", "near_2")) lapply(space_time, compare_engines, panel, "year")
  )
  writeLines(c("", name))
  print(format(do.call(rbind, rows), digits = 1, nsmall = 3, scientific = FALSE))
}
