// The update of the sources of JointErrors that all areas share.
#ifndef LCAR_MCMC_EXPOSURE_SHARED_SOURCE_UPDATE_H_
#define LCAR_MCMC_EXPOSURE_SHARED_SOURCE_UPDATE_H_

#include "mcmc/exposure/source_update.h"

namespace lcar {

// The counts fix only the sum of what several pollutants' sources add, so each block of
// SharedSources is drawn as one under the surrogate. The blocks' order is reversed at
// random, and the whole sequence is accepted against the likelihood.
class SharedSourceUpdate final : public ErrorsUpdate {
 public:
  using ErrorsUpdate::ErrorsUpdate;

  bool runs(Proposal /*proposal*/) const override { return true; }

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

  Vector unit_weight_;  // The surrogate's.
};

}  // namespace lcar

#endif  // LCAR_MCMC_EXPOSURE_SHARED_SOURCE_UPDATE_H_
