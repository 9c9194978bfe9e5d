// The update of one uncertain pollutant.
#ifndef LCAR_MCMC_EXPOSURE_TRUE_EXPOSURE_UPDATE_H_
#define LCAR_MCMC_EXPOSURE_TRUE_EXPOSURE_UPDATE_H_

#include "mcmc/update.h"

namespace lcar {

// The units' errors are independent given the rest, and each gets a Metropolis-Hastings
// step. The measurement variance, if there is one, is then slice sampled.
class TrueExposureUpdate final : public Update {
 public:
  TrueExposureUpdate(const Context& context, const int pollutant)
      : Update(context),
        index_(pollutant),
        unit_(model_.exposure_as<Uncertain>().unit()),
        pollutant_(model_.exposure_as<Uncertain>().pollutants()[pollutant]) {}

  bool runs(Proposal /*proposal*/) const override { return true; }

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  void update_errors(State& state, Proposal proposal, Rng& rng);
  void update_variance(PollutantState& own, Rng& rng) const;

  int index_;
  const Indices& unit_;  // By row.
  const UncertainPollutant& pollutant_;
  Vector unit_weight_;  // The surrogate's, summed over each unit's rows.
};

}  // namespace lcar

#endif  // LCAR_MCMC_EXPOSURE_TRUE_EXPOSURE_UPDATE_H_
