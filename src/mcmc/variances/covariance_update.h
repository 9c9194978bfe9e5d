// The updates of the covariance between a field's copies, under the prior of Huang & Wand
// (2013): inverse-Wishart, given a scale for each copy that is integrated out.
#ifndef LCAR_MCMC_VARIANCES_COVARIANCE_UPDATE_H_
#define LCAR_MCMC_VARIANCES_COVARIANCE_UPDATE_H_

#include "mcmc/variances/scale_update.h"
#include "model/correlated.h"

namespace lcar {

// Given the effects: draws the scales, then the field's shape with the covariance
// integrated out, and then the covariance.
class CovarianceUpdate final : public Update {
 public:
  CovarianceUpdate(const Model& model, const int term, const Correlated& structure)
      : term_index_(term),
        prior_(model.terms[term].variance_prior()),
        structure_(structure) {}

  void apply(State& state, Proposal proposal, Rng& rng) override;

 private:
  int term_index_;
  VariancePrior prior_;
  const Correlated& structure_;
  Vector statistics_;
  Overrelaxed slice_;
};

// The non-centred partner, as ScaleUpdate is of HyperUpdate. Each copy in turn is scaled,
// or has a multiple of another added to it, and the covariance changes to match.
class CovarianceScaleUpdate final : public Update {
 public:
  CovarianceScaleUpdate(const Model& model, const int term, const Correlated& structure)
      : model_(model),
        term_index_(term),
        structure_(structure),
        lines_(model, term, ScaleUpdate::Part::kSmooth) {}

  void tune(const Tuning& tuning) override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

 private:
  void move(int to, int from, State& state, Rng& rng) const;

  const Model& model_;
  int term_index_;
  const Correlated& structure_;
  ScaleUpdate lines_;
  const Tuning* tuning_ = nullptr;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_COVARIANCE_UPDATE_H_
