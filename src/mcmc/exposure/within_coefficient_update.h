// A safeguard for the coefficient of a within-area exposure.
#ifndef LCAR_MCMC_EXPOSURE_WITHIN_COEFFICIENT_UPDATE_H_
#define LCAR_MCMC_EXPOSURE_WITHIN_COEFFICIENT_UPDATE_H_

#include "mcmc/update.h"

namespace lcar {

// The other moves linearise eta in that coefficient, so they stall far from where they
// were tuned. This is a random walk in which one term takes up a fixed share of the exact
// change in eta at each node. The reverse step undoes that, so the Jacobian is 1.
class WithinCoefficientUpdate final : public TermUpdate {
 public:
  // The term has no basis and no constraints.
  using TermUpdate::TermUpdate;

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  Vector taken_up(const Vector& change) const;

  Vector variance_;                 // By node, given its neighbours and its rows.
  std::vector<Vector> directions_;  // In beta, each of about one conditional SD.
};

}  // namespace lcar

#endif  // LCAR_MCMC_EXPOSURE_WITHIN_COEFFICIENT_UPDATE_H_
