#include "fusion/covariance.h"

#include <cmath>

#include "math/slice.h"

namespace lcar::fusion {
namespace {

// The standard deviation of a pollutant's readings, or 1 if they do not vary.
double spread(const Model& model, const int pollutant) {
  double size = 0;
  double sum = 0;
  double squares = 0;
  for (const Group& group : model.groups) {
    if (model.patterns[group.pattern][pollutant]) size += count(group.rows);
    sum += group.y.col(pollutant).sum();
    squares += group.y.col(pollutant).squaredNorm();
  }
  const double variance = (squares - sum * sum / size) / size;
  return variance > 1e-12 * squares / size ? std::sqrt(variance) : 1;
}

}  // namespace

Covariance::Covariance(const Model& model, Rng& rng)
    : model_(model),
      log_sd_(model.shape.pollutants),
      partial_(Matrix::Zero(log_sd_.size(), log_sd_.size())) {
  for (int i = 0; i < log_sd_.size(); ++i) {
    log_sd_[i] = std::log(spread(model, i)) - rng.uniform();
    for (int j = 0; j < i; ++j) partial_(i, j) = rng.uniform() - 0.5;
  }
}

Matrix Covariance::matrix() const {
  Matrix lower = Matrix::Zero(log_sd_.size(), log_sd_.size());
  for (int i = 0; i < log_sd_.size(); ++i) {
    double rest = std::exp(log_sd_[i]);
    for (int j = 0; j < i; ++j) {
      lower(i, j) = rest * partial_(i, j);
      rest *= std::sqrt(1 - partial_(i, j) * partial_(i, j));
    }
    lower(i, i) = rest;
  }
  return lower.lazyProduct(lower.transpose());
}

// The inverse-Wishart density, times the Jacobian of the coordinates.
double Covariance::log_prior(const Matrix& covariance) const {
  const int q = model_.shape.pollutants;
  const Priors& priors = model_.priors;
  const Precision whole(covariance, Pattern(q, true));
  double twice =
      (priors.df + q + 1) * whole.log_det - priors.scale * whole.matrix.trace();
  for (int i = 0; i < q; ++i) {
    for (int j = 0; j < i; ++j) {
      twice += (q - j - 2) * std::log1p(-partial_(i, j) * partial_(i, j));
    }
  }
  return twice / 2 + (q + 1) * log_sd_.sum();
}

double Covariance::log_posterior(const std::vector<Scatter>& scatter) const {
  const Matrix covariance = matrix();
  double twice = 0;
  for (int k = 0; k < count(scatter); ++k) {
    const Precision precision(covariance, model_.patterns[k]);
    twice += scatter[k].rows * precision.log_det -
             precision.matrix.cwiseProduct(scatter[k].sum).sum();
  }
  return log_prior(covariance) + twice / 2;
}

void Covariance::update(const std::vector<Scatter>& scatter, Rng& rng) {
  for (int i = 0; i < log_sd_.size(); ++i) {
    const auto at_log_sd = [&](const double value) {
      log_sd_[i] = value;
      return log_posterior(scatter);
    };
    log_sd_[i] = slice_real(at_log_sd, log_sd_[i], 0.3, rng);
    for (int j = 0; j < i; ++j) {
      const auto at_share = [&](const double share) {
        partial_(i, j) = 2 * share - 1;
        return log_posterior(scatter);
      };
      partial_(i, j) = 2 * slice_unit(at_share, (partial_(i, j) + 1) / 2, rng) - 1;
    }
  }
}

double Covariance::trade_scale(const double level, Rng& rng) {
  const int q = model_.shape.pollutants;
  const Priors& priors = model_.priors;
  const double trace =
      priors.scale * Precision(matrix(), Pattern(q, true)).matrix.trace();
  const auto log_density = [&](const double a) {
    return priors.log_level(level - a) - (q * priors.df * a + trace * std::exp(-a)) / 2;
  };
  const double a = slice_real(log_density, 0, 2, rng);
  log_sd_.array() += a / 2;
  return a;
}

}  // namespace lcar::fusion
