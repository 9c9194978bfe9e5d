// The update of a space-time interaction, an area's periods at a time.
#ifndef LCAR_MCMC_EFFECTS_INTERACTION_UPDATE_H_
#define LCAR_MCMC_EFFECTS_INTERACTION_UPDATE_H_

#include "mcmc/shared/node_rows.h"
#include "model/interaction.h"

namespace lcar {

// One effect cannot move alone, since the interaction's sums must stay zero. So a step is
// a vector over a window of periods. If the field is structured in time the step sums to
// zero; if in space, one area takes the step and another takes its negative. It is drawn
// from its conditional posterior under the surrogate, whose precision is tridiagonal, and
// accepted against the likelihood. Windows and pairs are chosen afresh for each sweep.
class InteractionUpdate final : public TermUpdate {
 public:
  InteractionUpdate(const Context& context, int term);

  bool runs(Proposal /*proposal*/) const override { return true; }

 private:
  // One of the areas that move, with the proposed values of its rows.
  struct Side {
    int area = 0;
    double sign = 1;
    Vector eta;
    Vector log_kernel;
  };

  void tune() override { rows_.tune(*tuning_); }
  void apply(State& state, Proposal proposal, Rng& rng) override;
  void move_areas(const Sweep& sweep);
  double coupling() const;
  void condition(const Sweep& sweep, double prior);
  double propose(const Sweep& sweep, double prior);
  double log_likelihood_gain(const Sweep& sweep);
  void commit(const Sweep& sweep);

  Range nodes_of(const Side& side) const {
    const int first = side.area * structure_.periods();
    return {first + window_.begin, first + window_.end};
  }

  const Interaction& structure_;
  NodeRows rows_;

  std::vector<Side> sides_;
  Matrix sums_;   // Of the effects: periods x components.
  Indices cuts_;  // The ends of this sweep's windows.
  Range window_;

  // By period.
  Vector line_;
  Vector pull_;  // The prior's gradient in the step.
  // By period of the window.
  Vector slope_;   // The surrogate's gradient in the step.
  Vector weight_;  // Its curvature.
  Vector pivot_;   // The reciprocals of the factorisation's pivots.
  Vector step_;
  Vector spread_;  // The step's covariance with its own sum.
  Vector noise_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_EFFECTS_INTERACTION_UPDATE_H_
