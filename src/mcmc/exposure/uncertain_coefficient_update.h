// The update of an uncertain pollutant's coefficient, with its errors integrated out.
#ifndef LCAR_MCMC_EXPOSURE_UNCERTAIN_COEFFICIENT_UPDATE_H_
#define LCAR_MCMC_EXPOSURE_UNCERTAIN_COEFFICIENT_UPDATE_H_

#include "math/slice.h"
#include "mcmc/update.h"

namespace lcar {

// Large errors pin the coefficient that multiplies them. Under the surrogate they are
// independent Gaussians, so the coefficient is slice sampled without them, and each then
// keeps its standardised distance from its mean. The other coefficients and the largest
// term make room for the change in the pollutant's mean part.
//
// Errors can also pass for extra variation, under either sign of the coefficient. The
// walks therefore propose to change its sign and theirs.
class UncertainCoefficientUpdate final : public Update {
 public:
  UncertainCoefficientUpdate(const Context& context, int pollutant);

 private:
  // The log-density of a step along the line, with `eta` where it starts.
  struct Parabola {
    double operator()(const double step) const {
      return step * (slope - curvature * step / 2);
    }
    double slope = 0;
    double curvature = 0;
  };

  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  Parabola along_line(const State& state, const Vector& eta) const;
  void slide(State& state, Rng& rng);
  void decide(double step, Vector error, double log_ratio, State& state, Rng& rng);

  const Uncertain& exposure_;
  int index_;
  const UncertainPollutant& pollutant_;
  int term_index_ = -1;  // The term that makes room, if any.

  // The line: what changes as the coefficient rises by 1, but for the errors' part.
  Vector beta_;
  Vector effects_;
  Vector eta_;
  Vector unit_weight_;
  Vector unit_pull_;  // The sum of the surrogate's weight times eta_.
  double width_ = 1;
  Overrelaxed slice_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_EXPOSURE_UNCERTAIN_COEFFICIENT_UPDATE_H_
