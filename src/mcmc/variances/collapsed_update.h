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
class CollapsedUpdate final : public Update {
 public:
  static bool suits(const Model& model, const Term& term);

  CollapsedUpdate(const Model& model, int term);

  void tune(const Tuning& tuning) override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  // It leads where the data say enough of each sum, and otherwise runs with the walks.
  bool leads() const override { return leads_; }
  bool moves_dispersion() const { return !term_.has_nugget(); }

 private:
  void move_with_nugget(TermState& effects, Rng& rng);
  bool move_with_dispersion(State& state, Rng& rng);
  // The log of the likelihood over the stand-in.
  double misfit(const Vector& eta, const Vector& log_kernel,
                const Vector& dispersion) const;

  const Model& model_;
  int term_index_;
  const Term& term_;
  NoisyField field_;
  Vector reading_;       // By row,
  Vector own_variance_;  // as is this.
  bool leads_ = false;
  int tried_ = 0;
  int passed_ = 0;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_COLLAPSED_UPDATE_H_
