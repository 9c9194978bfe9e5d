# Saves a tiny object of each class and kind for test-saved-objects.R, with a few of its
# values. All the data are simulated. The fixtures of a released version must not change.
#
# Usage: Rscript data-raw/fixtures.R

library(lcar)
set.seed(1)

ids <- letters[1:10]
ring <- data.frame(from = ids, to = c(ids[-1], ids[1]))
panel <- expand.grid(id = ids, year = 1:3, stringsAsFactors = FALSE)
panel$x <- rnorm(30)
panel$e <- 40
panel$y <- rpois(30, panel$e * exp(0.2 * panel$x + 0.8 * (panel$id > "e") - 0.4))
study <- panel[panel$year == 3, ]
history <- panel[panel$year < 3, ]
cells <- data.frame(id = rep(ids, 3), pm10 = rnorm(30, 10))
monitors <- data.frame(site = rep(1:8, 3), year = rep(1:3, each = 8), z = rnorm(24))
monitors$no2 <- exp(2 + 0.3 * monitors$z + rnorm(24, 0, 0.1))
grid <- data.frame(panel[c("id", "year")], z = rnorm(30))
counts <- y ~ offset(log(e)) + x

# The chains are too short to converge.
tiny <- function(fitter, ...) {
  arguments <- list(..., chains = 2, draws = 30, seed = 1, cores = 1)
  if (is.null(arguments$method)) arguments$warmup <- 100
  suppressWarnings(do.call(fitter, arguments), classes = "lcar_warning")
}

tiny_fit <- function(field = field_leroux(), formula = counts, data = study, ...) {
  tiny("fit_car", formula, data, ring, field = field, area = "id", ...)
}

edges <- elicit_edges(counts, study, ring, history, "id", "year")
fusion <- tiny("fit_fusion", log(no2) ~ z, monitors, "site", "year")
draws <- predict_exposure(fusion, grid, "id", draws = 4, seed = 1, cores = 1)
design <- study_design("ring", function() {
  study$y <- rpois(10, study$e * exp(0.2 * study$x))
  list(formula = counts, data = study, neighbours = ring, area = "id", truth = c(x = 0.2))
}, list(effect = 0.2))
objects <- list(
  mcmc = tiny_fit(),
  laplace = tiny_fit(field_bym2(), method = "laplace"),
  lcar = tiny_fit(field_lcar(edges)),
  st_adaptive = tiny_fit(
    field_st_adaptive(), data = panel, time = "year", method = "laplace"
  ),
  clustered_within = tiny_fit(
    field_clustered(3), exposure = exposure_within(cells, "pm10")
  ),
  uncertain = tiny_fit(
    field_st_ar1(), data = panel, time = "year", exposure = exposure_uncertain(draws)
  ),
  binomial = tiny_fit(formula = cbind(y, 150 - y) ~ x, family = "binomial"),
  gaussian = tiny_fit(formula = log(y) ~ x, family = "gaussian"),
  negative_binomial = tiny_fit(family = negative_binomial()),
  censored = tiny_fit(
    formula = censored(lower, upper) ~ offset(log(e)) + x,
    data = transform(study, lower = ifelse(y < 30, 0, y), upper = pmax(y, 29))
  ),
  terms = tiny_fit(
    field_iar(by = "z") + field_trend(2) + field_interaction(4),
    y ~ offset(log(e)) + x + z + s(w, k = 4) + (1 | half),
    data = transform(panel, z = cos(1:30), w = sin(2 * 1:30), half = id > "e"),
    time = "year"
  ),
  robust = tiny_fit(
    field_robust(
      data.frame(id = study$id, east = cos(1:10 * 0.6), north = sin(1:10 * 0.6))
    )
  ),
  edges = edges, fusion = fusion, exposure_draws = draws,
  study = run_study(design, list(GLM = study_glm()), 5, seed = 1)
)

known_values <- function(object) {
  switch(class(object)[1],
    lcar_fit = list(
      coef = coef(object), fitted = fitted(object), criteria = fit_criteria(object),
      upper = area_risk(object)$upper
    ),
    lcar_fusion = list(coef = coef(object)),
    lcar_study = list(scores = summary(object)[c("bias", "rmse", "coverage", "width")]),
    lcar_edges = list(edges = as.data.frame(object)),
    lcar_exposure_draws = list(means = tapply(object$no2, object$id, mean))
  )
}

directory_of <- function(object) {
  version <- c(attr(object, "format_version"), object$format_version)
  file.path("tests/testthat/fixtures", paste0("v", version))
}
for (name in names(objects)) {
  directory <- directory_of(objects[[name]])
  dir.create(directory, showWarnings = FALSE, recursive = TRUE)
  saved <- list(object = objects[[name]], expected = known_values(objects[[name]]))
  path <- file.path(directory, paste0(name, ".rds"))
  if (!file.exists(path)) saveRDS(saved, path, compress = "xz")
}

# The directory of a study, for a later release to resume.
source("tests/testthat/helper-study.R")
resumable <- paste0(directory_of(objects$study), "-study")
if (!dir.exists(resumable)) {
  models <- list(GLM = study_glm(), IID = study_model(field_iid(), method = "laplace"))
  invisible(run_study(plain_design(), models, 2, seed = 1, directory = resumable))
}
