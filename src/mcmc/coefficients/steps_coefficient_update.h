// The update of the coefficients and small terms, with a term of steps making way.
#ifndef LCAR_MCMC_COEFFICIENTS_STEPS_COEFFICIENT_UPDATE_H_
#define LCAR_MCMC_COEFFICIENTS_STEPS_COEFFICIENT_UPDATE_H_

#include "math/panel.h"
#include "mcmc/shared/joint_term.h"
#include "mcmc/update.h"
#include "model/steps.h"

namespace lcar {

// The steps take up the mean change in eta at each node, with their weights integrated
// out. Where there are far more edges than directions, each edge's difference barely
// moves, and the steps' prior along the move is nearly Gaussian. Its curvature is learnt
// in warm-up. Its slope is taken at a fixed point of the directions, so that the proposal
// is the same from wherever along them the chain stands. Nothing sparse is factorised.
class StepsCoefficientUpdate final : public TermUpdate {
 public:
  // It runs only with the random walks, unless the map `is_large` and it is often
  // accepted. The model must have a fixed design.
  StepsCoefficientUpdate(const Context& context, int term, const Indices& joint,
                         bool is_large);

  bool is_routine() const override { return stands_in_; }
  bool stands_in() const override { return stands_in_; }

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  void find_directions();
  // The steps' log prior, in a step from `position`.
  Quadratic expand(const TermState& effects, const Vector& position);

  const Steps& steps_;
  JointTerms joint_;
  bool is_large_;
  bool stands_in_;

  Panel means_;          // Node x direction: what the steps take up.
  Panel residual_;       // Row x direction: what is left to eta. No rows if nothing is.
  Matrix gram_;          // The surrogate's precision in the directions, from residual_.
  Vector reference_;     // The fixed point at which the prior's slope is taken.
  Matrix curvature_;     // At a variance of 1. Empty until it has been learnt.
  Precision precision_;  // Scratch.

  // The number of runs since the last tuning, and the sums over them of the position and
  // of each edge's curvature.
  int seen_ = 0;
  Vector positions_;
  Vector curvatures_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_COEFFICIENTS_STEPS_COEFFICIENT_UPDATE_H_
