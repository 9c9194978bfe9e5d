# Binomial and Gaussian Leroux fits against CARBayes, under the same priors.
#
# Usage: Rscript validation/families.R [--samples=40000]
#
# The data are North Carolina's sudden infant deaths (spData) and Glasgow's property
# prices (CARBayesdata). It fails if a coefficient's posterior mean is more than 0.25
# posterior SD from that of CARBayes. `error` is the Monte Carlo standard error of the
# gap. Hyperparameters are shown but not judged, since CARBayes recentres its effects.

library(lcar)
source("tools/arguments.R")
source("bench/peers.R")

settings <- read_arguments(list(samples = 40000))
invisible(lapply(c("CARBayes", "CARBayesdata"), need_peer))

public_data <- function(name, package) {
  objects <- new.env()
  utils::data(list = name, package = package, envir = objects)
  objects
}

infant_deaths <- function() {
  objects <- public_data("nc.sids", "spData")
  data <- objects$nc.sids
  data$non_white <- data$NWBIR74 / data$BIR74
  list(
    family = "binomial", data = data, trials = data$BIR74,
    formula = cbind(SID74, BIR74 - SID74) ~ non_white, peer_formula = SID74 ~ non_white,
    weights = unname(spdep::nb2mat(objects$ncCR85.nb, style = "B"))
  )
}

property_prices <- function() {
  data <- public_data("pricedata", "CARBayesdata")$pricedata
  zones <- public_data("GGHB.IZ", "CARBayesdata")$GGHB.IZ
  neighbours <- spdep::poly2nb(sf::st_geometry(zones)[match(data$IZ, zones$IZ)])
  formula <- log(price) ~ crime + rooms + sales + type + driveshop
  list(
    family = "gaussian", data = data, formula = formula, peer_formula = formula,
    weights = unname(spdep::nb2mat(neighbours, style = "B"))
  )
}

peer_draws <- function(case) {
  fit <- CARBayes::S.CARleroux(
    case$peer_formula,
    family = case$family, data = case$data,
    trials = case$trials, W = case$weights, burnin = 4000,
    n.sample = 4000 + settings$samples, thin = 5, verbose = FALSE
  )
  kept <- c("beta", "tau2", "rho", if (case$family == "gaussian") "nu2")
  draws <- do.call(cbind, lapply(fit$samples[kept], as.matrix))
  colnames(draws) <- c(colnames(fit$X), kept[-1])
  draws
}

summarise <- function(draws) {
  as.data.frame(posterior::summarise_draws(draws, "mean", "sd", "mcse_mean"))
}

compare <- function(case, method, peer) {
  fit <- fit_car(
    case$formula, case$data, case$weights,
    family = case$family, coef_prior = prior_normal(0, sqrt(1e5)), method = method,
    draws = 4000, cores = 1, seed = 1
  )
  ours <- summarise(as_draws_array(fit))
  ours <- ours[match(peer$variable, ours$variable), ]
  data.frame(
    family = case$family, method = method, term = peer$variable,
    lcar = as.double(ours$mean), carbayes = as.double(peer$mean),
    gap = as.double((ours$mean - peer$mean) / peer$sd),
    error = as.double(sqrt(ours$mcse_mean^2 + peer$mcse_mean^2) / peer$sd),
    sd_ratio = as.double(ours$sd / peer$sd), judged = peer$variable %in% names(coef(fit))
  )
}

set.seed(1)
gaps <- do.call(rbind, lapply(list(infant_deaths(), property_prices()), function(case) {
  peer <- summarise(peer_draws(case))
  rbind(compare(case, "mcmc", peer), compare(case, "laplace", peer))
}))
options(width = 120, scipen = 5)
print(gaps, digits = 2, row.names = FALSE)
stopifnot(abs(gaps$gap[gaps$judged]) <= 0.25)
