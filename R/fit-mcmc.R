# Running the sampler.

sampling_settings <- function(chains, warmup, draws, thin, cores, seed) {
  check_count(chains, "chains", max = 1000)
  check_count(warmup, "warmup", min = 0, max = 1e7)
  if (!is.null(draws)) check_count(draws, "draws", min = 2, max = 1e7)
  check_count(thin, "thin", max = 1e5)
  iterations <- thin * (draws %||% 2000)
  if (iterations > 1e9) {
    stop_input(c(
      "With this {.arg thin}, each chain would run {format_count(iterations)} iterations,
       and the limit is {format_count(1e9)}.",
      i = "Lower {.arg thin} or {.arg draws}."
    ))
  }
  check_count(cores, "cores")
  if (!is.null(seed)) check_count(seed, "seed", min = -.Machine$integer.max)
  list(
    chains = chains, warmup = warmup, draws = draws, thin = thin, cores = cores,
    seed = seed %||% sample.int(.Machine$integer.max, 1)
  )
}

# A field may need less than 1,000, unless the model has an exposure or group effects.
# Smooths and mixtures move with its blocks. An exposure may need less too, unless the
# chains have modes to find.
default_warmup <- function(model) {
  formula_terms <- Filter(function(term) is.null(term$of_field), model$terms)
  has_groups <- !all(vapply(formula_terms, reads_only_covariates, NA))
  if (!is.null(model$exposure) || has_groups) {
    has_modes <- has_groups || length(discrete_names(model$terms)) > 0
    return(if (has_modes) 1000 else model$exposure[["warmup"]] %||% 1000)
  }
  small <- length(formula_terms) == 0 &&
    max(length(model$design$y), length(model$graph$ids)) <= 1000
  own <- (if (small) 1 else 2) * model$field[["small_warmup"]]
  c(own, model$field[["warmup"]], 1000)[1]
}

draw_cap <- function() {
  check_count(getOption("lcar.max_draws", 20000), "options(lcar.max_draws)", min = 2)
}

# How many draws of the effects each chain keeps: `most` in all, or fewer if those would
# take more than about 100 MB.
kept_effects <- function(nodes, chains, most = 2000) {
  max(min(most, 1.2e7 / nodes) %/% chains, 2)
}

# Adds what the core is to keep: how many draws of the effects, and whether those have the
# rows' integrated likelihoods, for loo().
with_storage <- function(settings, spec, most) {
  settings$kept_effects <- kept_effects(kept_nodes(spec), settings$chains, most)
  draws <- settings$kept_effects * settings$chains
  settings$predictive <- length(spec$terms) > 0 && draws * length(spec$rows) <= 1.3e7
  settings
}

# How many numbers one draw of the effects holds.
kept_nodes <- function(spec) {
  sum(
    term_field(spec$terms, "size"),
    vapply(spec$uncertain$pollutants, function(pollutant) length(pollutant$mean), 0),
    utils::tail(spec[["joint_errors"]]$area_starts, 1)
  )
}

# The core's result, with its `blocks` and `parameters` in the user's terms.
run_mcmc <- function(spec, settings, progress) {
  settings <- with_storage(settings, spec, 2000)
  settings$policy <- utils::modifyList(
    separation_policy(spec), as.list(settings$policy %||% getOption("lcar.policy"))
  )
  blocks <- NULL
  report <- function(parameters, spec) {
    blocks <<- user_blocks(parameters, spec)
    parameter_array(blocks, spec, settings$chains)
  }
  result <- run_chains(cpp_sample, report, spec, settings, progress)
  result$updates <- list2DF(result$updates)
  warn_of_failures(result$updates)
  c(result, list(blocks = blocks))
}

# A proposal whose matrix cannot be factorised is refused. Rounding causes that now and
# then, but an update that often fails may leave part of the posterior unexplored.
max_failures <- 0.01

failing_updates <- function(updates) {
  tried <- updates$accepted + updates$refused + updates$failed
  trimws(paste(updates$update, updates$term))[updates$failed > max_failures * tried]
}

warn_of_failures <- function(updates) {
  failing <- failing_updates(updates)
  if (length(failing) > 0) {
    warn_user(c(
      "Over {format_percent(max_failures)} of the proposals failed in the sampler's
       updates of {enumerate(failing)}, so the posterior may be wrong.",
      i = "Look for extreme values and nearly collinear covariates, and rescale them or
           use tighter priors. {.code summary(fit)$updates} has the counts."
    ))
  }
}

# Runs the binding `sampler`, until it converges if `settings$draws` is NULL; the result
# then has the last `diagnostics`. `report(parameters, spec)` gives the user's terms.
run_chains <- function(sampler, report, spec, settings, progress) {
  cap <- if (is.null(settings$draws)) draw_cap()
  settings$draws <- settings$draws %||% min(ceiling(2000 / min(settings$chains, 8)), cap)
  bar <- new_progress(progress)
  on.exit(bar$finish())
  table <- NULL
  review <- function(parameters) {
    if (is.null(cap)) {
      return(settings$draws)
    }
    parameters <- check_finite_draws(report(parameters, spec))
    draws <- nrow(parameters)
    table <<- diagnose(parameters, spec$discrete)
    total <- next_draws(table, draws, cap)
    if (total <= draws && !all(table$converged)) warn_unconverged(table, draws)
    bar$start("Sampling on", settings$chains * (total - draws) * settings$thin)
    total
  }
  iterations <- settings$warmup + settings$draws * settings$thin
  bar$start("Sampling", settings$chains * iterations)
  result <- sampler(spec, settings, review, bar$update)
  result$parameters <- check_finite_draws(report(result$parameters, spec))
  result$diagnostics <- table
  result
}

warn_unconverged <- function(table, draws) {
  warn_user(c(
    "Sampling stopped at the cap of {format_count(draws)} draws a chain before it
     converged for {enumerate(table$variable[!table$converged])}.",
    i = "See {.fn summary}. Set {.arg draws} or {.arg thin} to run for longer."
  ))
}
