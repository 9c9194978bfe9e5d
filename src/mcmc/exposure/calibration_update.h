// The update of the errors that raise a pollutant everywhere, or stretch its contrasts.
#ifndef LCAR_MCMC_EXPOSURE_CALIBRATION_UPDATE_H_
#define LCAR_MCMC_EXPOSURE_CALIBRATION_UPDATE_H_

#include "mcmc/exposure/source_update.h"
#include "mcmc/shared/make_way.h"

namespace lcar {

// Such an error looks like a change in the intercept or a slope, and so widens its
// interval. Given the terms it is all but fixed, since it reaches every row. Here the
// sources move along JointErrorsSpec::calibrations, and the terms make way.
class CalibrationUpdate final : public ErrorsUpdate {
 public:
  CalibrationUpdate(const Context& context, const Indices& terms);

  bool runs(const Proposal proposal) const override {
    return !changes_.empty() && Update::runs(proposal);
  }

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

  MakeWay make_way_;
  Matrix prior_pulls_;  // The sources' prior precision, times the directions.
  // For each direction: the change in the errors, and how the terms take that up.
  std::vector<ExposureState> changes_;
  std::vector<MakeWay::Moves> moves_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_EXPOSURE_CALIBRATION_UPDATE_H_
