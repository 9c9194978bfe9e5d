#include "model/intrinsic.h"

#include "graph/laplacian.h"

namespace lcar {

// An island's level is its own value, so it goes on the diagonal.
Intrinsic::Intrinsic(const Graph& graph, const bool scaled) : Structure(Layout(graph)) {
  const Graph& placed = layout().graph;
  const Vector scale = scaled ? typical_variance(placed) : Vector::Ones(size());
  precision_.diagonal = scale.cwiseProduct(degrees(placed).cwiseMax(1.0));
  if (scaled) precision_.weight = gather(scale, layout().adjacency.neighbour);
  if (placed.edges.empty()) return;
  precision_.level.resize(count(layout().component_size));
  for (Index c = 0; c < precision_.level.size(); ++c) {
    const double nodes = layout().component_size[c];
    precision_.level[c] = nodes > 1 ? 1 / (nodes * nodes) : 0;
  }
}

void Intrinsic::assemble(const Shape& /*shape*/, Precision& precision) const {
  precision = precision_;
}

void Intrinsic::summarise(const Vector& u, Vector& statistics) const {
  statistics.setConstant(1, u.dot(multiply(precision_, u)));
}

double Intrinsic::quadratic(const Vector& statistics, const Shape& /*shape*/) const {
  return statistics[0];
}

}  // namespace lcar
