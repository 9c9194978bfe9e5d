// The update of how two terms share a pattern that both can take up.
#ifndef LCAR_MCMC_EFFECTS_NESTED_TERMS_UPDATE_H_
#define LCAR_MCMC_EFFECTS_NESTED_TERMS_UPDATE_H_

#include <array>

#include "math/corrected_cholesky.h"
#include "mcmc/effects/nesting.h"
#include "mcmc/shared/step_size.h"
#include "mcmc/update.h"

namespace lcar {

// The data see only the sum of two nested terms, so updates of one at a time move its
// division slowly. This one leaves eta as it is, and involves the priors alone. The ratio
// of the two variances takes a random-walk step with the division integrated out, their
// size following as in HyperUpdate. The division is then drawn exactly.
//
// It costs two sparse factorisations, and is run only as often as the rest can afford.
class NestedTermsUpdate final : public Update {
 public:
  NestedTermsUpdate(const Context& context, const Nesting& nesting);

 private:
  // What the two priors give, each at unit variance: first the coarse, then the fine.
  struct Side {
    Vector values;    // Of the sparse entries.
    Matrix strength;  // On the columns of cholesky_.
    Vector gradient;  // In the step.
    double quadratic = 0;
  };

  // The step's Gaussian at one ratio of the variances, with the fine variance at 1.
  struct Conditional {
    Vector mean;
    Vector noise;          // A draw about the mean.
    double log_det = 0;    // Of its precision.
    double quadratic = 0;  // What is left of the priors' quadratic forms at the mean.
  };

  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  void read_priors(const State& state);
  Conditional condition(double ratio, Rng& rng);
  double log_density(const Hyper& coarse, const Hyper& fine, const Conditional& at) const;

  const Term& coarse_;
  const Term& fine_;
  Nesting nesting_;

  std::unique_ptr<CorrectedCholesky> cholesky_;
  std::array<Side, 2> sides_;

  StepSize width_{1};  // Of the random walk.
};

}  // namespace lcar

#endif  // LCAR_MCMC_EFFECTS_NESTED_TERMS_UPDATE_H_
