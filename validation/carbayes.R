# The migration vignette's rows, run in both packages; and excess zeros against glmmTMB.
# Gaps are in our posterior SDs, and `error` is the Monte Carlo error of the peer's mean.
#
# Usage: Rscript validation/carbayes.R [model ...] [--iterations=40000]

source("tools/arguments.R")
source("tools/peer-models.R")
library(lcar)

pairs <- peer_pairs()
settings <- read_arguments(list(iterations = 40000), c(names(pairs), "glmmTMB", "exact"))

show_gaps <- function(fit, mean, sd, error = 0) {
  ours <- do.call(rbind, summary(fit)[c("coefficients", "hyperparameters")])
  print(digits = 3, data.frame(
    ours = ours$mean, theirs = mean, gap = round((mean - ours$mean) / ours$sd, 2),
    error = round(error / ours$sd, 2), sd_ratio = round(sd / ours$sd, 2),
    row.names = dimnames(fit$draws)[[3]]
  ))
}

for (name in intersect(settings$chosen, names(pairs))) {
  cat("\n==", name, "\n")
  fit <- fit_ours(pairs[[name]], draws = 5000, cores = 1, seed = 1)
  peer <- fit_theirs(pairs[[name]], settings$iterations, settings$iterations / 4)
  draws <- pairs[[name]]$read(peer$samples)
  show_gaps(
    fit, colMeans(draws), apply(draws, 2, sd), apply(draws, 2, posterior::mcse_mean)
  )
  if (name == "binary") {
    edges <- boundaries(fit)
    w <- pairs$binary$theirs$W
    kept <- array(peer$localised.structure$W.posterior, dim(w), dimnames(w))
    theirs <- kept[cbind(edges$from, edges$to)] == 0
    print(table(ours = edges$probability > 0.5, theirs))
  }
}

# Counts that come with glmmTMB. Their sites have no neighbours.
against_glmmtmb <- function(formula, zero, data, area, family) {
  cat("\n== glmmTMB:", deparse1(formula), family, "\n")
  fit <- fit_car(
    formula, data, data.frame(unique(data[[area]]), NA), field_none(),
    zero_inflated(family, zero), area = area, draws = 5000, cores = 1, seed = 1
  )
  spread <- family != "poisson"
  peer <- glmmTMB::glmmTMB(
    formula, data, ziformula = zero,
    family = if (spread) glmmTMB::nbinom2() else poisson()
  )
  table <- summary(peer)$coefficients
  table <- rbind(table$cond[, 1:2], if (spread) c(sigma(peer), NA), table$zi[, 1:2])
  show_gaps(fit, table[, 1], table[, 2])
}

if ("glmmTMB" %in% settings$chosen) {
  install_needs(c(glmmTMB = "1.0"))
  calls <- SiblingNegotiation ~ FoodTreatment + offset(logBroodSize)
  for (family in c("poisson", "negative_binomial")) {
    against_glmmtmb(calls, ~1, glmmTMB::Owls, "Nest", family)
    against_glmmtmb(count ~ mined + cover, ~mined, glmmTMB::Salamanders, "site", family)
  }
}

# A Gaussian AR(2) model's posterior, with the field and the coefficients integrated out
# by eigenvectors, tells which package is right. The priors are CARBayesST's.
exact_ar2 <- function(y, x, w, start) {
  space <- eigen(diag(rowSums(w)) - w, symmetric = TRUE)
  rotated <- lapply(
    asplit(cbind(x, y), 2), \(one) crossprod(space$vectors, matrix(one, 271))
  )
  log_density <- function(p) {
    if (min(p[c(1, 2, 5)]) <= 0 || p[2] >= 1 || abs(p[3]) >= 1 - p[4]) return(-Inf)
    filter <- diag(5)
    for (t in 3:5) filter[t, t - 1:2] <- -p[3:4]
    time <- eigen(crossprod(filter), symmetric = TRUE)
    variance <- c(p[1] / outer(p[2] * space$values + 1 - p[2], time$values) + p[5])
    root <- diag(chol(crossprod(sapply(rotated, `%*%`, time$vectors) / sqrt(variance))))
    -sum(log(variance)) / 2 - sum(log(head(root, -1))) - tail(root, 1)^2 / 2 -
      sum(2 * log(p[c(1, 5)]) + 0.01 / p[c(1, 5)])
  }
  proposals <- MASS::mvrnorm(20000, colMeans(start), 2 * cov(start))
  weight <- apply(proposals, 1, log_density) +
    mahalanobis(proposals, colMeans(start), 2 * cov(start)) / 2
  colSums(proposals * exp(weight - max(weight))) / sum(exp(weight - max(weight)))
}

if ("exact" %in% settings$chosen) {
  data <- pairs$ar2$theirs$data
  w <- pairs$ar2$theirs$W
  pair <- model_pair(
    log(observed / expected) ~ pm10 + jsa, data, w, field_st_ar2(prior_inv_gamma()),
    "ST.CARar", c("tau2", "rho", "nu2"), AR = 2, family = "gaussian",
    ours = list(time = "year", dispersion_prior = prior_inv_gamma())
  )
  ours <- as_draws_matrix(fit_ours(pair, draws = 5000, cores = 1, seed = 1))[, -(1:3)]
  theirs <- pair$read(
    fit_theirs(pair, settings$iterations, settings$iterations / 4)$samples
  )
  exact <- exact_ar2(
    log(data$observed / data$expected), cbind(1, data$pm10, data$jsa), w, unclass(ours)
  )
  cat("\n== Gaps from the exact posterior\n")
  means <- cbind(ours = colMeans(ours), theirs = colMeans(theirs))
  print(round((means - exact) / apply(ours, 2, sd), 2))
}
