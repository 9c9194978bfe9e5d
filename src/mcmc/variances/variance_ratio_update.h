// The update of hyperparameters that trade off, with the effects carried along.
#ifndef LCAR_MCMC_VARIANCES_VARIANCE_RATIO_UPDATE_H_
#define LCAR_MCMC_VARIANCES_VARIANCE_RATIO_UPDATE_H_

#include "mcmc/shared/step_size.h"
#include "mcmc/variances/ratio_curve.h"

namespace lcar {

// Given the effects, a variance is known far better than the data know it, so BYM's two
// variances, or a variance and the dispersion, mix slowly. This takes Metropolis-Hastings
// steps along a RatioCurve, which mix nearly as if the effects were integrated out, on a
// map of any size.
//
// The steps keep their direction until one is refused (Gustafson 1998).
class VarianceRatioUpdate final : public Update {
 public:
  // `driver` is one of the log ratios in HyperCoordinates.
  VarianceRatioUpdate(const Model& model, int term, int driver);

  void tune(const Tuning& tuning) override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  // Where the data say little of each node, a variance near zero needs other moves too.
  bool leads() const override { return leads_; }

 private:
  // Sets the proposal to the state at another angle. Returns the log density there.
  double move_to(double angle, const State& state);
  bool is_tame(const Vector& position) const;
  void commit(State& state);
  // The log posterior, but for the rows' log_kernel().
  double log_weight(const TermState& effects, const Extras& extras);

  const Model& model_;
  int term_index_;
  const Term& term_;
  int driver_;
  HyperCoordinates coordinates_;
  std::optional<RatioCurve> curve_;
  StepSize width_{1};  // In the driver's angle.
  double direction_ = 1;
  bool leads_ = false;

  Vector position_;     // The state's,
  Vector rest_;         // and its eta without the term.
  TermState proposed_;  // Without its precision.
  Extras extras_;
  Vector eta_;
  Vector log_kernel_;
  Vector statistics_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_VARIANCE_RATIO_UPDATE_H_
