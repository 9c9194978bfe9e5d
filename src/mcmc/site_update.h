// The update of one term's effects, node by node.
#ifndef LCAR_MCMC_SITE_UPDATE_H_
#define LCAR_MCMC_SITE_UPDATE_H_

#include "mcmc/update.h"

namespace lcar {

// Sweeps the blocks of the layout. Each node's total effect gets a Metropolis-Hastings
// step given its neighbours, at the cost of one evaluation of each row's likelihood.
// With a nugget, the node's structured part is integrated out of that step and then
// drawn exactly.
//
// The prior on a component's mean would tie the nodes of a block together. It is left
// out of their steps, which are reversible, and enters by a second acceptance of each
// run as a whole (delayed acceptance: Christen & Fox 2005).
class SiteUpdate final : public Update {
 public:
  SiteUpdate(const Model& model, int term);

  void tune(const Tuning& tuning) override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

 private:
  void sweep(TermState& effects, Vector& eta, Vector& log_kernel, Proposal proposal,
             Rng& rng);
  void condition(const TermState& effects, Range nodes);
  void propose(const Vector& eta, Range nodes, Proposal proposal, Rng& rng);
  void decide(const Vector& eta, const Vector& log_kernel, Range nodes, Proposal proposal,
              Rng& rng);
  void split(const TermState& effects, Range nodes, Rng& rng);
  bool accept_level(const TermState& effects, const Run& run, Rng& rng);
  void commit(TermState& effects, Vector& eta, Vector& log_kernel, Range nodes);
  Range rows_of(const Range nodes) const {
    return {start_[nodes.begin], start_[nodes.end]};
  }

  int term_index_;
  const Term& term_;

  // The rows, sorted by node.
  Indices order_;
  bool sorted_;  // Whether that is the model's own order.
  Indices node_;
  Indices start_;
  std::unique_ptr<const Likelihood> likelihood_;
  Surrogate surrogate_;
  Vector node_weight_;

  double dispersion_ = 1;  // During a sweep.

  // Working arrays, by node.
  Vector prior_mean_;
  Vector prior_precision_;  // Of the total effect.
  Vector total_;
  Vector noise_;
  Vector step_;  // In the total effect; zero once rejected.
  Vector log_ratio_;
  Vector smooth_;
  // By row.
  Vector new_eta_;
  Vector new_log_kernel_;
  // By component.
  Vector sums_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_SITE_UPDATE_H_
