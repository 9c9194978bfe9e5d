# The two stages, joined by the method "joint", beside one model of both in Stan. The data
# are simulated: 25 monitors, and 49 areas on a square, over four years.
#
# Usage: Rscript validation/exposure-stan.R [--draws=1500] [--cores=2]

source("tools/setup.R")
source("tools/arguments.R")
source("tools/stan.R")
library(lcar)

settings <- read_arguments(list(draws = 1500, cores = 2), character())
set.seed(1)
points <- rbind(matrix(stats::runif(50, 0.5, 7.5), 25), as.matrix(expand.grid(1:7, 1:7)))
distance <- unname(as.matrix(stats::dist(points)))
smooth <- function() drop(stats::rnorm(74) %*% chol(exp(-distance / 3)))
table <- expand.grid(place = 1:74, year = 1:4)
table[c("x", "y")] <- points[table$place, ]
table$modelled <- (2 * smooth())[table$place] + stats::rnorm(296, 0, 0.4)
table$pm10 <- table$modelled + stats::rnorm(296, 0, 0.4) +
  (smooth() + stats::rnorm(74, 0, 0.8))[table$place]
table$cases <- stats::rpois(
  296, 200 * exp(0.05 * table$pm10 + stats::rnorm(74, 0, 0.1)[table$place])
)
monitors <- table[table$place <= 25, ]
areas <- table[table$place > 25, names(table) != "pm10"]

prior <- prior_pc(2, 0.05)
fusion <- fit_fusion(
  pm10 ~ modelled, monitors, "place", "year", lasting = TRUE, draws = 2000, seed = 1,
  variance_priors = fusion_priors(prior, prior, lasting = prior), cores = settings$cores
)
neighbours <- 1 * (distance[-(1:25), -(1:25)] == 1)
dimnames(neighbours) <- list(26:74, 26:74)
two_stages <- function(size, method = "joint") {
  draws <- predict_exposure(fusion, areas, "place", draws = size, seed = 1)
  fit <- suppressWarnings(classes = "lcar_draws_warning", fit_car(
    cases ~ offset(log(200 + 0 * year)), areas, neighbours, field_iid(prior),
    area = "place", time = "year", exposure = exposure_uncertain(draws, NULL, method),
    draws = 5000, seed = 1, check = FALSE, cores = settings$cores
  ))
  as.array(fit)[, , "pm10"]
}

stan <- rstan::sampling(
  compile_stan("validation/exposure.stan"),
  list(
    sites = 25, areas = 49, periods = 4, choices = 8, ranges = fusion$places$ranges,
    apart = distance, modelled = matrix(table$modelled, 74),
    reading = matrix(monitors$pm10, 25), cases = matrix(areas$cases, 49), expected = 200,
    rate = -log(0.05) / 2
  ),
  chains = 2, warmup = 500, iter = 500 + settings$draws, seed = 1, refresh = 0,
  init_r = 0.3, cores = settings$cores, control = list(adapt_delta = 0.9)
)
effects <- list(
  Stan = as.array(stan)[, , "effect"], `joint, 100 draws` = two_stages(100),
  `joint, 1,000 draws` = two_stages(1000), prior = two_stages(100, "prior")
)
print(signif(t(vapply(effects, function(draws) {
  c(
    mean = mean(draws), sd = stats::sd(draws), error = posterior::mcse_mean(draws),
    rhat = posterior::rhat(draws),
    gap_in_sd = (mean(draws) - mean(effects$Stan)) / stats::sd(effects$Stan),
    sd_ratio = stats::sd(draws) / stats::sd(effects$Stan)
  )
}, numeric(6))), 3))
writeLines(paste(rstan::get_num_divergent(stan), "of Stan's transitions diverged."))
