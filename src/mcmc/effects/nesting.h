// One term whose effects another can stand in for.
#ifndef LCAR_MCMC_EFFECTS_NESTING_H_
#define LCAR_MCMC_EFFECTS_NESTING_H_

#include <optional>

#include "model/model.h"

namespace lcar {

// A matrix D for which adding s to the coarse term's effects, and taking D s from the
// fine term's, leaves eta as it is. Row k of D has ratio[k] in column owner[k].
struct Nesting {
  // Empty if there is no such matrix.
  static std::optional<Nesting> find(const Model& model, int coarse, int fine);

  Vector to_fine(const Vector& step) const {
    return ratio.cwiseProduct(gather(step, owner));
  }
  Vector to_coarse(const Vector& values, const int size) const {
    return sum_by(ratio.cwiseProduct(values), owner, size);
  }

  int coarse = 0;
  int fine = 0;
  Indices owner;
  Vector ratio;
  bool centred = false;  // Whether s must sum to zero, for the fine term's constraints.
};

}  // namespace lcar

#endif  // LCAR_MCMC_EFFECTS_NESTING_H_
