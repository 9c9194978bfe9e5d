// The update of a term of steps' variance and edge weights, given its effects.
#ifndef LCAR_MCMC_EDGES_WEIGHT_UPDATE_H_
#define LCAR_MCMC_EDGES_WEIGHT_UPDATE_H_

#include "math/slice.h"
#include "mcmc/update.h"
#include "model/steps.h"

namespace lcar {

// The variance moves with the weights integrated out, and they are then drawn afresh.
class WeightUpdate final : public Update {
 public:
  WeightUpdate(const Model& model, const int term, const Steps& steps)
      : term_index_(term), term_(model.terms[term]), steps_(steps) {}

  void apply(State& state, Proposal proposal, Rng& rng) override;

 private:
  int term_index_;
  const Term& term_;
  const Steps& steps_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_EDGES_WEIGHT_UPDATE_H_
