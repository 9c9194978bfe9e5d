// The update of how many edges a localised field has lost, with the effects following.
#ifndef LCAR_MCMC_EDGES_EDGE_UPDATE_H_
#define LCAR_MCMC_EDGES_EDGE_UPDATE_H_

#include "mcmc/update.h"
#include "model/localised.h"

namespace lcar {

// Given the effects, the number removed can move only a little: they fit the graph that
// they were drawn under. Here each edge that is removed or restored takes its two ends
// with it, by the affine map between their conditional posteriors under the surrogate.
// The maps are invertible, so they lay a path through the state. One point of a random
// stretch of that path is drawn in proportion to its density and Jacobian, and accepted
// against the likelihood.
class EdgeUpdate final : public TermUpdate {
 public:
  EdgeUpdate(const Context& context, const int term)
      : TermUpdate(context, term), structure_(term_.structure_as<Localised>()) {}

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  double cross(int e, bool removing, double precision);
  void travel(const TermState& effects, int from, int to);

  const Localised& structure_;
  // By node. The surrogate is linear_ x - weight_ x^2 / 2 in its effect x.
  Vector weight_;
  Vector linear_;
  Vector moved_;
  Vector log_weight_;  // By number removed.
};

}  // namespace lcar

#endif  // LCAR_MCMC_EDGES_EDGE_UPDATE_H_
