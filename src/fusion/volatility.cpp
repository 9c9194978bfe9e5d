#include "fusion/volatility.h"

#include <cmath>
#include <limits>

#include "math/slice.h"

namespace lcar::fusion {
namespace {

double log_likelihood(const double readings, const double squares,
                      const double log_scale) {
  return readings > 0 ? -(readings * log_scale + squares * std::exp(-log_scale)) / 2 : 0;
}

}  // namespace

Volatility::Volatility(const Model& model, Rng& rng)
    : priors_(model.priors),
      log_scale_(0.1 * rng.normals(model.shape.periods)),
      delta2_(priors_.delta2.admit(std::exp(-4 * rng.uniform()))) {}

void Volatility::update(const Evidence& evidence, Rng& rng) {
  update_periods(evidence, rng);
  if (log_scale_.size() == 1) return;
  update_steps(evidence, rng);
  update_delta2(rng);
  stretch(evidence, rng);
}

// The log prior density of period t's value, given the one before.
double Volatility::log_arrival(const int t, const double value) const {
  if (t == 0) return priors_.log_level(value);
  const double step = value - log_scale_[t - 1];
  return -step * step / (2 * delta2_);
}

double Volatility::log_delta2_prior(const double log_delta2) const {
  const double delta2 = std::exp(log_delta2);
  return delta2 < priors_.max_delta2 ? priors_.delta2.log_density(log_delta2, delta2)
                                     : -std::numeric_limits<double>::infinity();
}

// Moves each period alone, which suits a rough walk.
void Volatility::update_periods(const Evidence& evidence, Rng& rng) {
  const int periods = count(log_scale_);
  for (int t = 0; t < periods; ++t) {
    const auto log_density = [&](const double value) {
      log_scale_[t] = value;
      const double onward = t + 1 < periods ? log_arrival(t + 1, log_scale_[t + 1]) : 0;
      return log_arrival(t, value) + onward +
             log_likelihood(evidence.readings[t], evidence.squares[t], value);
    };
    log_scale_[t] = slice_real(log_density, log_scale_[t], 1, rng);
  }
}

// Moves each period with all those after it, which suits a smooth walk. `readings` and
// `squares` are the totals of those periods, the squares divided by their present scales.
void Volatility::update_steps(const Evidence& evidence, Rng& rng) {
  const int periods = count(log_scale_);
  Vector shifts(periods);
  double readings = 0;
  double squares = 0;
  for (int t = periods - 1; t >= 0; --t) {
    readings += evidence.readings[t];
    squares += evidence.squares[t] * std::exp(-log_scale_[t]);
    const auto log_density = [&](const double a) {
      return log_arrival(t, log_scale_[t] + a) + log_likelihood(readings, squares, a);
    };
    shifts[t] = slice_real(log_density, 0, 1, rng);
    squares *= std::exp(-shifts[t]);
  }
  double total = 0;
  for (int t = 0; t < periods; ++t) log_scale_[t] += total += shifts[t];
}

void Volatility::update_delta2(Rng& rng) {
  const int steps = count(log_scale_) - 1;
  const double squares = (log_scale_.tail(steps) - log_scale_.head(steps)).squaredNorm();
  const auto log_density = [&](const double value) {
    return log_delta2_prior(value) + log_likelihood(steps, squares, value);
  };
  delta2_ = std::exp(slice_real(log_density, std::log(delta2_), 2, rng));
}

// The non-centred half of the interweaving: delta2 moves while the walk's mean and its
// steps in units of delta stay fixed.
void Volatility::stretch(const Evidence& evidence, Rng& rng) {
  const double mean = log_scale_.mean();
  const Vector standard = (log_scale_.array() - mean) / std::sqrt(delta2_);
  const auto place = [&](const double log_delta2) {
    log_scale_ = mean + std::exp(log_delta2 / 2) * standard.array();
  };
  const auto log_density = [&](const double value) {
    place(value);
    double total = log_delta2_prior(value) + priors_.log_level(level());
    for (int t = 0; t < count(log_scale_); ++t) {
      total += log_likelihood(evidence.readings[t], evidence.squares[t], log_scale_[t]);
    }
    return total;
  };
  const double log_delta2 = slice_real(log_density, std::log(delta2_), 2, rng);
  place(log_delta2);
  delta2_ = std::exp(log_delta2);
}

}  // namespace lcar::fusion
