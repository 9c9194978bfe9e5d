// The update of the coefficients of excess zeros, given eta.
#ifndef LCAR_MCMC_FAMILY_ZERO_UPDATE_H_
#define LCAR_MCMC_FAMILY_ZERO_UPDATE_H_

#include "mcmc/update.h"

namespace lcar {

// Slice samples along directions in which the posterior is about uncorrelated. Only
// the walks step out; otherwise the interval is wide enough for most posteriors.
class ZeroUpdate final : public Update {
 public:
  explicit ZeroUpdate(const Context& context);

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

  Matrix x_;  // The design of the log-odds, by row.
  Matrix directions_;
  // The number of draws since the last tuning, and their sum.
  double seen_ = 0;
  Vector sum_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_FAMILY_ZERO_UPDATE_H_
