skip_if_not_installed("future")

glm_only <- list(GLM = study_glm())

# A design whose data sets are plain_design()'s after `change(set)`.
changed_design <- function(change) {
  generate <- plain_design()$generate
  study_design("changed", function() change(generate()), models = glm_only)
}

test_that("a directory is refused once a design's data or settings change", {
  directory <- withr::local_tempdir()
  run <- function(design) run_study(design, replicates = 1, directory = directory)
  run(plain_design())
  steep <- plain_design(effect = 1)
  steep$settings <- plain_design()$settings
  expect_error(run(steep), 'differs in the data of design "plain"')
  relabelled <- plain_design()
  relabelled$settings$effect <- 1
  expect_error(run(relabelled), 'differs in the settings of design "plain"')
})

test_that("what has no results yet can be mended, and failed fits are tried again", {
  directory <- withr::local_tempdir()
  run <- function(design, models) run_study(design, models, 2, 1, directory = directory)
  broken <- study_design("plain", function() stop("a {typo}"))
  expect_error(run(broken, glm_only), 'Design "plain" could not generate replicate 1')
  ready <- FALSE
  models <- list(
    Late = function(set) if (ready) glm(set$formula, poisson(), set$data),
    Mended = function(set) stop("a typo"), GLM = study_glm()
  )
  expect_warning(run(plain_design(), models), "4 failed")
  ready <- TRUE
  models$Mended <- study_glm()
  expect_identical(run(plain_design(), models), run_study(plain_design(), models, 2, 1))
})

test_that("the options for printing numbers change no result", {
  directory <- withr::local_tempdir()
  run <- function(...) {
    designs <- design_confounding(lattice_map(), "steps", 1e-4, step = 1e-5)
    run_study(designs, glm_only, 1, seed = 100000, ...)
  }
  usual <- run(directory = directory)
  withr::local_options(scipen = 999, digits = 3, OutDec = ",")
  expect_identical(run(), usual)
  expect_identical(run(directory = directory), usual)
})

test_that("the hash behind seeds and file names is fixed", {
  expect_identical(hash_text(""), "3a87f151e8d1872eb9f90546c163cf53")
  expect_identical(hash_text("a"), "48fe449e516a5f38a52a1db148d4047d")
  expect_identical(hash_text(strrep("xyz", 5000)), "bf5885be456a6f849ca4c3ba092840a9")
})

test_that("workers get what formulas, lists and `globals` call for", {
  workspace <- globalenv()
  before <- names(workspace)
  withr::defer(rm(list = setdiff(names(workspace), before), envir = workspace))
  model <- evalq(envir = workspace, {
    study_power <- 2
    study_formula <- y ~ x + I(x^study_power)
    study_fit <- function(...) stats::glm(study_formula, ...)
    study_tools <- list(fit = function(...) study_fit(...))
    study_named <- function() stats::poisson()
    function(set) study_tools$fit(do.call("study_named", list()), set$data)
  })
  run <- function(...) run_study(plain_design(), list(Own = model), 1, seed = 1, ...)
  here <- run()
  withr::defer(future::plan(future::sequential))
  future::plan(future::cluster, workers = 1)
  expect_identical(run(globals = "study_named"), here)
  expect_warning(run(), "study_named")
  expect_error(run(globals = "study_absent"), "the workspace does not have")
})

test_that("rows with no response have their fitted values scored", {
  design <- changed_design(function(set) {
    set$data$y[c(3, 20)] <- NA
    set
  })
  models <- list(
    GLM = function(set) glm(set$formula, poisson(), set$data, na.action = na.exclude),
    Laplace = study_model(field_none(), method = "laplace")
  )
  rows <- as.data.frame(run_study(design, models, 1, seed = 1))
  columns <- c("estimate", "lower", "upper")
  expect_equal(rows$status, rep("converged", 4))
  expect_equal(unlist(rows[4, columns]), unlist(rows[2, columns]), tolerance = 0.005)
})

test_that("a generator that sets a seed, or a family that no model reads, is reported", {
  seeded <- study_design("seeded", function() {
    withr::with_seed(1, plain_design()$generate())
  })
  expect_warning(run_study(seeded, glm_only, 1), "data sets .* are the same")
  with_family <- changed_design(function(set) c(set, list(family = "binomial")))
  expect_warning(run_study(with_family, replicates = 1), "will not use")
})

test_that("a model's mistakes are refused before the study starts", {
  expect_error(study_model(field_iar(), method = "laplce"), "`method`")
  expect_error(study_model(field_iar(), draws = -1), "`draws`")
  expect_error(study_model(field_iar(), family = "poison"), "`family`")
  expect_error(study_model(field_clustered(), method = "laplace"), "cannot fit")
  expect_error(study_model(field_leroux), "as in `field_leroux\\(\\)`")
  expect_error(run_study(plain_design(), list(M = study_glm)), "`models\\$M` is the func")
  expect_output(print(study_model(field_iar(), family = binomial())), "binomial$")
})

test_that("the default orthogonal model fits on a small map", {
  designs <- design_confounding(lattice_map(5), "steps", 0.1)
  study <- run_study(designs, designs[[1]]$models["Orthogonal"], 3, seed = 1)
  expect_equal(summary(study)$failed, 0)
})

test_that("doubtful coordinates and periods are reported", {
  withr::local_seed(1)
  points <- expand.grid(x = 1:8, y = 1:8)
  adjacent <- as.matrix(dist(points)) == 1
  expect_warning(study_map(adjacent, points[sample(64), ]), "as far apart")
  expect_warning(study_map(adjacent, setNames(points, c("lon", "lat"))), "in degrees")
  map <- expect_silent(study_map(adjacent, points))
  make <- function(periods) {
    panel <- transform(expand.grid(area = 1:64, t = periods), pm10 = rnorm(192))
    design_adaptive(map, risks = c(pm10 = 1.1), covariates = panel, time = "t")
  }
  expect_silent(make(c(1991, 2001, 2011)))
  expect_message(make(c(2001, 2002, 2010)), "consecutive")
  skip_if_not_installed("sf")
  expect_equal(study_map(adjacent, sf::st_as_sf(points, coords = 1:2)), map)
})

test_that("a directory from format version 1 resumes with its stored scores", {
  directory <- withr::local_tempdir()
  file.copy(dir(test_path("fixtures", "v1-study"), full.names = TRUE), directory)
  stored <- readRDS(dir(directory, "-2\\.rds$", full.names = TRUE))
  models <- list(GLM = study_glm(), IID = study_model(field_iid(), method = "laplace"))
  study <- run_study(plain_design(), models, 3, directory = directory)
  second <- subset(as.data.frame(study), replicate == 2)
  expect_equal(second, do.call(rbind, stored), ignore_attr = TRUE, tolerance = 0)
  expect_equal(summary(study)$replicates, rep(3, 4))
})
