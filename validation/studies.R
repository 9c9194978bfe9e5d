# The papers' simulation studies. Writes their summaries to inst/studies/, where the
# vignettes read them.
#
# Usage: Rscript validation/studies.R [study ...] [--replicates=100] [--workers=2]
#          [--directory=PATH] [--data=DIRECTORY]
#
# The papers have 500 replicates. Finished ones are kept under PATH, by default in R's
# cache directory, so a run that is stopped or extended resumes. Empty it after changing
# the package. Lee & Sarran's two studies need England's local authorities, from
# DIRECTORY: see docs/validation.md.

source("tools/setup.R")
source("tools/arguments.R")
install_needs(c(future = "0.0", sf = "0.0"))
library(lcar)
source("validation/maps.R")

study <- function(designs, baseline, models = NULL) {
  list(designs = designs, baseline = baseline, models = models)
}

short_chain <- function(field) study_model(field, chains = 1, warmup = 150, draws = 400)

# Two of Lee & Mitchell's scenarios, with one draw of the random template throughout.
fixed_template <- function(number, map) {
  set.seed(number)
  template <- lcar:::step_template(map, 5)
  rownames(template) <- map$graph$ids
  designs <- design_adaptive(
    map, 1, c(50, 100),
    covariates = glasgow, time = "year", template = template
  )
  lapply(designs, function(design) {
    design$name <- paste0(design$name, ", template ", number)
    design$settings$template <- number
    design
  })
}

studies <- list(
  lcar = \() study(design_lcar(glasgow_map()), "BYM"),
  epsilon = function() {
    designs <- design_lcar(glasgow_map(), 1, c(50, 100), epsilon = c(1e-4, 1e-3, 1e-2))
    models <- designs[[1]]$models
    study(designs, "LCAR 0.001", models[startsWith(names(models), "LCAR")])
  },
  # Not in the paper. It was added once the covariate above proved smoother than theirs.
  `rough-covariate` = \() study(design_lcar(glasgow_map(), range_ratio = 0.1), "BYM"),
  confounding = \() study(design_confounding(england_map(settings)), "Leroux"),
  # Not in the paper. It was added once the steps above proved too small for classes.
  `large-steps` = function() {
    designs <- design_confounding(england_map(settings), "steps", step = 1)
    # With several classes in use, short chains seldom meet the convergence rule.
    clustered <- list(Clustered = field_clustered(5))
    study(designs, "Leroux", c(designs[[1]]$models["Leroux"], clustered))
  },
  within = \() study(design_within(england_map(settings)), "Aggregate"),
  adaptive = function() {
    study(design_adaptive(glasgow_map(), covariates = glasgow, time = "year"), "BYM")
  },
  # Not in the paper. It was added once the coverage above proved lower than theirs.
  `fixed-templates` = function() {
    designs <- lapply(1:5, fixed_template, glasgow_map())
    study(designs, "BYM", designs[[1]][[1]]$models[c("GLM", "BYM", "Adaptive")])
  },
  uncertain = \() study(design_uncertain(glasgow_map()), "Uncertain"),
  # The fields that no paper compares, for "Choosing a model".
  `other-fields` = function() {
    designs <- design_lcar(glasgow_map(), expected = c(50, 100))
    study(designs, "Independent", list(
      Independent = short_chain(field_iid()), Steps = short_chain(field_steps()),
      Surface = short_chain(field_surface(glasgow_zones))
    ))
  },
  `other-periods` = function() {
    designs <- design_adaptive(
      glasgow_map(), 1, c(50, 100),
      covariates = glasgow, time = "year"
    )
    in_time <- field_trend() + field_interaction()
    study(designs, "AR(1)", list(
      "AR(1)" = short_chain(field_st_ar1()),
      "Leroux sum" = short_chain(field_leroux() + in_time),
      "Robust sum" = short_chain(field_robust(glasgow_zones) + in_time)
    ))
  }
)

settings <- read_arguments(
  list(
    replicates = 100, workers = future::availableCores(), data = "",
    directory = file.path(tools::R_user_dir("lcar", "cache"), "studies")
  ),
  names(studies)
)
chosen <- lapply(studies[settings$chosen], function(make) make())
future::plan(future::multisession, workers = settings$workers)
options(warn = 1)
dir.create("inst/studies", showWarnings = FALSE)
for (name in names(chosen)) {
  message("== ", name)
  result <- run_study(
    chosen[[name]]$designs, chosen[[name]]$models, settings$replicates,
    seed = 1, directory = file.path(settings$directory, name), batch = 10, progress = TRUE
  )
  table <- summary(result, baseline = chosen[[name]]$baseline)
  table[] <- lapply(table, \(column) if (is.double(column)) signif(column, 5) else column)
  utils::write.csv(table, sprintf("inst/studies/%s.csv", name), row.names = FALSE)
}
