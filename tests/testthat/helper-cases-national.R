# The cases that force another plan, such as a national map's: see helper-cases.R.

# Each threshold is lowered so that twelve areas cross it, as England's small areas cross
# the default. src/mcmc/policy.h says what each one decides.
national_policy <- function() {
  list(
    joint_cells = 0, surface_cells = 0, stored_statistics = 0, leave_out_operations = 0,
    collapsed_nodes = 0, ratio_nodes = 0, ratio_information = 0, exact_block_nodes = 0,
    block_rows = 3, steps_nodes = 0, steps_nodes_per_pair = 0, steps_acceptance = -1,
    block_period_nodes = 4, block_period_pairs = 100, nested_budget = 20,
    interaction_window = 2, overlap_nodes = 0, joint_block_pairs = 100, level_nodes = 0,
    block_step_rows = 0.5, helper_nodes = 0, coefficient_cells = 0
  )
}

# These are the cases whose plans those thresholds change.
national_cases <- function(cases) {
  chosen <- c(
    "bym2", "collapsed_gaussian", "collapsed_negative_binomial", "robust", "sum_nested",
    "sum_interaction_2", "sum_groups"
  )
  forced <- lapply(cases[chosen], function(case) {
    case$settings$policy <- national_policy()
    case
  })
  stats::setNames(forced, paste0("national_", sub("collapsed_", "", chosen)))
}

# Cases that leave some updates `off`, since on twelve areas those would do another's
# work, and mask an error in it.
lone_cases <- function(cases) {
  without <- function(case, off, stress = 0) {
    case$settings$policy$off <- off
    case$settings$stress <- stress
    case
  }
  changing <- as_negative_binomial(cases$st_shocks)
  changing$settings$policy <- national_policy()
  trading <- cases$robust
  trading$settings$policy$least_trade_off <- 1
  jumping <- cases$robust
  jumping$settings$policy <- list(outlier_sds = 0, competing_sweeps = 8)
  noisy <- lapply(cases[c("robust", "bym2")], function(case) {
    one_response_each(as_negative_binomial(case), cases$collapsed_negative_binomial$y)
  })
  rare <- cases$leroux
  rare$settings$policy <- list(rare_nodes = 0, rare_cases = Inf, rare_period = 1)
  # A rho near 1 can give counts above 2^53, where rounding swamps this update's ratio.
  # The default policy never runs it on large counts.
  spectral <- ar2_case(prior_beta(2, 3), \() stats::rbeta(1, 2, 3))
  spectral$settings$policy <- list(spectral_data_share = 1, spectral_acceptance = -1)
  gappy <- cases$st_ar1
  gappy$settings$policy <- list(gap_nodes = 0)
  sharing <- cases$joint_errors
  sharing$adjust <- with_shared_sources
  list(
    lone_shared = without(sharing, "calibration", 1),
    lone_gaps = without(gappy, c("scale", "spectral"), 1),
    lone_split = without(cases$clustered, c("class_mixture", "class_jump"), 4),
    lone_nugget = without(cases$robust, "block", 3),
    lone_rare = without(rare, c("hyperparameters", "scale")),
    lone_spectral = without(spectral, "scale", 2),
    lone_block = without(trading, c("hyperparameters", "scale", "nugget_variance")),
    lone_outliers = without(jumping, c("block", "sites", "scale", "nugget_variance"), 6),
    lone_noise = without(noisy$robust, "dispersion", 6),
    lone_bym2_noise = without(noisy$bym2, "collapsed", 6),
    lone_ratio = without(cases$national_bym2, c("scale", "nugget_scale"), 16),
    lone_lcar = without(cases$lcar, "edges_removed"),
    lone_series = without(changing, "hyperparameters"),
    lone_patterns = without(cases$st_shocks, c("scale", "series_hyperparameters"), 2)
  )
}
