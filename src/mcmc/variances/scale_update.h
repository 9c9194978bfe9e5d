// The non-centred update of a variance.
#ifndef LCAR_MCMC_VARIANCES_SCALE_UPDATE_H_
#define LCAR_MCMC_VARIANCES_SCALE_UPDATE_H_

#include "math/slice.h"
#include "mcmc/update.h"
#include "mcmc/variances/scale_lines.h"

namespace lcar {

// An update that scales a term's effects. Where the data pin those, it runs only with the
// random walks.
class ScalingUpdate : public TermUpdate {
 public:
  ScalingUpdate(const Context& context, const int term, const ScaleLines::Part part)
      : TermUpdate(context, term), lines_(model_, term, part) {}

  bool is_routine() const final { return lines_.is_worthwhile(); }

 protected:
  void tune() final { lines_.tune(*tuning_, policy_); }

  ScaleLines lines_;
};

// Multiplies the structured or the nugget effects of a term by c, and their variance
// by c^2. Interwoven with HyperUpdate (Yu & Meng 2011), this keeps a variance mixing
// when the data say little about each effect.
//
// The Jacobian cancels with the prior of the scaled effects. The variance is slice
// sampled under the surrogate, and the result accepted against the likelihood.
class ScaleUpdate final : public ScalingUpdate {
 public:
  ScaleUpdate(const Context& context, const int term, const ScaleLines::Part part)
      : ScalingUpdate(context, term, part),
        scales_smooth_(part == ScaleLines::Part::kSmooth) {}

 private:
  void apply(State& state, Proposal proposal, Rng& rng) override;

  bool scales_smooth_;
  Overrelaxed slice_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_SCALE_UPDATE_H_
