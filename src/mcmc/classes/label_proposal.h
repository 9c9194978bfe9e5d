// A draw of all the clustered field's classes at once, given the total effects.
#ifndef LCAR_MCMC_CLASSES_LABEL_PROPOSAL_H_
#define LCAR_MCMC_CLASSES_LABEL_PROPOSAL_H_

#include "mcmc/update.h"

namespace lcar {

// The prior of one node's class, and the mean and variance of its intercept.
struct ClassShares {
  ClassShares(const ClassPrior& prior, const Classes& classes);

  Vector log_share;  // By class.
  double mean = 0;
  double variance = 0;
};

// Nodes are drawn in turn, given the classes of earlier neighbours and the mean smooth
// effects of later ones. Unless rho is large, that is close to their joint posterior.
class LabelProposal {
 public:
  explicit LabelProposal(const Term& term);

  // Returns the log probability of the classes in `effects`, after drawing them if `rng`
  // is not null. Its smooth effects are set to match.
  double operator()(const Vector& total, TermState& effects, Rng* rng);

 private:
  enum class Pass { kAverage, kDraw, kEvaluate };

  double sweep(Pass pass, const Vector& total, const ClassShares& shares,
               TermState& effects, Rng* rng);

  const Term& term_;
  Vector classes_;  // By node.
  Vector sums_;     // By node of a block.
  Matrix weights_;  // Node of a block x class.
};

}  // namespace lcar

#endif  // LCAR_MCMC_CLASSES_LABEL_PROPOSAL_H_
