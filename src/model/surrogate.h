// A Gaussian stand-in for the likelihood.
#ifndef LCAR_MODEL_SURROGATE_H_
#define LCAR_MODEL_SURROGATE_H_

#include "math/exp.h"
#include "model/likelihood.h"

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

// The likelihood's derivatives, averaged over two points one `sd` either side of
// `centre`.
inline Derivatives mean_derivatives(const Likelihood& likelihood, const Vector& centre,
                                    const Vector& sd, const Extras& extras) {
  const Derivatives low = likelihood.derivatives(centre - sd, extras);
  const Derivatives high = likelihood.derivatives(centre + sd, extras);
  return {(low.gradient + high.gradient) / 2, (low.weight + high.weight) / 2};
}

inline Surrogate expand(const Likelihood& likelihood, const Vector& centre,
                        const Vector& sd, const Extras& extras) {
  return Surrogate::about(centre, mean_derivatives(likelihood, centre, sd, extras));
}

// Element by element, log E exp(slope d - weight d^2 / 2), for d ~ N(mean, variance).
inline Vector log_mean_exp_quadratic(const Vector& slope, const Vector& weight,
                                     const Vector& mean, const Vector& variance) {
  const Eigen::ArrayXd widening = (1 + weight.array() * variance.array()).max(1e-12);
  const auto g = slope.array();
  const auto m = mean.array();
  return (m * (g - weight.array() * m / 2) + g * g * variance.array() / 2) / widening -
         log_of(widening) / 2;
}

}  // namespace lcar

#endif  // LCAR_MODEL_SURROGATE_H_
