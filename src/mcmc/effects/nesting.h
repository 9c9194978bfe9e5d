// One term whose effects another can stand in for.
#ifndef LCAR_MCMC_EFFECTS_NESTING_H_
#define LCAR_MCMC_EFFECTS_NESTING_H_

#include <optional>

#include "model/model.h"

namespace lcar {

// A matrix D for which adding s to the coarse term's effects, and taking D s from the
// fine term's, leaves eta as it is. Row k of D has ratio[k] in column owner[k].
struct Nesting {
  // The places of the sparse entries of the two priors' precisions in s. The first
  // `own` are the coarse term's.
  struct Entries {
    std::vector<Edge> all;
    int own = 0;
  };

  // Orthonormal columns that span both priors' low-rank parts, and the strength of each
  // prior on them.
  struct SharedLowRank {
    Matrix span;
    Matrix coarse_strength;
    Matrix fine_strength;
  };

  // Empty if there is no such matrix.
  static std::optional<Nesting> find(const Model& model, int coarse, int fine);

  Vector to_fine(const Vector& step) const {
    return ratio.cwiseProduct(gather(step, owner));
  }
  Vector to_coarse(const Vector& values, const int size) const {
    return sum_by(ratio.cwiseProduct(values), owner, size);
  }

  // Calls visit(i, j, value) for the sparse entries of D' R D, for the fine term's R.
  template <typename Visit>
  void visit_fine(const Structure& structure, const Precision& precision,
                  const Visit& visit) const {
    structure.visit_entries(precision, [&](const int k, const int l, const double value) {
      const double product = ratio[k] * ratio[l];
      const int i = owner[k];
      const int j = owner[l];
      if (product != 0) visit(i, j, (i == j && k != l ? 2 : 1) * product * value);
    });
  }
  Entries entries(const Model& model) const;
  SharedLowRank low_rank(const Model& model) const;

  int coarse = 0;
  int fine = 0;
  Indices owner;
  Vector ratio;
  bool centred = false;  // Whether s must sum to zero, for the fine term's constraints.
};

}  // namespace lcar

#endif  // LCAR_MCMC_EFFECTS_NESTING_H_
