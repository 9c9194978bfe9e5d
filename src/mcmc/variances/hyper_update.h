// The update of one term's hyperparameters given its effects.
#ifndef LCAR_MCMC_VARIANCES_HYPER_UPDATE_H_
#define LCAR_MCMC_VARIANCES_HYPER_UPDATE_H_

#include "math/slice.h"
#include "mcmc/update.h"

namespace lcar {

// Slice samples the shape and then each variance, but for that of a mixture.
//
// The shape moves with u' R u / variance held fixed, the variance following. That
// ratio is close to chi-squared whatever the shape, so the step mixes as if the
// variance were integrated out, and it is exact under any prior.
class HyperUpdate final : public TermUpdate {
 public:
  using TermUpdate::TermUpdate;

 private:
  void apply(State& state, Proposal proposal, Rng& rng) override;
  void update_shape(Hyper& hyper, int k, Rng& rng) const;
  void update_variance(Hyper& hyper, Variance& variance, double quadratic,
                       Rng& rng) const;

  Vector statistics_;
  Overrelaxed slice_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_HYPER_UPDATE_H_
