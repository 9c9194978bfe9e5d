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
class StepsCoefficientUpdate final : public Update {
 public:
  StepsCoefficientUpdate(const Model& model, int term, const Steps& steps,
                         const Indices& joint);

  // Whether it will mostly be accepted. If not, it runs in the random-walk rounds alone.
  static bool suits(const Model& model, const Term& term, const Indices& joint);

  void tune(const Tuning& tuning) override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

 private:
  void find_directions();
  // The steps' log prior, in a step from `position`.
  Quadratic expand(const TermState& effects, const Vector& position);

  const Model& model_;
  int term_index_;
  const Term& term_;
  const Steps& steps_;
  JointTerms joint_;
  bool suits_;
  const Tuning* tuning_ = nullptr;

  Panel means_;     // Node x direction: what the steps take up.
  Panel residual_;  // Row x direction: what is left to eta. No rows if nothing is.
  Matrix gram_;     // Of that, under the surrogate.
  Vector reference_;
  Vector lifted_at_;     // The terms' part of a recent position,
  Vector lifted_;        // and means_ times its gap from the reference.
  Matrix curvature_;     // At a variance of 1. Empty until it has been learnt.
  Precision precision_;  // Scratch.

  int seen_ = 0;  // Since the last tuning, these many positions and curvatures by edge.
  Vector positions_;
  Vector curvatures_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_COEFFICIENTS_STEPS_COEFFICIENT_UPDATE_H_
