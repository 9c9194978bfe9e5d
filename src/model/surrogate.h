// A Gaussian stand-in for the likelihood.
#ifndef LCAR_MODEL_SURROGATE_H_
#define LCAR_MODEL_SURROGATE_H_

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

}  // namespace lcar

#endif  // LCAR_MODEL_SURROGATE_H_
