// The update of hyperparameters that trade off, with the effects carried along.
#ifndef LCAR_MCMC_VARIANCES_VARIANCE_RATIO_UPDATE_H_
#define LCAR_MCMC_VARIANCES_VARIANCE_RATIO_UPDATE_H_

#include "mcmc/shared/angle_walk.h"
#include "mcmc/variances/ratio_curve.h"

namespace lcar {

// Given the effects, a variance is known far better than the data know it, so BYM's two
// variances, or a variance and the dispersion, mix slowly. This takes Metropolis-Hastings
// steps along a RatioCurve, which mix nearly as if the effects were integrated out, on a
// map of any size.
class VarianceRatioUpdate final : public TermUpdate {
 public:
  // `driver` is one of the log ratios in HyperCoordinates.
  VarianceRatioUpdate(const Context& context, int term, int driver);

  // Where the data say little of each node, a variance near zero needs other moves too.
  bool stands_in() const override { return stands_in_; }
  bool runs(Proposal /*proposal*/) const override { return curve_.has_value(); }

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

  // Sets the proposal to the state at another angle. Returns the log density there.
  double move_to(double angle, const State& state);
  bool is_tame(const Vector& position) const;

  // The log posterior, in the HyperCoordinates.
  double log_density(const TermState& effects, const RowState& rows);

  int driver_;
  HyperCoordinates coordinates_;
  std::optional<RatioCurve> curve_;
  AngleWalk walk_{1};  // In the driver's angle.
  bool stands_in_ = false;

  // The state's coordinates, and its eta without the term.
  Vector position_;
  Vector rest_;
  // The proposal. Its precision is not assembled.
  TermState proposed_;
  RowState rows_;
  Vector statistics_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_VARIANCE_RATIO_UPDATE_H_
