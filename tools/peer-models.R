# The same models in lcar and in CARBayes or CARBayesST, on the data of CARBayesdata, for
# the validation and the benchmarks.
#
# A pair has the arguments of `ours`, the peer's function and its arguments, and `read`,
# which takes the peer's samples to a matrix with the columns of our draws.

source("bench/peers.R")

peer_data <- function(name) {
  found <- new.env()
  utils::data(list = name, package = "CARBayesdata", envir = found)
  found[[name]]
}

zone_matrix <- function(zones) {
  map <- peer_data("GGHB.IZ")
  w <- spdep::nb2mat(spdep::poly2nb(map[match(zones, map$IZ), ]), style = "B")
  array(w, dim(w), list(zones, zones))
}

model_pair <- function(formula, data, w, field, fit, columns, ..., ours = list(),
                       theirs = list(formula, data = data), family = "poisson") {
  ours <- utils::modifyList(list(family = family), ours)
  list(
    ours = c(list(formula, data, w, field, area = "IZ"), ours), fit = fit,
    theirs = c(theirs, list(family = family, ...), if (fit != "S.glm") list(W = w)),
    read = if (is.function(columns)) columns else function(samples) {
      do.call(cbind, lapply(samples[columns], as.matrix))
    }
  )
}

fit_ours <- function(pair, ...) {
  do.call(lcar::fit_car, c(pair$ours, list(..., check = FALSE)))
}

fit_theirs <- function(pair, iterations, burnin, seed = 1) {
  package <- if (grepl("ST", pair$fit)) "CARBayesST" else "CARBayes"
  set.seed(seed)
  do.call(getExportedValue(package, pair$fit), c(pair$theirs, list(
    burnin = burnin, n.sample = burnin + iterations, thin = 10, verbose = FALSE
  )))
}

# Admissions in 2009. The zeros and the split into two rows an area are simulated.
spatial_pairs <- function(panel, w) {
  set.seed(1)
  year <- panel[panel$year == 2009, ]
  formula <- observed ~ offset(log(expected)) + pm10 + jsa
  gaps <- year
  gaps$observed[stats::runif(271) < stats::plogis(-2.5 + 0.2 * year$jsa)] <- 0
  halves <- rbind(year, year)
  first <- stats::rbinom(271, year$observed, 0.5)
  halves[c("observed", "expected")] <- list(
    c(first, year$observed - first), halves$expected / 2
  )
  leroux <- c("beta", "tau2", "rho")
  sds <- vapply(year[c("pm10", "jsa")], stats::sd, 0)
  per_sd <- lcar::prior_normal(c(0.1, 0.2) / sds, 0.01 / sds)
  pair <- function(..., data = year, map = w) model_pair(formula, data, map, ...)
  list(
    glm = pair(lcar::field_none(), "S.glm", "beta"),
    iid = pair(lcar::field_iid(), "S.CARleroux", leroux[1:2], rho = 0),
    iar = pair(lcar::field_iar(), "S.CARleroux", leroux[1:2], rho = 1),
    leroux = pair(lcar::field_leroux(), "S.CARleroux", leroux),
    priors = pair(
      lcar::field_leroux(variance = lcar::prior_inv_gamma(20, 2)), "S.CARleroux", leroux,
      prior.mean.beta = c(0, 0.1, 0.2), prior.var.beta = c(1000, 1e-4, 1e-4),
      prior.tau2 = c(20, 2), ours = list(coef_prior = per_sd)
    ),
    weighted = pair(
      lcar::field_leroux(), "S.CARleroux", leroux,
      map = w * 2 / (1 + as.matrix(stats::dist(year$price)))
    ),
    bym = pair(lcar::field_bym(), "S.CARbym", c("beta", "tau2", "sigma2")),
    multilevel = pair(
      lcar::field_leroux(), "S.CARmultilevel", leroux, data = halves,
      ind.area = rep(1:271, 2)
    ),
    zeros = pair(
      lcar::field_leroux(), "S.CARleroux", c(leroux, "delta"), data = gaps,
      family = "zip",
      formula.omega = ~jsa, ours = list(family = lcar::zero_inflated("poisson", ~jsa))
    ),
    gaussian_iid = model_pair(
      log(price) ~ jsa, year, w, lcar::field_leroux(0, lcar::prior_inv_gamma()),
      "S.CARleroux", c("beta", "tau2", "nu2"), rho = 0, family = "gaussian",
      ours = list(dispersion_prior = lcar::prior_inv_gamma())
    )
  )
}

dissimilarity_pairs <- function() {
  data <- peer_data("respiratorydata")
  pair <- function(binary, ...) {
    model_pair(
      observed ~ offset(log(expected)), data, zone_matrix(data$IZ),
      lcar::field_dissimilarity("incomedep", binary, ...), "S.CARdissimilarity",
      c("beta", "tau2", "alpha"), W.binary = binary,
      Z = list(incomedep = as.matrix(stats::dist(data$incomedep)))
    )
  }
  list(binary = pair(TRUE), dissimilarity = pair(FALSE, max_alpha = 50))
}

# `long` has a block of rows for each outcome.
outcome_pair <- function(long, w, field, fit, ..., time = NULL) {
  long$outcome <- factor(long$outcome)
  size <- nlevels(long$outcome)
  wide <- as.list(long[long$outcome == long$outcome[1], ])
  wide[c("observed", "expected")] <- lapply(
    long[c("observed", "expected")], matrix, ncol = size
  )
  long$jsa <- wide$jsa
  read <- function(samples) {
    sigma <- t(apply(samples$Sigma, 1, function(one) {
      c(diag(one), stats::cov2cor(one)[upper.tri(one)])
    }))
    beta <- as.matrix(samples$beta)[, order(rep(1:2, size))]
    cbind(beta, sigma[, 1:size], as.matrix(samples$rho), sigma[, -(1:size)])
  }
  model_pair(
    observed ~ 0 + outcome + outcome:jsa + offset(log(expected)), long, w,
    lcar::field_correlated(field, "outcome"), fit, read, ..., ours = list(time = time),
    theirs = list(observed ~ offset(log(expected)) + jsa, data = wide)
  )
}

# Three years stand in for diseases. In time, the second disease is simulated.
panel_pairs <- function(panel, w) {
  set.seed(1)
  other <- panel
  shared <- 0.5 * log(panel$observed / panel$expected) + rep(stats::rnorm(271, 0, 0.1), 5)
  other$observed <- stats::rpois(
    1355, panel$expected * exp(shared + stats::rnorm(1355, 0, 0.1))
  )
  both <- cbind(rbind(panel, other), outcome = rep(1:2, each = 1355))
  years <- cbind(panel, outcome = panel$year)[panel$year %% 2 == 1, ]
  formula <- observed ~ offset(log(expected)) + pm10 + jsa
  series <- function(field, order) {
    model_pair(
      formula, panel, w, field, "ST.CARar",
      c("beta", "tau2", "rho"), AR = order, ours = list(time = "year")
    )
  }
  slopes <- lcar::field_leroux(variance = lcar::prior_inv_gamma(1, 0.01), by = "t")
  list(
    linear = model_pair(
      stats::update(formula, . ~ . + t), cbind(panel, t = (panel$year - 2009) / 5), w,
      lcar::field_leroux() + slopes, "ST.CARlinear",
      function(samples) {
        own <- lapply(samples[c("beta", "alpha", "tau2", "rho")], as.matrix)
        cbind(own$beta, own$alpha, cbind(own$tau2, own$rho)[, c(1, 3, 2, 4)])
      },
      ours = list(time = "year"), theirs = list(formula, data = panel)
    ),
    ar1 = series(lcar::field_st_ar1(), 1), ar2 = series(lcar::field_st_ar2(), 2),
    outcomes = outcome_pair(years, w, lcar::field_leroux(), "MVS.CARleroux"),
    outcomes_ar1 = outcome_pair(
      both, w, lcar::field_st_ar1(), "MVST.CARar", AR = 1, time = "year"
    ),
    outcomes_ar2 = outcome_pair(
      both, w, lcar::field_st_ar2(), "MVST.CARar", AR = 2, time = "year"
    )
  )
}

peer_pairs <- function() {
  for (package in c("CARBayes", "CARBayesST")) need_peer(package)
  panel <- peer_data("pollutionhealthdata")
  w <- zone_matrix(panel$IZ[panel$year == 2007])
  c(spatial_pairs(panel, w), dissimilarity_pairs(), panel_pairs(panel, w))
}
