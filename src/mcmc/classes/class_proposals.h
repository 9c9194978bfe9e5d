// Conditional distributions that the clustered field's moves share.
#ifndef LCAR_MCMC_CLASSES_CLASS_PROPOSALS_H_
#define LCAR_MCMC_CLASSES_CLASS_PROPOSALS_H_

#include "mcmc/update.h"

namespace lcar {

// Each node's class given its neighbours, with the node's own effect integrated out under
// the surrogate. Where counts are large this is the exact discrete distribution given
// eta.
class ClassConditional {
 public:
  // `effects` must outlive this. A node's own eta must not change before it is asked
  // about.
  ClassConditional(const Term& term, const Surrogate& surrogate, const Vector& eta,
                   const TermState& effects);

  // Sets the node's log-weights, by class. Returns the share of a change in its intercept
  // that eta should take, to keep the node's place in its distribution.
  double operator()(int node, Vector& log_weight) const;

 private:
  const Structure& structure_;
  const TermState& effects_;
  Vector log_prior_;
  Vector slope_;
  Vector weight_;
};

// A step function close to the density of delta given the labels.
class DeltaProposal {
 public:
  DeltaProposal(const ClassPrior& prior, int nodes);

  // Returns the log-density at classes.delta, after drawing that if `rng` is not null.
  double operator()(Classes& classes, Rng* rng) const;

 private:
  const ClassPrior& prior_;
  Vector cuts_;
  Vector middle_;
  Vector log_weight_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_CLASSES_CLASS_PROPOSALS_H_
