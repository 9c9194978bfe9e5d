// A Gaussian stand-in for the likelihood.
#ifndef LCAR_MODEL_SURROGATE_H_
#define LCAR_MODEL_SURROGATE_H_

#include <algorithm>
#include <cmath>

#include "model/distribution.h"

namespace lcar {

// Row i's log-likelihood is taken as linear[i] eta - weight[i] eta^2 / 2.
struct Surrogate {
  // The quadratic with the given derivatives at `centre`.
  static Surrogate about(const Vector& centre, const Derivatives& at) {
    return {at.gradient + at.weight.cwiseProduct(centre), at.weight};
  }

  Vector gradient(const Vector& eta) const { return linear - weight.cwiseProduct(eta); }

  Vector linear;
  Vector weight;
};

// log E exp(slope d - weight d^2 / 2), for d ~ N(mean, variance).
inline double log_mean_exp_quadratic(const double slope, const double weight,
                                     const double mean, const double variance) {
  const double widening = std::max(1 + weight * variance, 1e-12);
  return (mean * (slope - weight * mean / 2) + slope * slope * variance / 2) / widening -
         std::log(widening) / 2;
}

}  // namespace lcar

#endif  // LCAR_MODEL_SURROGATE_H_
