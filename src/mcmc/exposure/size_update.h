// The update of the factor in the variance of all the sources of JointErrors.
#ifndef LCAR_MCMC_EXPOSURE_SIZE_UPDATE_H_
#define LCAR_MCMC_EXPOSURE_SIZE_UPDATE_H_

#include "math/slice.h"
#include "mcmc/exposure/source_update.h"
#include "mcmc/shared/make_way.h"

namespace lcar {

// Given thousands of sources the factor is all but fixed. So it moves together with them,
// while the terms make way.
class SizeUpdate final : public ErrorsUpdate {
 public:
  SizeUpdate(const Context& context, const Indices& terms)
      : ErrorsUpdate(context), make_way_(model_, terms) {}

 private:
  void tune() override { make_way_.tune(*tuning_); }
  void apply(State& state, Proposal proposal, Rng& rng) override;
  double log_prior(double log_size) const;

  MakeWay make_way_;
  Overrelaxed slice_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_EXPOSURE_SIZE_UPDATE_H_
