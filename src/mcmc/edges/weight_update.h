// The update of a term of steps' variance and edge weights, given its effects.
#ifndef LCAR_MCMC_EDGES_WEIGHT_UPDATE_H_
#define LCAR_MCMC_EDGES_WEIGHT_UPDATE_H_

#include "mcmc/update.h"
#include "model/steps.h"

namespace lcar {

// The variance and any outliers move with the weights integrated out, and those are then
// drawn afresh.
class WeightUpdate final : public TermUpdate {
 public:
  WeightUpdate(const Context& context, const int term)
      : TermUpdate(context, term), steps_(term_.structure_as<Steps>()) {}

 private:
  void apply(State& state, Proposal proposal, Rng& rng) override;

  const Steps& steps_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_EDGES_WEIGHT_UPDATE_H_
