// The update of a nugget's variance against the family's dispersion.
#ifndef LCAR_MCMC_VARIANCES_NOISE_TRADE_UPDATE_H_
#define LCAR_MCMC_VARIANCES_NOISE_TRADE_UPDATE_H_

#include "mcmc/shared/angle_walk.h"
#include "mcmc/update.h"

namespace lcar {

// With one count to a node, the data see little but the sum of the two. This keeps that
// sum, and steps in the angle whose tangent is the ratio of their roots. Each independent
// effect keeps its standardised distance from its mean. The predictor must be linear in
// fixed columns.
class NoiseTradeUpdate final : public TermUpdate {
 public:
  using TermUpdate::TermUpdate;

 private:
  // The effects' posterior given all else, as Gaussians.
  struct Law {
    Eigen::ArrayXd mean;
    Eigen::ArrayXd sd;
  };

  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  Law law(const Vector& rest, const Extras& extras, double variance) const;

  Vector level_;  // The change in the coefficients that best adds 1 to eta.
  Vector level_rows_;
  AngleWalk walk_{0.2};
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_NOISE_TRADE_UPDATE_H_
