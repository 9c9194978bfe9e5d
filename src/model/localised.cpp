#include "model/localised.h"

#include <algorithm>
#include <utility>

namespace lcar {
namespace {

// Calls visit(area, e) for each area with neighbours, e being its first edge.
template <typename Visit>
void visit_first_edges(const Graph& graph, const Visit& visit) {
  std::vector<bool> seen(graph.size);
  for (int e = 0; e < count(graph.edges); ++e) {
    for (const int area : {graph.edges[e].from, graph.edges[e].to}) {
      if (!seen[area]) visit(area, e);
      seen[area] = true;
    }
  }
}

// The map's edges, then the links to the global effect in the order they are made.
Graph with_all_links(const Graph& graph) {
  Graph extended{graph.size + 1, graph.edges};
  visit_first_edges(graph, [&](const int area, int /*edge*/) {
    extended.edges.push_back({area, graph.size});
  });
  return extended;
}

}  // namespace

Localised::Localised(const Graph& graph, Vector log_det, const double epsilon)
    : Structure(Layout(with_all_links(graph))),
      edges_(count(graph.edges)),
      log_det_(std::move(log_det)),
      epsilon_(epsilon) {
  visit_first_edges(graph, [&](int /*area*/, const int e) { linked_at_.push_back(e); });
}

int Localised::removed(const double shape) const {
  return std::min(static_cast<int>(shape * (edges_ + 1)), edges_);
}

// The edges in force are one stretch of the extended list: the map's edges not yet
// removed, then the links made so far.
void Localised::assemble(const Shape& shape, Precision& precision) const {
  const int first = removed(shape[0]);
  const auto links =
      std::lower_bound(linked_at_.begin(), linked_at_.end(), first) - linked_at_.begin();
  const int end = edges_ + static_cast<int>(links);
  const Adjacency& adjacency = layout().adjacency;
  precision.weight.resize(count(adjacency.edge));
  precision.diagonal.resize(size());
  for (int j = 0; j < size(); ++j) {
    int degree = 0;
    for (int a = adjacency.start[j]; a < adjacency.start[j + 1]; ++a) {
      const int e = adjacency.edge[a];
      const int active = static_cast<int>(e >= first) - static_cast<int>(e >= end);
      precision.weight[a] = active;
      degree += active;
    }
    precision.diagonal[j] = degree + epsilon_;
  }
}

double Localised::log_det(const Shape& shape) const {
  return log_det_[removed(shape[0])];
}

// Element k is the quadratic form after k removals. It is built from sums of squares
// alone, so it stays positive however small.
void Localised::summarise(const Vector& u, Vector& statistics) const {
  const std::vector<Edge>& edges = layout().graph.edges;
  const auto square = [&](const int e) {
    const double difference = u[edges[e].from] - u[edges[e].to];
    return difference * difference;
  };
  statistics.setZero(edges_ + 1);
  for (int link = 0; link < count(linked_at_); ++link) {
    statistics[linked_at_[link] + 1] += square(edges_ + link);
  }
  double linked = epsilon_ * u.squaredNorm();
  for (int k = 0; k <= edges_; ++k) statistics[k] = linked += statistics[k];
  double remaining = 0;
  for (int k = edges_ - 1; k >= 0; --k) statistics[k] += remaining += square(k);
}

double Localised::quadratic(const Vector& statistics, const Shape& shape) const {
  return statistics[removed(shape[0])];
}

}  // namespace lcar
