// The rows that each of a term's nodes affects.
#ifndef LCAR_MCMC_SHARED_NODE_ROWS_H_
#define LCAR_MCMC_SHARED_NODE_ROWS_H_

#include "mcmc/update.h"

namespace lcar {

// The rows with a non-zero weight in a term that has no basis, sorted by node. They have
// their own copy of the likelihood, so that it can be evaluated for a range of nodes.
struct NodeRows {
  NodeRows(const Model& model, const Term& term);
  // The same for any `nodes` groups, given each row's group and weight.
  NodeRows(const Model& model, const Indices& by_row, int nodes, const Vector& weights);

  Range of(const Range nodes) const { return {start[nodes.begin], start[nodes.end]}; }
  double weight_of(const int row) const { return weight.size() > 0 ? weight[row] : 1; }
  void tune(const Tuning& tuning);

  // Calls work(eta, log_kernel), with the state's two vectors in this order.
  template <typename Work>
  void visit(State& state, const Work& work) const {
    if (in_place) return work(state.eta, state.log_kernel);
    Vector eta = gather(state.eta, order);
    Vector log_kernel = gather(state.log_kernel, order);
    work(eta, log_kernel);
    for (int i = 0; i < count(order); ++i) {
      state.eta[order[i]] = eta[i];
      state.log_kernel[order[i]] = log_kernel[i];
    }
  }

  Indices order;  // The model's row for each of these rows.
  bool in_place;  // Whether these are just the model's rows.
  Indices node;
  Indices start;  // Of each node's rows.
  Vector weight;  // Empty if all are 1.
  std::unique_ptr<const Likelihood> likelihood;

  // These two are set by tune().
  Surrogate surrogate;
  Vector node_weight;  // The surrogate's curvature in each node's effect.
};

}  // namespace lcar

#endif  // LCAR_MCMC_SHARED_NODE_ROWS_H_
