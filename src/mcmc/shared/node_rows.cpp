#include "mcmc/shared/node_rows.h"

#include <algorithm>

#include "math/ordering.h"

namespace lcar {

NodeRows::NodeRows(const Model& model, const Term& term)
    : order(order_by(model.rows(), [&](const int row) { return term.node()[row]; })) {
  const auto is_unused = [&](const int row) { return term.weight(row) == 0; };
  order.erase(std::remove_if(order.begin(), order.end(), is_unused), order.end());
  in_place = count(order) == model.rows() && std::is_sorted(order.begin(), order.end());
  node = gather(term.node(), order);
  start = group_starts(node, term.size());
  weight.resize(count(order));
  for (int i = 0; i < count(order); ++i) weight[i] = term.weight(order[i]);
  if ((weight.array() == 1).all()) weight.resize(0);
  likelihood = std::make_unique<Likelihood>(model.response.select(order));
}

void NodeRows::tune(const Tuning& tuning) {
  surrogate = {gather(tuning.surrogate.linear, order),
               gather(tuning.surrogate.weight, order)};
  Vector curvature = surrogate.weight;
  if (weight.size() > 0) curvature.array() *= weight.array().square();
  node_weight = sum_by(curvature, node, count(start) - 1);
}

}  // namespace lcar
