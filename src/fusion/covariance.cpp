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

Vector spreads(const Model& model) {
  Vector result(model.shape.pollutants);
  for (int j = 0; j < count(result); ++j) result[j] = spread(model, j);
  return result;
}

}  // namespace

Covariance::Covariance(const Model& model, Rng& rng)
    : model_(model), free_(spreads(model), rng) {}

// The inverse-Wishart density, times the Jacobian of the coordinates.
double Covariance::log_prior(const Matrix& covariance) const {
  const int q = model_.shape.pollutants;
  const Priors& priors = model_.priors;
  const Precision whole(covariance, Pattern(q, true));
  const double twice =
      (priors.df + q + 1) * whole.log_det - priors.scale * whole.matrix.trace();
  return twice / 2 + free_.log_jacobian() + (q + 1) * free_.log_sd.sum();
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
  free_.update([&] { return log_posterior(scatter); }, 0.3, rng);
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
  free_.log_sd.array() += a / 2;
  return a;
}

}  // namespace lcar::fusion
