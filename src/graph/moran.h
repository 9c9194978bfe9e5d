// Moran's I.
#ifndef LCAR_GRAPH_MORAN_H_
#define LCAR_GRAPH_MORAN_H_

#include "graph/graph.h"

namespace lcar {

// With binary weights, over the nodes whose value is not NaN. NaN if no edge joins two.
inline double moran(const Graph& graph, const Vector& values) {
  const auto known = values.array() == values.array();
  const double nodes = known.count();
  const double mean = known.select(values.array(), 0).sum() / nodes;
  const Vector centred = known.select(values.array() - mean, 0);
  double products = 0;
  double edges = 0;
  for (const auto& [k, j] : graph.edges) {
    products += centred[k] * centred[j];
    edges += known[k] && known[j] ? 1 : 0;
  }
  return products / edges / (centred.squaredNorm() / nodes);
}

}  // namespace lcar

#endif  // LCAR_GRAPH_MORAN_H_
