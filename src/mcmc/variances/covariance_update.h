// The updates of the covariance between a field's copies, under the prior of Huang & Wand
// (2013): inverse-Wishart, given a scale for each copy that is integrated out.
#ifndef LCAR_MCMC_VARIANCES_COVARIANCE_UPDATE_H_
#define LCAR_MCMC_VARIANCES_COVARIANCE_UPDATE_H_

#include "mcmc/variances/scale_update.h"
#include "model/correlated.h"

namespace lcar {

// Given the effects: draws the scales, then the field's shape with the covariance
// integrated out, and then the covariance.
class CovarianceUpdate final : public TermUpdate {
 public:
  CovarianceUpdate(const Context& context, const int term)
      : TermUpdate(context, term),
        prior_(term_.variance_prior()),
        structure_(term_.structure_as<Correlated>()) {}

 private:
  void apply(State& state, Proposal proposal, Rng& rng) override;

  VariancePrior prior_;
  const Correlated& structure_;
  Vector statistics_;
  Overrelaxed slice_;
};

// The non-centred partner, as ScaleUpdate is of HyperUpdate. Each copy in turn is scaled,
// or has a multiple of another added to it, and the covariance changes to match.
class CovarianceScaleUpdate final : public ScalingUpdate {
 public:
  CovarianceScaleUpdate(const Context& context, const int term)
      : ScalingUpdate(context, term, ScaleLines::Part::kSmooth),
        structure_(term_.structure_as<Correlated>()) {}

 private:
  void apply(State& state, Proposal proposal, Rng& rng) override;
  void move(int to, int from, State& state, Rng& rng);

  const Correlated& structure_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_COVARIANCE_UPDATE_H_
