#include "diagnostics/importance.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "math/log_sum.h"

namespace lcar {
namespace {

// The effective sample size over the number of draws, for a column a chain. Pairs of
// autocorrelations are summed while they are positive, and made to fall (Geyer 1992).
double relative_efficiency(Matrix chains) {
  const Index length = chains.rows();
  const auto total = static_cast<double>(chains.size());
  const Vector means = chains.colwise().mean();
  chains.rowwise() -= means.transpose();
  const double within = chains.squaredNorm() / (total - chains.cols());
  const double between = (means.array() - means.mean()).square().sum() /
                         std::max<Index>(chains.cols() - 1, 1);
  const double variance = chains.squaredNorm() / total + between;
  const auto correlation = [&](const Index lag) {
    if (lag == 0) return 1.0;
    double sum = 0;
    for (Index c = 0; c < chains.cols(); ++c) {
      sum += chains.col(c).head(length - lag).dot(chains.col(c).tail(length - lag));
    }
    return 1 - (within - sum / total) / variance;
  };
  double time = -1;
  double least = std::numeric_limits<double>::infinity();
  for (Index lag = 0; lag + 1 < length; lag += 2) {
    const double even = correlation(lag);
    const double pair = even + correlation(lag + 1);
    if (!(pair > 0) || lag + 5 >= length) {
      time += std::max(even, 0.0);
      break;
    }
    least = std::min(least, pair);
    time += 2 * least;
  }
  return variance > 0 ? 1 / std::max(time, 1 / std::log10(total)) : 1;
}

struct Pareto {
  double quantile(const double share) const {
    return scale * std::expm1(-shape * std::log1p(-share)) / shape;
  }

  double shape = 0;
  double scale = 0;
};

// The generalised Pareto fit of Zhang & Stephens (2009) to some increasing values: the
// posterior mean, on a grid, of the shape over the scale. The shape is then drawn towards
// a half, as ten more values would draw it.
Pareto fit_pareto(const Eigen::ArrayXd& values) {
  const auto size = static_cast<double>(values.size());
  const int points = 30 + static_cast<int>(std::sqrt(size));
  const double quartile = values[std::lround(size / 4) - 1];
  const auto shape_at = [&](const double rate) {
    return log_of(1 + rate * values).mean();
  };
  Vector rates(points);
  Vector log_profile(points);
  for (int j = 0; j < points; ++j) {
    rates[j] =
        (std::sqrt(points / (j + 0.5)) - 1) / (3 * quartile) - 1 / values.maxCoeff();
    const double shape = shape_at(rates[j]);
    log_profile[j] = size * (std::log(rates[j] / shape) - shape - 1);
  }
  const double rate =
      rates.dot(exp_of(log_profile.array() - log_sum_exp(log_profile)).matrix());
  const double shape = shape_at(rate);
  return {(size * shape + 5) / (size + 10), shape / rate};
}

// Replaces the largest weights, which are at most 1, by the quantiles of their fit, and
// returns its shape.
double smooth_tail(const double efficiency, Eigen::ArrayXd& weight) {
  constexpr double kNoFit = std::numeric_limits<double>::infinity();
  const int draws = count(weight);
  const int size = static_cast<int>(
      std::ceil(std::min(0.2 * draws, 3 * std::sqrt(draws / efficiency))));
  if (size < 5) return kNoFit;
  Indices order(draws);
  std::iota(order.begin(), order.end(), 0);
  const auto is_lighter = [&](const int a, const int b) { return weight[a] < weight[b]; };
  const auto tail = order.end() - size;
  std::nth_element(order.begin(), tail - 1, order.end(), is_lighter);
  std::sort(tail, order.end(), is_lighter);
  const double cut = weight[*(tail - 1)];
  Eigen::ArrayXd excess(size);
  for (int k = 0; k < size; ++k) excess[k] = weight[tail[k]] - cut;
  const Pareto fit = fit_pareto(excess);
  if (!std::isfinite(fit.shape + fit.scale)) return kNoFit;
  for (int k = 0; k < size; ++k) {
    weight[tail[k]] = std::min(cut + fit.quantile((k + 0.5) / size), 1.0);
  }
  return fit.shape;
}

}  // namespace

LeftOut leave_out(const Vector& log_lik, const int chains, const bool smooths) {
  const double top = log_lik.maxCoeff();
  const Eigen::ArrayXd likelihood = exp_of(log_lik.array() - top);
  LeftOut result;
  result.in_sample = top + std::log(likelihood.mean());
  if (chains > 0) {
    result.efficiency = relative_efficiency(
        Eigen::Map<const Matrix>(likelihood.data(), likelihood.size() / chains, chains));
  }
  Eigen::ArrayXd weight = exp_of(log_lik.minCoeff() - log_lik.array());
  if (smooths) result.pareto_k = smooth_tail(result.efficiency, weight);
  weight /= weight.sum();
  const Eigen::ArrayXd terms = log_of(weight) + log_lik.array();
  result.log_density = log_sum_exp(terms.matrix());
  const double variance = (exp_of(terms - result.log_density) - weight).square().sum();
  result.error = std::sqrt(std::log1p(variance / result.efficiency));
  result.effective_draws = result.efficiency / weight.square().sum();
  return result;
}

}  // namespace lcar
