// How much of a pattern in the rows a term can take up.
#ifndef LCAR_MCMC_SMOOTHER_H_
#define LCAR_MCMC_SMOOTHER_H_

#include "mcmc/state.h"

namespace lcar {

// Approximates the posterior mean of a term's effects, were each row a Gaussian
// observation of them with precision `weight`. It only tunes proposals, so a few
// conjugate-gradient steps are enough.
class Smoother {
 public:
  Smoother(const Term& term, const Hyper& hyper, const Vector& weight);

  // Sets `smooth` and `nugget` of the result.
  TermState fit(const Vector& observed) const;

 private:
  Vector multiply(const Vector& u) const;

  const Term& term_;
  const Hyper& hyper_;
  const Vector& weight_;
  Precision precision_;
  Vector node_weight_;
  Vector kept_;  // By node: the share of its weight that the nugget leaves.
};

}  // namespace lcar

#endif  // LCAR_MCMC_SMOOTHER_H_
