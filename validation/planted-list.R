# The errors that validation/planted-errors.R plants. Each replaces the `correct` text of
# a file by the `wrong` text, and names the calibration tests that should then fail.

# `stress` is the LCAR_STRESS of the clustered field's cases.
planted <- function(file, correct, wrong, tests, stress = 4) {
  list(file = file, correct = correct, wrong = wrong, tests = tests, stress = stress)
}

errors <- list(
  spectral_stand_in = planted(
    "src/mcmc/variances/spectral_update.cpp", "-step.dot(uneven", "step.dot(uneven",
    "field lone_spectral is calibrated"
  ),
  spectral_noise = planted(
    "src/mcmc/variances/spectral_update.cpp", "spread * rng.normals",
    "0.8 * spread * rng.normals", "field lone_spectral is calibrated"
  ),
  spectral_determinant = planted(
    "src/math/banded_series.cpp", "+ log_of(all).sum()", "+ 0.97 * log_of(all).sum()",
    "field lone_spectral is calibrated"
  ),
  walk_jacobian = planted(
    "src/mcmc/shared/hyper_walk.cpp", "sum += log_logistic_density",
    "sum += 0.4 * log_logistic_density", "field lone_spectral is calibrated"
  ),
  coefficient_prior = planted(
    "src/mcmc/shared/joint_term.cpp", "+= model_.prior.gradient(state.beta);",
    "+= 0 * model_.prior.gradient(state.beta);", "field none is calibrated"
  ),
  variance_jacobian = planted(
    "src/model/term.cpp", "prior.log_density(variance.log, variance.value)",
    "prior.log_density(variance.log, variance.value) - variance.log",
    "field iid is calibrated"
  ),
  component_level = planted(
    "src/mcmc/effects/site_update.cpp", "-precision * change * (sum + change / 2)",
    "0 * precision",
    "field iar is calibrated"
  ),
  nugget_split = planted(
    "src/mcmc/effects/site_update.cpp",
    "over.reach * (at(nugget)", "1.0 * (at(nugget)",
    "field (national_bym2|st_bym) is calibrated"
  ),
  overshoot = planted(
    "src/mcmc/effects/site_update.cpp",
    "(slope + pull) +", "(slope + pull) + 1.4 *",
    "field iid is calibrated"
  ),
  ratio_nugget = planted(
    "src/mcmc/variances/ratio_curve.cpp",
    "value(kSlope) * gap;", "2.0 * value(kSlope) * gap;",
    "field (national_bym2|bym) is calibrated"
  ),
  ratio_angle = planted(
    "src/mcmc/variances/ratio_curve.h",
    "-std::log(std::abs(std::sin(2 * angle)))", "0 * angle",
    "field lone_ratio is calibrated"
  ),
  collapsed_ratio = planted(
    "src/mcmc/variances/noisy_field.cpp", "std::log(place * (1 - place))",
    "std::log(place * place)", "field bym2 is calibrated"
  ),
  collapsed_field = planted(
    "src/mcmc/variances/noisy_field.cpp",
    "fit.log_det / 2", "0.7 * fit.log_det / 2",
    "field collapsed_gaussian is calibrated"
  ),
  collapsed_misfit = planted(
    "src/mcmc/variances/collapsed_update.cpp", "gap * gap / variance", "0.0 * gap",
    "field collapsed_negative_binomial is calibrated"
  ),
  error_spread = planted(
    "src/mcmc/exposure/uncertain_coefficient_update.cpp",
    "(before / after).sqrt()", "(after / before)",
    "field uncertain_prior is calibrated"
  ),
  mixture_spread = planted(
    "src/mcmc/classes/mixture_update.cpp", "(prior_.groups - 1) * std::log(spread)",
    "-prior_.groups * std::log(spread)", "field clustered is calibrated"
  ),
  share_jacobian = planted(
    "src/model/term.cpp", "+ nugget.log - 2 * total.log", "- total.log",
    "field bym2 is calibrated"
  ),
  leroux_determinant = planted(
    "src/graph/laplacian.cpp", "components_ * std::log(1 - rho)", "std::log(1 - rho)",
    "field leroux is calibrated"
  ),
  edge_weights = planted(
    "src/graph/graph.cpp", "weight[e] * square(e)", "square(e) + 0 * weight[e]",
    "field weighted_leroux is calibrated"
  ),
  shape_prior = planted(
    "src/model/shape_prior.h", "(a - 1) * std::log(s)", "(a - 3) * std::log(s)",
    "field shape_ar1 is calibrated"
  ),
  second_lag = planted(
    "src/model/autoregressive.cpp", "int k = std::max(kOrder - t, 0);", "int k = 0;",
    "field shape_ar2 is calibrated"
  ),
  dissimilarity = planted(
    "src/mcmc/effects/block_update.cpp", "log_det_ = prior_->log_det();",
    "log_det_ = prior_->log_det() / 2;", "field dissimilarity_.* is calibrated"
  ),
  one_metric = planted(
    "src/model/dissimilarity.cpp", "return cholesky.log_det();",
    "return cholesky.log_det() / 2;", "field one_metric_.* is calibrated"
  ),
  covariance = planted(
    "src/mcmc/variances/covariance_update.cpp", "prior_.a + copies - 1 + field.size()",
    "prior_.a + copies + 2 + field.size()", "field correlated_leroux is calibrated"
  ),
  covariance_scale = planted(
    "src/mcmc/variances/covariance_update.cpp", "(power - 1) * x", "(power + 1) * x",
    "field correlated_leroux is calibrated"
  ),
  zeros = planted(
    "src/model/likelihood.cpp", "node_rows_.dot(", "1.5 * node_rows_.dot(",
    "field zeros_poisson is calibrated"
  ),
  basis_prior = planted(
    "src/mcmc/shared/joint_term.cpp", "structure(hyper.shape) * effects",
    "0.5 * structure(hyper.shape) * effects",
    "field (orthogonal|sum_smooth|sum_groups) is calibrated"
  ),
  joint_variance = planted(
    "src/mcmc/shared/joint_term.cpp",
    "term_.log_gaussian(variance) +", "term_.log_gaussian(variance) + log_variance +",
    "field sum_(smooth|groups) is calibrated"
  ),
  term_level = planted(
    "src/mcmc/coefficients/coefficient_update.cpp", ".setOnes();", ".setConstant(0.5);",
    "field (st_bym_separable|sum_interaction_1) is calibrated"
  ),
  row_weight = planted(
    "src/mcmc/effects/site_update.cpp", "sorted_.weight_of(i) * step_", "step_",
    "field sum_slopes is calibrated"
  ),
  factor_level = planted(
    "R/fit-spec.R", "/ length(weight)", "/ sum(weight^2)",
    "field sum_by_factor is calibrated"
  ),
  interaction_rank = planted(
    "src/model/interaction.cpp", "(areas() - (in_space_ ? 1 : 0))",
    "(areas() - (in_space_ ? 1 : 0) - 1)", "field sum_interaction_[234] is calibrated"
  ),
  interaction_pair = planted(
    "src/mcmc/effects/interaction_update.cpp", "+ 2.0 * links", "- 4.0 * links / 3",
    "field sum_interaction_[34] is calibrated"
  ),
  interaction_walk = planted(
    "src/mcmc/effects/interaction_update.cpp",
    "step[t] += link * pivot_[t] * step[t + 1];", "",
    "field sum_interaction_[24] is calibrated"
  ),
  curvature_basis = planted(
    "R/field-trend.R", "pmax(t - knot, 0)", "2 * pmax(t - knot, 0)",
    "field sum_interaction_4 is calibrated"
  ),
  nested_determinant = planted(
    "src/mcmc/effects/nested_terms_update.cpp", "- at.log_det)", "- 0.5 * at.log_det)",
    "field sum_nested is calibrated"
  ),
  within_prior = planted(
    "src/mcmc/exposure/within_coefficient_update.cpp",
    "effects.smooth + shift / 2", "-effects.smooth",
    "field within_bym is calibrated"
  ),
  step_exponent = planted(
    "src/model/steps.cpp", "(df + 1) / 2", "(df + 4) / 2", "field steps is calibrated"
  ),
  block_noise = planted(
    "src/mcmc/effects/block_evidence.cpp", "precision_.cwiseSqrt()",
    "3 * precision_.cwiseSqrt()", "field robust is calibrated"
  ),
  block_nugget = planted(
    "src/mcmc/effects/block_update.cpp", "log_of(result.kept).sum()", "0",
    "field robust is calibrated"
  ),
  block_walk = planted(
    "src/mcmc/effects/block_update.cpp", "(before - variance.log) / 2",
    "(before - variance.log) * 2", "field steps is calibrated"
  ),
  block_trade_off = planted(
    "src/mcmc/effects/block_update.cpp", "+= hyper.nugget.log - proposed.nugget.log;",
    "+= 4 * (hyper.nugget.log - proposed.nugget.log);",
    "field lone_block is calibrated"
  ),
  stationary_start = planted(
    "src/model/autoregressive.cpp", "areas_ * in_time(shape).log_det()",
    "in_time(shape).log_det()", "field stationary_ar1 is calibrated"
  ),
  series_noise = planted(
    "src/mcmc/series/series_update.cpp", "* mean + noise", "* mean + 0.8 * noise",
    "field st_robust is calibrated"
  ),
  series_shocks = planted(
    "src/math/shocked_series.cpp", "own.cwiseProduct(yield_",
    "0.5 * own.cwiseProduct(yield_", "field st_shocks is calibrated"
  ),
  series_jacobian = planted(
    "src/mcmc/series/series_walk.cpp", "log_of(in_turn(roots)).sum()",
    "0.9 * log_of(in_turn(roots)).sum()", "field lone_series is calibrated"
  ),
  shocks_jacobian = planted(
    "src/mcmc/series/series_walk.cpp", "/= position.shock_spread.array()",
    "/= position.shock_spread.array().pow(0.9)", "field lone_series is calibrated"
  ),
  pattern_way = planted(
    "src/mcmc/series/pattern_update.cpp", "(rho * rough_ + (1 - rho) * plain_) * shares",
    "(rho * rough_ + (1 - rho) * plain_) * shares * 0.6",
    "field lone_patterns is calibrated"
  ),
  pattern_shocks = planted(
    "src/mcmc/series/pattern_update.cpp", "evidence.gradient += shocked_",
    "evidence.gradient += 0.75 * shocked_", "field lone_patterns is calibrated"
  ),
  block_dispersion = planted(
    "src/mcmc/effects/block_update.cpp", "(evidence_.extras().dispersion);",
    "(evidence_.extras().dispersion.cwiseSqrt());",
    "field steps_.* is calibrated"
  ),
  nugget = planted(
    "src/mcmc/variances/nugget_update.cpp", "(after / before).sqrt()", "(after / before)",
    "field robust is calibrated"
  ),
  gammas = planted(
    "src/math/random.cpp", "at(own) + 2.0 / 3", "at(own) + 6.0",
    "field steps is calibrated"
  ),
  steps_slope = planted(
    "src/mcmc/coefficients/steps_coefficient_update.cpp", "step.dot(prior.gradient -",
    "step.dot(-prior.gradient -", "field steps is calibrated"
  ),
  steps_rows = planted(
    "src/mcmc/coefficients/steps_coefficient_update.cpp",
    "Vector(residual_.values() * step)",
    "Vector(-residual_.values() * step)", "field steps is calibrated"
  ),
  surface_range = planted(
    "src/model/dense_choice.cpp",
    "= DenseCholesky(", "= 0.9 * DenseCholesky(",
    "field surface is calibrated"
  ),
  global_node = planted(
    "src/model/intrinsic.cpp", "extend(spec.graph, removed)",
    "extend(spec.graph, std::vector<bool>(removed.size(), true))",
    "field (st_)?adaptive is calibrated"
  ),
  cell_numbers = planted(
    "R/field-domain.R", "cell = (period - 1L) *", "cell = (period > 2L) *",
    "field st_bym is calibrated"
  ),
  class_delta = planted(
    "src/mcmc/classes/class_update.cpp", "log_labels(total, term_.size(),",
    "log_labels(total, term_.size() - 3,", "field clustered is calibrated"
  ),
  split_choice = planted(
    "src/mcmc/classes/split_merge.cpp", "return log_density;  // Of the division.",
    "return 0;", "field clustered is calibrated", stress = 30
  ),
  jump_prior = planted(
    "src/mcmc/classes/class_jump.cpp", " + log_logistic_density(logit_rho)", "",
    "field clustered is calibrated", stress = 30
  ),
  ecological_fallacy = planted(
    "src/model/cumulant.cpp", "return *panel(index) * polynomials;",
    "return *panel(index) * polynomials / 2;", "field within.* is calibrated"
  ),
  ar1_determinant = planted(
    "src/model/autoregressive.cpp", "periods_ * (*log_det_)(", "(*log_det_)(",
    "field st_ar1 is calibrated"
  ),
  measurement_count = planted(
    "src/mcmc/exposure/true_exposure_update.cpp", "pollutant_.draws * count",
    "(pollutant_.draws - 1) * count",
    "field uncertain_replicates is calibrated"
  ),
  exposure_prior = planted(
    "R/exposure-uncertain.R", "else pmax(squares,", "else pmax(squares / 4,",
    "field uncertain_prior is calibrated"
  ),
  series_weights = planted(
    "src/mcmc/series/series_weight_update.cpp", ".cwiseQuotient(rates());",
    ".cwiseQuotient(3 * rates());", "field (st_shocks|lone_patterns) is calibrated"
  ),
  error_sources = planted(
    "src/mcmc/exposure/source_update.cpp", "step *= spread / std::sqrt(precision);",
    "step *= 0.6 * spread / std::sqrt(precision);", "field joint_.* is calibrated"
  ),
  area_levels = planted(
    "src/mcmc/exposure/area_levels.cpp", "return -share_[area] * scale_ * pull",
    "return share_[area] * scale_ * pull", "field joint_errors is calibrated"
  ),
  error_shifts = planted(
    "src/mcmc/coefficients/coefficient_update.cpp", "posterior.gradient -= error_slopes_",
    "posterior.gradient += error_slopes_", "field joint_errors is calibrated"
  ),
  calibration_prior = planted(
    "src/mcmc/exposure/calibration_update.cpp", "gradient -= tightness *",
    "gradient -= 0 * tightness *", "field joint_.* is calibrated"
  ),
  error_size = planted(
    "src/mcmc/exposure/size_update.cpp", "exposure.log_size) / 2);",
    "exposure.log_size));", "field joint_.* is calibrated"
  ),
  lasting_determinant = planted(
    "src/fusion/places.cpp", "twice += log_of(variances_.col(j)).sum();",
    "twice += 0.6 * log_of(variances_.col(j)).sum();", "fusion with lasting .* calibrated"
  ),
  lasting_division = planted(
    "src/fusion/lasting.cpp", "(own.rows() + 1)", "(own.rows() - 1)",
    "fusion with lasting .* calibrated"
  ),
  lasting_shift = planted(
    "src/fusion/lasting.cpp", "draw.coefficients.colwise() += drawn.tail(shifts);",
    "draw.coefficients.colwise() += drawn.tail(shifts) / 2;",
    "fusion with lasting .* calibrated"
  ),
  fusion_last_period = planted(
    "src/fusion/filter.cpp", "t < last ? 1 + kappa * kappa : 1", "1 + kappa * kappa",
    "fusion .* is calibrated"
  ),
  fusion_jacobian = planted(
    "src/fusion/covariance.cpp", "(q + 1) * free_.log_sd.sum()", "q * free_.log_sd.sum()",
    "fusion .* is calibrated"
  ),
  binomial_trials = planted(
    "R/input-family.R", "design$trials[rows] %||%", "(2 * design$trials[rows]) %||%",
    "field family_binomial is calibrated"
  ),
  dispersion_prior = planted(
    "R/fit-spec.R", "<- model_dispersion_prior(frame)", "<- prior_inv_gamma(2, 0.6)",
    "field family_(gaussian|negative_binomial) is calibrated"
  ),
  censored_range = planted(
    "R/input-family.R", "(design$upper %||% design$y)[rows]", "y",
    "field family_censored is calibrated"
  ),
  reflection = planted(
    "src/math/slice.h", "left + right - x;", "left + 0.7 * (right - x);",
    "field leroux is calibrated"
  ),
  hyper_variance = planted(
    "src/mcmc/variances/hyper_update.cpp",
    "(variance, quadratic)", "(variance, 1.5 * quadratic)",
    "field iar is calibrated"
  ),
  hyper_shape = planted(
    "src/mcmc/variances/hyper_update.cpp",
    "term_.log_gaussian(hyper.smooth)", "0",
    "field leroux is calibrated"
  ),
  scale_prior = planted(
    "src/mcmc/variances/scale_update.cpp",
    "line.gain(step) +", "line.gain(step) + 2 * log_variance +",
    "field iar is calibrated"
  ),
  nugget_scale = planted(
    "src/mcmc/variances/scale_update.cpp",
    "scaled *= 1 + step;", "scaled *= 1 + (smooth ? step : -step);",
    "field bym is calibrated"
  ),
  step_variance = planted(
    "src/mcmc/edges/weight_update.cpp",
    "term_.log_gaussian(variance)", "0.7 * term_.log_gaussian(variance)",
    "field national_robust is calibrated"
  ),
  joint_block = planted(
    "src/mcmc/effects/block_update.cpp",
    "(evidence_.border(), step);", "(evidence_.border(), step / 2);",
    "field robust is calibrated"
  ),
  true_exposure = planted(
    "src/mcmc/exposure/true_exposure_update.cpp",
    "(precision * step[u] / 2 - gradient)", "0",
    "field uncertain_prior is calibrated"
  ),
  dispersion = planted(
    "src/mcmc/family/dispersion_update.cpp",
    "rows.log_kernel.sum()", "1.5 * rows.log_kernel.sum()",
    "field family_(gaussian|negative_binomial) is calibrated"
  ),
  zero_prior = planted(
    "src/mcmc/family/zero_update.cpp",
    "(prior.gradient(zero)) / 2", "(prior.gradient(zero)) / 8",
    "field zeros_poisson is calibrated"
  ),
  edge_jacobian = planted(
    "src/mcmc/edges/edge_update.cpp", "std::log(other.root_", "-std::log(other.root_",
    "field lcar is calibrated"
  ),
  lcar_determinant = planted(
    "src/model/localised.cpp", "return log_det_[", "return 0.5 * log_det_[",
    "field lone_lcar is calibrated"
  )
)
