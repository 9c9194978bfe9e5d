// The update of the clustered field's delta and intercepts, with its classes redrawn.
#ifndef LCAR_MCMC_CLASSES_MIXTURE_UPDATE_H_
#define LCAR_MCMC_CLASSES_MIXTURE_UPDATE_H_

#include "mcmc/classes/label_proposal.h"

namespace lcar {

// Where classes overlap, the data say little about delta, though the areas' classes fix
// it. These steps leave eta as it is and propose all the classes afresh, so they mix
// nearly as if those were integrated out, and open and close classes as they go.
//
// Overlapping classes act as independent noise. A step therefore keeps their mean, and
// either keeps their variance too, or has the smooth field make up the difference.
class MixtureUpdate final : public TermUpdate {
 public:
  MixtureUpdate(const Context& context, int term);

  bool runs(const Proposal proposal) const override {
    return proposal == Proposal::kSurrogate;
  }

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

  // These two return their part of the log acceptance ratio.
  double perturb(TermState& effects, Rng& rng) const;
  double take_variance(double variance, Hyper& hyper) const;
  // The log of the posterior over the proposal, after LabelProposal has run.
  double log_weight(const Vector& total, TermState& effects, Rng* rng);

  const ClassPrior& prior_;
  double degree_;  // The mean number of neighbours, less 1.
  int steps_ = 8;
  // The number of runs since the last tuning, and of those that changed many nodes'
  // classes.
  int calls_ = 0;
  int overlaps_ = 0;
  LabelProposal labels_;
  TermState proposed_;
  Vector statistics_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_CLASSES_MIXTURE_UPDATE_H_
