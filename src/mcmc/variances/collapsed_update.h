// The update of two variances that trade off on a small map, with the field integrated
// out.
#ifndef LCAR_MCMC_VARIANCES_COLLAPSED_UPDATE_H_
#define LCAR_MCMC_VARIANCES_COLLAPSED_UPDATE_H_

#include "mcmc/update.h"
#include "mcmc/variances/noisy_field.h"

namespace lcar {

// A NoisyField is redrawn given its sum. With a nugget that is the term's total effect,
// so eta stays put and nothing is rejected.
//
// Otherwise each row is taken for a Gaussian reading of eta, whose variance is the
// dispersion plus one of its own. The sum is drawn under that stand-in, and the result
// accepted against the likelihood.
class CollapsedUpdate final : public TermUpdate {
 public:
  // The term has a Spectrum, and a nugget or else a row for each node.
  CollapsedUpdate(const Context& context, const int term)
      : TermUpdate(context, term), field_(model_, term_) {}

  // It stands in for other updates where the data say enough about each node's sum.
  // Otherwise it runs only with the random walks.
  bool stands_in() const override { return stands_in_; }
  bool is_routine() const override { return stands_in_; }

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  void move_with_nugget(TermState& effects, Rng& rng);
  bool move_with_dispersion(State& state, Rng& rng);
  // The log of the likelihood over the stand-in.
  double misfit(const RowState& rows) const;

  NoisyField field_;
  // Each row's Gaussian reading of eta, and its variance apart from the dispersion.
  Vector reading_;
  Vector own_variance_;
  bool stands_in_ = false;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_COLLAPSED_UPDATE_H_
