#include "mcmc/variances/noisy_field.h"

#include <limits>

#include "math/pack_math.h"

namespace lcar {
namespace {

constexpr int kFactors = 8;  // Precisions that share one logarithm.
// Within this log ratio of the variances, their product cannot underflow.
constexpr double kMostLogRatio = 80;

double log_ratio_of(const Hyper& hyper) { return hyper.nugget.log - hyper.smooth.log; }

}  // namespace

NoisyField::NoisyField(const Model& model, const Term& term)
    : model_(model),
      term_(term),
      spectrum_(term.spectrum()),
      precisions_(Vector::Ones(Index{kFactors} * (term.size() / kFactors + 1))) {}

double NoisyField::variance(const Hyper& hyper) const {
  const double blend = term_.structure().blend(hyper.shape);
  return hyper.nugget.value +
         hyper.smooth.value / (blend * spectrum_.values().mean() + 1 - blend);
}

NoisyField::Fit NoisyField::fit(const double ratio, const Shape& shape) {
  const double blend = term_.structure().blend(shape);
  double* precisions = precisions_.data();
  Fit result;
  result.quadratic = sum_packs(
      term_.size(), [=, values = spectrum_.values().data(),
                     amplitudes = amplitudes_.data()](const auto at) LCAR_INLINE {
        const auto own = blend * at(values) + (1 - blend);
        const auto precision = own / (1.0 + ratio * own);
        at.put(precisions, precision);
        return precision * at(amplitudes) * at(amplitudes);
      });
  const Index stride = precisions_.size() / kFactors;
  result.log_det = sum_packs(stride, [=](const auto at) LCAR_INLINE {
    auto product = at(precisions);
#pragma GCC unroll 8
    for (int k = 1; k < kFactors; ++k) product = product * at(precisions + k * stride);
    return packed::log_of_normal(product);
  });
  return result;
}

// The log density of the shape and the variances' logarithms, given the sum.
double NoisyField::log_density(const Hyper& hyper, const Fit& fit) const {
  const Variance& noise = hyper.nugget;
  return term_.log_prior(hyper.smooth, noise) +
         (term_.has_nugget()
              ? 0
              : model_.dispersion_prior.log_density(noise.log, noise.value)) +
         term_.structure().log_shape_prior(hyper.shape) +
         term_.log_gaussian(hyper.smooth, fit.quadratic) + fit.log_det / 2;
}

// The data fix the sum's size far better than how it divides. So as the ratio or the
// shape moves, both variances keep in proportion to the quadratic form. Returns the log
// density.
double NoisyField::settle(const double log_ratio, const double per_unit, Hyper& hyper) {
  if (!(std::abs(log_ratio) < kMostLogRatio)) {
    return -std::numeric_limits<double>::infinity();
  }
  const double ratio = std::exp(log_ratio);
  fit_ = fit(ratio, hyper.shape);
  hyper.smooth = Variance::from_value(per_unit * fit_.quadratic);
  hyper.nugget = {ratio * hyper.smooth.value, log_ratio + hyper.smooth.log};
  return log_density(hyper, fit_);
}

// The ratio is sampled as a number between 0 and 1, whose odds are the ratio of the SDs.
// On that scale a variance near zero has no long tail.
void NoisyField::move_ratio(Hyper& hyper, Rng& rng) {
  const double per_unit = hyper.smooth.value / fit_.quadratic;
  const auto move_to = [&](const double place) {
    return settle(centre_ + 2 * logit(place), per_unit, hyper) -
           std::log(place * (1 - place));
  };
  move_to(slice_.unit(move_to, logistic((log_ratio_of(hyper) - centre_) / 2), rng));
}

void NoisyField::move_shape(Hyper& hyper, Rng& rng) {
  if (hyper.shape.empty()) return;
  const double per_unit = hyper.smooth.value / fit_.quadratic;
  const double log_ratio = log_ratio_of(hyper);
  const auto move_to = [&](const double shape) {
    hyper.shape[0] = shape;
    return settle(log_ratio, per_unit, hyper);
  };
  move_to(slice_.unit(move_to, hyper.shape[0], rng));
}

void NoisyField::move_scale(Hyper& hyper, Rng& rng) {
  const double log_ratio = log_ratio_of(hyper);
  const double ratio = std::exp(log_ratio);
  const auto move_to = [&](const double log_variance) {
    hyper.smooth = Variance::from_log(log_variance);
    hyper.nugget = {ratio * hyper.smooth.value, log_ratio + log_variance};
    return log_density(hyper, fit_);
  };
  move_to(slice_.real(move_to, hyper.smooth.log, 5 / std::sqrt(term_.size()), rng));
}

Vector NoisyField::redraw(const Vector& sum, Hyper& hyper, Rng& rng) {
  amplitudes_ = spectrum_.analyse(sum);
  if (std::abs(log_ratio_of(hyper)) < kMostLogRatio) {
    fit_ = fit(hyper.nugget.value / hyper.smooth.value, hyper.shape);
    slice_.advance();
    const bool backwards = rng.index(2) == 1;
    backwards ? move_scale(hyper, rng) : move_ratio(hyper, rng);
    move_shape(hyper, rng);
    backwards ? move_ratio(hyper, rng) : move_scale(hyper, rng);
  }
  const Vector noise = rng.normals(term_.size());
  for_packs(term_.size(), [blend = term_.structure().blend(hyper.shape),
                           field = 1 / hyper.smooth.value, seen = 1 / hyper.nugget.value,
                           values = spectrum_.values().data(), normal = noise.data(),
                           amplitudes = amplitudes_.data()](const auto at) LCAR_INLINE {
    const auto sd =
        packed::inverse_root(field * (blend * at(values) + (1 - blend)) + seen);
    at.put(amplitudes, sd * (seen * sd * at(amplitudes) + at(normal)));
  });
  return spectrum_.synthesise(amplitudes_);
}

}  // namespace lcar
