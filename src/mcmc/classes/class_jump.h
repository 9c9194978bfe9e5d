// Jumps between the modes of the clustered field.
#ifndef LCAR_MCMC_CLASSES_CLASS_JUMP_H_
#define LCAR_MCMC_CLASSES_CLASS_JUMP_H_

#include "math/corrected_cholesky.h"
#include "mcmc/classes/class_proposals.h"

namespace lcar {

// A step in risk can belong to the classes, with a small variance, or to the smooth
// effects, with a large one. Halfway states are far less likely than either, so local
// moves do not cross.
//
// This independence sampler proposes the labels, the variance and rho near one of the
// modes that warm-up has shown it. Given those, beta, the intercepts and the smooth
// effects come from their joint Gaussian under the surrogate. It costs two sparse
// factorisations, so it runs only with the random walks.
//
// Where eta is far from linear in beta, no jump may be accepted, which would leave a
// chain in the mode it started near. If it `searches`, a jump is therefore tried at every
// iteration of early warm-up, and judged by the surrogate alone.
class ClassJump final : public ModeJump {
 public:
  ClassJump(const Context& context, int term, bool searches);

  // A mode holds the log probability of each label for each node.
  Mode describe(const State& state, const Tuning& tuning) const override;

  bool runs(const Proposal proposal) const override {
    return !modes.empty() && (proposal == Proposal::kWalk || (searches_ && early));
  }

 private:
  void apply(State& state, Proposal proposal, Rng& rng) override;

  // Sets the labels, in classes whose intercepts are still to be drawn, and the
  // hyperparameters.
  void propose(TermState& effects, Rng& rng) const;

  // The log of the prior over the proposal, for the labels, the hyperparameters and
  // delta. Delta is drawn if `rng` is not null.
  double log_weight(TermState& effects, Rng* rng) const;

  // The log of the surrogate's integral over beta, the occupied intercepts and the smooth
  // effects. `gradient` is the surrogate's, by row, when all those are zero. They are
  // drawn if `rng` is not null.
  double integrate(const Vector& gradient, Vector& beta, TermState& effects, Rng* rng);

  Vector predictor(const Vector& beta, const TermState& effects) const;

  bool searches_;
  const ClassPrior& prior_;
  DeltaProposal choose_delta_;
  CorrectedCholesky cholesky_;
  Matrix x_;  // The design, during a move.
};

}  // namespace lcar

#endif  // LCAR_MCMC_CLASSES_CLASS_JUMP_H_
