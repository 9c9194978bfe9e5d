// The update of one uncertain pollutant.
#ifndef LCAR_MCMC_EXPOSURE_TRUE_EXPOSURE_UPDATE_H_
#define LCAR_MCMC_EXPOSURE_TRUE_EXPOSURE_UPDATE_H_

#include "mcmc/update.h"

namespace lcar {

// The units' errors are independent given the rest, and each gets a Metropolis-Hastings
// step. The measurement variance, if there is one, is then slice sampled.
class TrueExposureUpdate final : public Update {
 public:
  TrueExposureUpdate(const Model& model, const int pollutant)
      : model_(model),
        index_(pollutant),
        pollutant_(model.uncertain.pollutants[pollutant]) {}

  void tune(const Tuning& tuning) override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

 private:
  void update_errors(State& state, Proposal proposal, Rng& rng) const;
  void update_variance(PollutantState& own, Rng& rng) const;

  const Model& model_;
  int index_;
  const UncertainPollutant& pollutant_;
  const Surrogate* surrogate_ = nullptr;
  Vector unit_weight_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_EXPOSURE_TRUE_EXPOSURE_UPDATE_H_
