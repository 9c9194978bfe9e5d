// The update of one term's effects, node by node.
#ifndef LCAR_MCMC_EFFECTS_SITE_UPDATE_H_
#define LCAR_MCMC_EFFECTS_SITE_UPDATE_H_

#include "mcmc/shared/node_rows.h"

namespace lcar {

// Sweeps the blocks of the layout. Each node's total effect gets a Metropolis-Hastings
// step given its neighbours, at the cost of one evaluation of each row's likelihood.
// With a nugget, the node's structured part is integrated out of that step and then
// drawn exactly.
//
// The prior on a component's mean would tie the nodes of a block together. It is left
// out of their steps, which are reversible, and enters by a second acceptance of each
// run as a whole (delayed acceptance: Christen & Fox 2005).
class SiteUpdate final : public TermUpdate {
 public:
  SiteUpdate(const Context& context, int term);

  bool runs(Proposal /*proposal*/) const override { return true; }

 private:
  void tune() override { sorted_.tune(*tuning_); }
  void apply(State& state, Proposal proposal, Rng& rng) override;
  void sweep_blocks(const Sweep& sweep);
  void sum_slopes(const Sweep& sweep);
  void propose(const Sweep& sweep);
  void evaluate(const Sweep& sweep);
  void decide(const Sweep& sweep);
  void split(const Sweep& sweep);
  bool accept_level(const Sweep& sweep, const Run& run);
  void commit(const Sweep& sweep, Range nodes);

  // A working array at some or all of the block's nodes, or at some of its rows.
  auto at(Vector& array, const Range nodes) const {
    return array.segment(nodes.begin - nodes_.begin, nodes.size()).array();
  }
  auto at(Vector& array) const { return array.head(nodes_.size()).array(); }
  auto at_rows(Vector& array, const Range rows) const {
    return array.segment(rows.begin - rows_.begin, rows.size());
  }

  double strength_ = 1;  // Of the surrogate, in this sweep.
  NodeRows sorted_;
  // By block: whether each of its nodes has exactly one row, of weight 1.
  std::vector<bool> one_each_;

  // The block in hand. The working arrays hold just that, so they stay in cache.
  Range nodes_;
  Range rows_;
  bool direct_ = false;  // Whether its nodes are simply its rows.
  // By node.
  Vector prior_;  // The conditional prior's precision, for the total effect.
  Vector pull_;   // Its gradient.
  Vector step_;   // In the total effect; zero once rejected.
  Vector log_ratio_;
  Vector smooth_step_;
  // By row.
  Vector new_eta_;
  Vector new_log_kernel_;

  Vector sums_;  // By component.
};

}  // namespace lcar

#endif  // LCAR_MCMC_EFFECTS_SITE_UPDATE_H_
