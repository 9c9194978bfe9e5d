# The migration vignette's rows, run in both packages; and excess zeros against glmmTMB.
# Gaps are in our posterior SDs, and `error` is the Monte Carlo error of the peer's mean.
#
# Usage: Rscript validation/carbayes.R [model ...] [--iterations=40000]

source("tools/arguments.R")
source("tools/peer-models.R")
library(lcar)

pairs <- peer_pairs()
settings <- read_arguments(list(iterations = 40000), c(names(pairs), "glmmTMB"))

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
  show_gaps(fit, colMeans(draws), apply(draws, 2, sd), apply(draws, 2, posterior::mcse_mean))
  if (name == "binary") {
    edges <- boundaries(fit)
    w <- pairs$binary$theirs$W
    kept <- array(peer$localised.structure$W.posterior, dim(w), dimnames(w))
    theirs <- kept[cbind(edges$from, edges$to)] == 0
    print(table(ours = edges$probability > 0.5, theirs))
  }
}

# Salamander counts, which come with glmmTMB. The sites have no neighbours.
if ("glmmTMB" %in% settings$chosen) {
  install_needs(c(glmmTMB = "1.0"))
  counts <- glmmTMB::Salamanders
  sites <- data.frame(site = unique(counts$site), none = NA)
  for (family in c("poisson", "negative_binomial")) {
    cat("\n== glmmTMB,", family, "\n")
    fit <- fit_car(
      count ~ mined + cover, counts, sites, field_none(), zero_inflated(family, ~mined),
      area = "site", draws = 5000, cores = 1, seed = 1
    )
    peer <- glmmTMB::glmmTMB(
      count ~ mined + cover, counts, ziformula = ~mined,
      family = if (family == "poisson") poisson() else glmmTMB::nbinom2()
    )
    table <- summary(peer)$coefficients
    table <- rbind(table$cond[, 1:2], if (family != "poisson") c(sigma(peer), NA), table$zi[, 1:2])
    show_gaps(fit, table[, 1], table[, 2])
  }
}
