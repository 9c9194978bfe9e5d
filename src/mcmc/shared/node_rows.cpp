#include "mcmc/shared/node_rows.h"

#include <algorithm>

#include "math/ordering.h"

namespace lcar {

NodeRows::NodeRows(const Model& model, const Term& term)
    : NodeRows(model, term.node(), term.size(), term.to_rows(Vector::Ones(term.size()))) {
}

NodeRows::NodeRows(const Model& model, const Indices& by_row, const int nodes,
                   const Vector& weights)
    : order(order_by(model.rows(), [&](const int row) { return by_row[row]; })) {
  const auto is_unused = [&](const int row) { return weights[row] == 0; };
  order.erase(std::remove_if(order.begin(), order.end(), is_unused), order.end());
  in_place = count(order) == model.rows() && std::is_sorted(order.begin(), order.end());
  node = gather(by_row, order);
  start = group_starts(node, nodes);
  weight = gather(weights, order);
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
