// Moves that open and close whole classes of the clustered field.
#ifndef LCAR_MCMC_CLASSES_SPLIT_MERGE_H_
#define LCAR_MCMC_CLASSES_SPLIT_MERGE_H_

#include "mcmc/classes/class_proposals.h"

namespace lcar {

// A split-merge step in the manner of Jain & Neal (2004), which leaves eta as it is.
//
// Two nodes are picked. If they share a class, it is split, the second node leading part
// of it to an empty class; otherwise their classes are merged. A split divides the nodes
// by a random logistic function of their total effects. The new intercepts come from
// their Gaussian conditional, the variance follows the quadratic form, and delta is
// redrawn for the new labels.
class SplitMerge final : public TermUpdate {
 public:
  SplitMerge(const Context& context, int term);

 private:
  // The part of the state that the move changes.
  struct Side {
    Classes classes;
    Vector smooth;
    Hyper hyper;
    double quadratic = 0;
  };

  void apply(State& state, Proposal proposal, Rng& rng) override;
  double divide(const Vector& total, Edge anchors, const Indices& members, bool draw,
                Classes& split, Rng& rng) const;
  double place(const Precision& precision, const Indices& moving, double variance,
               const Vector& total, Classes& classes, Rng* rng) const;
  double log_target(const Side& side) const;

  const ClassPrior& prior_;
  DeltaProposal choose_delta_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_CLASSES_SPLIT_MERGE_H_
