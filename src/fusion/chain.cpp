#include "fusion/chain.h"

#include <algorithm>
#include <cmath>

#include "math/slice.h"

namespace lcar::fusion {
namespace {

// r'r for the residuals r of each group.
std::vector<Matrix> residual_products(const Model& model, const Parameters& draw) {
  std::vector<Matrix> result;
  result.reserve(model.groups.size());
  for (const Group& group : model.groups) {
    const Matrix residuals =
        model.residuals(group, draw.coefficients, draw.lasting.effects);
    result.emplace_back(residuals.transpose().lazyProduct(residuals));
  }
  return result;
}

Evidence by_period(const Model& model, const std::vector<Matrix>& products,
                   const std::vector<Precision>& precisions) {
  Evidence result{Vector::Zero(model.shape.periods), Vector::Zero(model.shape.periods)};
  for (int g = 0; g < count(products); ++g) {
    const Group& group = model.groups[g];
    const Pattern& pattern = model.patterns[group.pattern];
    result.readings[group.period] +=
        count(group.rows) * std::count(pattern.begin(), pattern.end(), true);
    result.squares[group.period] +=
        precisions[group.pattern].matrix.cwiseProduct(products[g]).sum();
  }
  return result;
}

std::vector<Scatter> by_pattern(const Model& model, const std::vector<Matrix>& products,
                                const Vector& scale) {
  const int q = model.shape.pollutants;
  std::vector<Scatter> result(model.patterns.size(), {0, Matrix::Zero(q, q)});
  for (int g = 0; g < count(products); ++g) {
    const Group& group = model.groups[g];
    result[group.pattern].rows += count(group.rows);
    result[group.pattern].sum += products[g] / scale[group.period];
  }
  return result;
}

}  // namespace

Chain::Chain(const Model& model, const std::uint64_t seed, const int index)
    : model_(model),
      rng_(seed, index),
      filter_(model),
      covariance_(model, rng_),
      volatility_(model, rng_) {
  parameters_.tau2 = model.shape.dynamic()
                         ? model.priors.tau2.admit(std::exp(-6 * rng_.uniform()))
                         : model.fixed_tau2;
  parameters_.kappa = rng_.uniform();
  volatility_.shift(-covariance_.trade_scale(volatility_.level(), rng_));
  publish_variances();
  if (model.shape.lasting()) {
    lasting_ = std::make_unique<LastingUpdate>(model, parameters_, rng_);
  }
}

void Chain::iterate() {
  const auto precisions = pattern_precisions(model_, parameters_.covariance);
  filter_.observe(precisions, parameters_.scale, parameters_.lasting.effects);
  if (model_.shape.dynamic()) update_dynamics();
  filter_.log_marginal(parameters_.tau2, parameters_.kappa);
  parameters_.coefficients = filter_.draw(rng_);
  if (lasting_) lasting_->run(precisions, parameters_, rng_);
  update_variances(precisions);
}

// tau2 and kappa, with the coefficients integrated out. Each density costs a pass of the
// filter, so tau2's slice starts from a wide window and does not step out.
void Chain::update_dynamics() {
  constexpr double kWindow = 4;
  double& tau2 = parameters_.tau2;
  double& kappa = parameters_.kappa;
  const auto at_log_tau2 = [&](const double value) {
    return model_.priors.tau2.log_density(value, std::exp(value)) +
           filter_.log_marginal(std::exp(value), kappa);
  };
  const double start = std::log(tau2);
  const double level = at_log_tau2(start) - rng_.exponential();
  const double lower = start - kWindow * rng_.uniform();
  tau2 = std::exp(shrink_slice(at_log_tau2, start, level, lower, lower + kWindow, rng_));
  const auto at_kappa = [&](const double value) {
    return filter_.log_marginal(tau2, value);
  };
  kappa = slice_unit(at_kappa, kappa, rng_);
}

void Chain::update_variances(const std::vector<Precision>& precisions) {
  const auto products = residual_products(model_, parameters_);
  volatility_.update(by_period(model_, products, precisions), rng_);
  covariance_.update(by_pattern(model_, products, volatility_.scale()), rng_);
  volatility_.shift(-covariance_.trade_scale(volatility_.level(), rng_));
  publish_variances();
}

void Chain::publish_variances() {
  parameters_.covariance = covariance_.matrix();
  parameters_.scale = volatility_.scale();
  parameters_.delta2 = volatility_.delta2();
}

}  // namespace lcar::fusion
