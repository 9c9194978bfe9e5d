// Random-walk proposals for all of a term's hyperparameters.
#ifndef LCAR_MCMC_SHARED_HYPER_WALK_H_
#define LCAR_MCMC_SHARED_HYPER_WALK_H_

#include <optional>

#include "math/random.h"
#include "mcmc/shared/step_size.h"
#include "mcmc/tuning.h"

namespace lcar {

// The walk is in the logits of the shapes and the logarithms of the variances.
class HyperWalk {
 public:
  // `index` is the term's, in the model.
  HyperWalk(const Term& term, int index);

  // Learns the directions of the steps from the hyperparameters that warm-up visited.
  void tune(const Tuning& tuning);
  // There is a direction for each shape and then each variance. It moves that one, and
  // with it the later ones.
  int directions() const { return count(widths_); }

  // Empty if the step leaves the prior's support.
  std::optional<Hyper> propose(int direction, const Hyper& from, Rng& rng) const;
  // Returns its second argument.
  bool record(const int direction, const bool accepted) {
    return widths_[direction].record(accepted);
  }
  // The prior's log density in the walk's coordinates, with the determinant that the
  // shape gives the effects.
  double log_prior(const Hyper& hyper) const;

 private:
  Vector coordinates(const Hyper& hyper) const;

  const Term& term_;
  int index_;
  std::vector<StepSize> widths_;
  Matrix steps_;  // A column for each direction.
};

}  // namespace lcar

#endif  // LCAR_MCMC_SHARED_HYPER_WALK_H_
