# The errors that validation/planted-errors.R plants. Each replaces the `correct` text of
# a file by a `switched` text, and names the calibration tests that should then fail. In
# that text EITHER(right, wrong) is `wrong` while this error is on, and otherwise `right`.

# `stress` is the LCAR_STRESS of the clustered field's cases.
planted <- function(file, correct, switched, tests, stress = 4) {
  list(
    file = file, correct = correct, switched = switched, tests = tests, stress = stress
  )
}

errors <- list(
  exposure_prior = planted(
    "R/exposure-uncertain.R", "else pmax(squares,", "else pmax(squares / EITHER(1, 4),",
    "field uncertain_prior is calibrated"
  ),
  cell_numbers = planted(
    "R/field-domain.R", "cell = (period - 1L) *",
    "cell = EITHER(period - 1L, period > 2L) *", "field st_bym is calibrated"
  ),
  curvature_basis = planted(
    "R/field-trend.R", "pmax(t - knot, 0)", "EITHER(1, 2) * pmax(t - knot, 0)",
    "field sum_interaction_4 is calibrated"
  ),
  factor_level = planted(
    "R/fit-spec.R", "/ length(weight)", "/ EITHER(length(weight), sum(weight^2))",
    "field sum_by_factor is calibrated"
  ),
  dispersion_prior = planted(
    "R/fit-spec.R", "<- model_dispersion_prior(frame)",
    "<- EITHER(model_dispersion_prior(frame), prior_inv_gamma(2, 0.6))",
    "field family_(gaussian|negative_binomial) is calibrated"
  ),
  binomial_trials = planted(
    "R/input-family.R", "design$trials[rows] %||%",
    "EITHER(design$trials[rows], 2 * design$trials[rows]) %||%",
    "field family_binomial is calibrated"
  ),
  censored_range = planted(
    "R/input-family.R", "(design$upper %||% design$y)[rows]",
    "EITHER((design$upper %||% design$y)[rows], y)",
    "field family_censored is calibrated"
  ),
  fusion_jacobian = planted(
    "src/fusion/covariance.cpp", "(q + 1) * free_.log_sd.sum()",
    "(q + EITHER(1, 0)) * free_.log_sd.sum()", "fusion .* is calibrated"
  ),
  fusion_last_period = planted(
    "src/fusion/filter.cpp", "t < last ? 1 + kappa * kappa : 1",
    "EITHER(t < last, true) ? 1 + kappa * kappa : 1", "fusion .* is calibrated"
  ),
  lasting_division = planted(
    "src/fusion/lasting.cpp", "(own.rows() + 1)", "(own.rows() + EITHER(1, -1))",
    "fusion with lasting .* calibrated"
  ),
  lasting_shift = planted(
    "src/fusion/lasting.cpp", "draw.coefficients.colwise() += drawn.tail(shifts);",
    "draw.coefficients.colwise() += drawn.tail(shifts) / EITHER(1, 2);",
    "fusion with lasting .* calibrated"
  ),
  lasting_determinant = planted(
    "src/fusion/places.cpp", "twice += log_of(variances_.col(j)).sum();",
    "twice += EITHER(1, 0.6) * log_of(variances_.col(j)).sum();",
    "fusion with lasting .* calibrated"
  ),
  edge_weights = planted(
    "src/graph/graph.cpp", "weight[e] * square(e)", "EITHER(weight[e], 1) * square(e)",
    "field weighted_leroux is calibrated"
  ),
  leroux_determinant = planted(
    "src/graph/laplacian.cpp", "components_ * std::log(1 - rho)",
    "EITHER(components_, 1) * std::log(1 - rho)", "field leroux is calibrated"
  ),
  spectral_determinant = planted(
    "src/math/banded_series.cpp", "+ log_of(all).sum()",
    "+ EITHER(1, 0.97) * log_of(all).sum()", "field lone_spectral is calibrated"
  ),
  gammas = planted(
    "src/math/random.cpp", "at(own) + 2.0 / 3", "at(own) + EITHER(2.0 / 3, 6.0)",
    "field steps is calibrated"
  ),
  series_shocks = planted(
    "src/math/shocked_series.cpp", "own.cwiseProduct(yield_",
    "EITHER(1, 0.5) * own.cwiseProduct(yield_", "field st_shocks is calibrated"
  ),
  reflection = planted(
    "src/math/slice.h", "left + right - x;",
    "EITHER(left + right - x, left + 0.7 * (right - x));", "field leroux is calibrated"
  ),
  jump_prior = planted(
    "src/mcmc/classes/class_jump.cpp", " + log_logistic_density(logit_rho)",
    " + EITHER(1, 0) * log_logistic_density(logit_rho)", "field clustered is calibrated",
    stress = 30
  ),
  class_delta = planted(
    "src/mcmc/classes/class_update.cpp", "log_labels(total, term_.size(),",
    "log_labels(total, term_.size() - EITHER(0, 3),", "field clustered is calibrated"
  ),
  mixture_spread = planted(
    "src/mcmc/classes/mixture_update.cpp", "(prior_.groups - 1) * std::log(spread)",
    "EITHER(prior_.groups - 1, -prior_.groups) * std::log(spread)",
    "field clustered is calibrated"
  ),
  split_choice = planted(
    "src/mcmc/classes/split_merge.cpp", "return log_density;  // Of the division.",
    "return EITHER(log_density, 0);", "field lone_split is calibrated"
  ),
  term_level = planted(
    "src/mcmc/coefficients/coefficient_update.cpp", ".setOnes();",
    ".setConstant(EITHER(1, 0.5));",
    "field (st_bym_separable|sum_interaction_1) is calibrated"
  ),
  error_shifts = planted(
    "src/mcmc/coefficients/coefficient_update.cpp", "posterior.gradient -= error_slopes_",
    "posterior.gradient -= EITHER(1, -1) * error_slopes_",
    "field joint_errors is calibrated"
  ),
  steps_slope = planted(
    "src/mcmc/coefficients/steps_coefficient_update.cpp", "step.dot(prior.gradient -",
    "step.dot(EITHER(1, -1) * prior.gradient -", "field steps is calibrated"
  ),
  steps_rows = planted(
    "src/mcmc/coefficients/steps_coefficient_update.cpp",
    "residual_ * step",
    "residual_ * Vector(EITHER(1, -1) * step)", "field steps is calibrated"
  ),
  edge_jacobian = planted(
    "src/mcmc/edges/edge_update.cpp", "std::log(other.root_",
    "EITHER(1, -1) * std::log(other.root_", "field lcar is calibrated"
  ),
  step_variance = planted(
    "src/mcmc/edges/weight_update.cpp", "term_.log_gaussian(variance)",
    "EITHER(1, 0.7) * term_.log_gaussian(variance)", "field steps is calibrated"
  ),
  outlier_proposal = planted(
    "src/mcmc/edges/outlier_jumps.cpp", "total + nugget_sd * rng.normal()",
    "total + EITHER(1, 0.2) * nugget_sd * rng.normal()",
    "field lone_outliers is calibrated"
  ),
  outlier_edges = planted(
    "src/mcmc/edges/outlier_jumps.cpp", "* std::log(rate);",
    "* EITHER(1, 0.7) * std::log(rate);", "field lone_outliers is calibrated"
  ),
  noise_jacobian = planted(
    "src/mcmc/variances/noise_trade_update.cpp", "log_of(next.sd / now.sd).sum()",
    "EITHER(1, 0.7) * log_of(next.sd / now.sd).sum()", "field lone_noise is calibrated"
  ),
  gap_noise = planted(
    "src/mcmc/effects/gap_update.cpp", "rng.normals(pull.size())",
    "EITHER(1, 0.8) * rng.normals(pull.size())", "field lone_gaps is calibrated"
  ),
  block_noise = planted(
    "src/mcmc/effects/block_evidence.cpp", "precision_.cwiseSqrt()",
    "EITHER(1, 3) * precision_.cwiseSqrt()", "field robust is calibrated"
  ),
  dissimilarity = planted(
    "src/mcmc/effects/block_update.cpp", "log_det_ = prior_->log_det();",
    "log_det_ = prior_->log_det() / EITHER(1, 2);",
    "field dissimilarity_.* is calibrated"
  ),
  block_nugget = planted(
    "src/mcmc/effects/block_update.cpp", "log_of(result.kept).sum()",
    "EITHER(1, 0) * log_of(result.kept).sum()", "field lone_block is calibrated"
  ),
  block_walk = planted(
    "src/mcmc/effects/block_update.cpp", "(before - variance.log) / 2",
    "(before - variance.log) * EITHER(0.5, 2)", "field lone_block is calibrated"
  ),
  block_trade_off = planted(
    "src/mcmc/effects/block_update.cpp", "+= hyper.nugget.log - proposed.nugget.log;",
    "+= EITHER(1, 4) * (hyper.nugget.log - proposed.nugget.log);",
    "field lone_block is calibrated"
  ),
  block_dispersion = planted(
    "src/mcmc/effects/block_update.cpp", "(evidence_.extras().dispersion);",
    "(evidence_.extras().dispersion.array().pow(EITHER(1, 0.5)).matrix());",
    "field steps_.* is calibrated"
  ),
  joint_block = planted(
    "src/mcmc/effects/block_update.cpp", "(evidence_.border(), step);",
    "(evidence_.border(), step / EITHER(1, 2));", "field robust is calibrated"
  ),
  interaction_pair = planted(
    "src/mcmc/effects/interaction_update.cpp", "+ 2.0 * links",
    "+ EITHER(2.0, -4.0 / 3) * links", "field sum_interaction_[34] is calibrated"
  ),
  interaction_walk = planted(
    "src/mcmc/effects/interaction_update.cpp", "step[t] += link * pivot_[t]",
    "step[t] += EITHER(link, 0) * pivot_[t]", "field sum_interaction_[24] is calibrated"
  ),
  nested_determinant = planted(
    "src/mcmc/effects/nested_terms_update.cpp", "- at.log_det)",
    "- EITHER(1, 0.5) * at.log_det)", "field sum_nested is calibrated"
  ),
  component_level = planted(
    "src/mcmc/effects/site_update.cpp", "-precision * change * (sum + change / 2)",
    "EITHER(-1, 0) * precision * change * (sum + change / 2)", "field iar is calibrated"
  ),
  nugget_split = planted(
    "src/mcmc/effects/site_update.cpp", "over.reach * (at(nugget)",
    "EITHER(over.reach, 1.0) * (at(nugget)", "field (national_bym2|st_bym) is calibrated"
  ),
  overshoot = planted(
    "src/mcmc/effects/site_update.cpp", "stride.spread * at(noise)",
    "EITHER(1.0, 1.4) * stride.spread * at(noise)", "field iid is calibrated"
  ),
  row_weight = planted(
    "src/mcmc/effects/site_update.cpp", "sorted_.weight_of(i) * step_",
    "EITHER(sorted_.weight_of(i), 1) * step_", "field sum_slopes is calibrated"
  ),
  area_levels = planted(
    "src/mcmc/exposure/area_levels.cpp", "return -share_[area] * scale_ * pull",
    "return EITHER(-1, 1) * share_[area] * scale_ * pull",
    "field joint_errors is calibrated"
  ),
  calibration_prior = planted(
    "src/mcmc/exposure/calibration_update.cpp", "gradient -= tightness *",
    "gradient -= EITHER(1, 0) * tightness *", "field joint_.* is calibrated"
  ),
  shared_prior = planted(
    "src/mcmc/exposure/shared_source_update.cpp", "tightness * part(",
    "EITHER(1, 0.3) * tightness * part(", "field lone_shared is calibrated"
  ),
  error_size = planted(
    "src/mcmc/exposure/size_update.cpp", "exposure.log_size) / 2);",
    "exposure.log_size) / EITHER(2, 1));", "field joint_.* is calibrated"
  ),
  error_sources = planted(
    "src/mcmc/exposure/source_update.cpp", "step *= spread / std::sqrt(precision);",
    "step *= EITHER(1, 0.6) * spread / std::sqrt(precision);",
    "field joint_.* is calibrated"
  ),
  measurement_count = planted(
    "src/mcmc/exposure/true_exposure_update.cpp", "pollutant_.draws * count",
    "(pollutant_.draws - EITHER(0, 1)) * count",
    "field uncertain_replicates is calibrated"
  ),
  true_exposure = planted(
    "src/mcmc/exposure/true_exposure_update.cpp", "(precision * step[u] / 2 - gradient)",
    "EITHER(1, 0) * (precision * step[u] / 2 - gradient)",
    "field uncertain_prior is calibrated"
  ),
  error_spread = planted(
    "src/mcmc/exposure/uncertain_coefficient_update.cpp", "(before / after).sqrt()",
    "EITHER((before / after).sqrt().eval(), (after / before).eval())",
    "field uncertain_prior is calibrated"
  ),
  within_prior = planted(
    "src/mcmc/exposure/within_coefficient_update.cpp", "effects.smooth + shift / 2",
    "EITHER(1, -1) * effects.smooth + EITHER(0.5, 0) * shift",
    "field within_bym is calibrated"
  ),
  dispersion = planted(
    "src/mcmc/family/dispersion_update.cpp", "rows.log_kernel.sum()",
    "EITHER(1, 1.5) * rows.log_kernel.sum()",
    "field family_(gaussian|negative_binomial) is calibrated"
  ),
  zero_prior = planted(
    "src/mcmc/family/zero_update.cpp", "(prior.gradient(zero)) / 2",
    "(prior.gradient(zero)) / EITHER(2, 8)", "field zeros_poisson is calibrated"
  ),
  pattern_way = planted(
    "src/mcmc/series/pattern_update.cpp", "scale * (shares * (rho",
    "EITHER(1, 0.6) * scale * (shares * (rho", "field lone_patterns is calibrated"
  ),
  pattern_shocks = planted(
    "src/mcmc/series/pattern_update.cpp", "evidence.gradient += shocked_.",
    "evidence.gradient += (EITHER(1, 0.75) * shocked_).",
    "field lone_patterns is calibrated"
  ),
  series_noise = planted(
    "src/mcmc/series/series_update.cpp", "* mean + noise",
    "* mean + EITHER(1, 0.8) * noise", "field st_robust is calibrated"
  ),
  series_jacobian = planted(
    "src/mcmc/series/series_walk.cpp", "log_of(in_turn(roots)).sum()",
    "EITHER(1, 0.9) * log_of(in_turn(roots)).sum()", "field lone_series is calibrated"
  ),
  shocks_jacobian = planted(
    "src/mcmc/series/series_walk.cpp", "/= position.shock_spread.array()",
    "/= position.shock_spread.array().pow(EITHER(1, 0.9))",
    "field lone_series is calibrated"
  ),
  series_weights = planted(
    "src/mcmc/series/series_weight_update.cpp", ".cwiseQuotient(rates());",
    ".cwiseQuotient(EITHER(1, 3) * rates());",
    "field (st_shocks|lone_patterns) is calibrated"
  ),
  walk_jacobian = planted(
    "src/mcmc/shared/hyper_walk.cpp", "sum += log_logistic_density",
    "sum += EITHER(1, 0.4) * log_logistic_density", "field lone_spectral is calibrated"
  ),
  coefficient_prior = planted(
    "src/mcmc/shared/joint_term.cpp", "+= model_.prior.gradient(state.beta);",
    "+= EITHER(1, 0) * model_.prior.gradient(state.beta);", "field none is calibrated"
  ),
  basis_prior = planted(
    "src/mcmc/shared/joint_term.cpp", "* effects / hyper.smooth.value;",
    "* effects / (EITHER(1, 2) * hyper.smooth.value);",
    "field (orthogonal|sum_smooth|sum_groups) is calibrated"
  ),
  joint_variance = planted(
    "src/mcmc/shared/joint_term.cpp", "term_.log_gaussian(variance) +",
    "term_.log_gaussian(variance) + EITHER(0, log_variance) +",
    "field sum_(smooth|groups) is calibrated"
  ),
  collapsed_misfit = planted(
    "src/mcmc/variances/collapsed_update.cpp", "gap * gap / variance",
    "EITHER(1.0, 0.0) * gap * gap / variance",
    "field collapsed_negative_binomial is calibrated"
  ),
  covariance = planted(
    "src/mcmc/variances/covariance_update.cpp", "prior_.a + copies - 1 + field.size()",
    "prior_.a + copies + EITHER(-1, 2) + field.size()",
    "field correlated_leroux is calibrated"
  ),
  covariance_scale = planted(
    "src/mcmc/variances/covariance_update.cpp", "(power - 1) * x",
    "(power + EITHER(-1, 1)) * x", "field correlated_leroux is calibrated"
  ),
  hyper_variance = planted(
    "src/mcmc/variances/hyper_update.cpp", "(variance, quadratic)",
    "(variance, EITHER(1, 1.5) * quadratic)", "field iar is calibrated"
  ),
  hyper_shape = planted(
    "src/mcmc/variances/hyper_update.cpp", "term_.log_gaussian(hyper.smooth)",
    "EITHER(1, 0) * term_.log_gaussian(hyper.smooth)", "field leroux is calibrated"
  ),
  collapsed_ratio = planted(
    "src/mcmc/variances/noisy_field.cpp", "std::log(place * (1 - place))",
    "std::log(place * EITHER(1 - place, place))", "field bym2 is calibrated"
  ),
  collapsed_field = planted(
    "src/mcmc/variances/noisy_field.cpp", "fit.log_det / 2",
    "EITHER(1, 0.7) * fit.log_det / 2", "field collapsed_gaussian is calibrated"
  ),
  nugget = planted(
    "src/mcmc/variances/nugget_update.cpp", "(after / before).sqrt()",
    "EITHER((after / before).sqrt().eval(), (after / before).eval())",
    "field lone_nugget is calibrated"
  ),
  ratio_nugget = planted(
    "src/mcmc/variances/ratio_curve.cpp", "value(kSlope) * gap;",
    "EITHER(1.0, 2.0) * value(kSlope) * gap;", "field (national_bym2|bym) is calibrated"
  ),
  ratio_angle = planted(
    "src/mcmc/variances/ratio_curve.h", "-std::log(std::abs(",
    "EITHER(-1, 0) * std::log(std::abs(", "field lone_ratio is calibrated"
  ),
  scale_prior = planted(
    "src/mcmc/variances/scale_update.cpp", "line.gain(step) +",
    "line.gain(step) + EITHER(0, 2 * log_variance) +", "field iar is calibrated"
  ),
  nugget_scale = planted(
    "src/mcmc/variances/scale_update.cpp", "scaled *= 1 + step;",
    "scaled *= 1 + EITHER(step, smooth ? step : -step);", "field bym is calibrated"
  ),
  spectral_stand_in = planted(
    "src/mcmc/variances/spectral_update.cpp", "-step.dot(uneven",
    "EITHER(-1, 1) * step.dot(uneven", "field lone_spectral is calibrated"
  ),
  spectral_noise = planted(
    "src/mcmc/variances/spectral_update.cpp", "spread * rng.normals",
    "EITHER(1, 0.8) * spread * rng.normals", "field lone_spectral is calibrated"
  ),
  second_lag = planted(
    "src/model/autoregressive.cpp", "int k = std::max(kOrder - t, 0);",
    "int k = EITHER(std::max(kOrder - t, 0), 0);", "field shape_ar2 is calibrated"
  ),
  stationary_start = planted(
    "src/model/autoregressive.cpp", "areas_ * in_time(shape).log_det()",
    "EITHER(areas_, 1) * in_time(shape).log_det()", "field stationary_ar1 is calibrated"
  ),
  ar1_determinant = planted(
    "src/model/autoregressive.cpp", "periods_ * (*log_det_)(",
    "EITHER(periods_, 1) * (*log_det_)(", "field st_ar1 is calibrated"
  ),
  ecological_fallacy = planted(
    "src/model/cumulant.cpp", "return *panel(index) * polynomials;",
    "return *panel(index) * polynomials / EITHER(1, 2);", "field within.* is calibrated"
  ),
  surface_range = planted(
    "src/model/dense_choice.cpp", "= DenseCholesky(", "= EITHER(1, 0.9) * DenseCholesky(",
    "field surface is calibrated"
  ),
  one_metric = planted(
    "src/model/dissimilarity.cpp", "return cholesky.log_det();",
    "return cholesky.log_det() / EITHER(1, 2);", "field one_metric_.* is calibrated"
  ),
  interaction_rank = planted(
    "src/model/interaction.cpp", "(areas() - (in_space_ ? 1 : 0))",
    "(areas() - (in_space_ ? 1 : 0) - EITHER(0, 1))",
    "field sum_interaction_[234] is calibrated"
  ),
  global_node = planted(
    "src/model/intrinsic.cpp", "extend(spec.graph, removed)",
    "extend(spec.graph, EITHER(removed, std::vector<bool>(removed.size(), true)))",
    "field (st_)?adaptive is calibrated"
  ),
  zeros = planted(
    "src/model/likelihood.cpp", "node_rows_.dot(", "EITHER(1, 1.5) * node_rows_.dot(",
    "field zeros_poisson is calibrated"
  ),
  lcar_determinant = planted(
    "src/model/localised.cpp", "return log_det_[", "return EITHER(1, 0.5) * log_det_[",
    "field lone_lcar is calibrated"
  ),
  shape_prior = planted(
    "src/model/shape_prior.h", "(a - 1) * std::log(s)",
    "(a - EITHER(1, 3)) * std::log(s)", "field shape_ar1 is calibrated"
  ),
  step_exponent = planted(
    "src/model/steps.cpp", "(df + 1) / 2", "(df + EITHER(1, 4)) / 2",
    "field steps is calibrated"
  ),
  variance_jacobian = planted(
    "src/model/term.cpp", "prior.log_density(variance.log, variance.value)",
    "prior.log_density(variance.log, variance.value) - EITHER(0, variance.log)",
    "field iid is calibrated"
  ),
  share_jacobian = planted(
    "src/model/term.cpp", "+ nugget.log - 2 * total.log",
    "+ EITHER(nugget.log, 0) - EITHER(2, 1) * total.log", "field bym2 is calibrated"
  )
)
