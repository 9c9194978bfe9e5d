// The update of the variance of a term's independent effects, with those integrated out.
#ifndef LCAR_MCMC_VARIANCES_NUGGET_UPDATE_H_
#define LCAR_MCMC_VARIANCES_NUGGET_UPDATE_H_

#include "math/slice.h"
#include "mcmc/update.h"

namespace lcar {

// Under the surrogate, and given all else, the effects are independent Gaussians. Each
// keeps its standardised distance from its mean while the variance moves.
class NuggetUpdate final : public TermUpdate {
 public:
  using TermUpdate::TermUpdate;

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

  Eigen::ArrayXd weight_;  // By node.
  Overrelaxed slice_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_NUGGET_UPDATE_H_
