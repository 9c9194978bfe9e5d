// How rough some values are on a map, at every distance.
#ifndef LCAR_DIAGNOSTICS_ROUGHNESS_H_
#define LCAR_DIAGNOSTICS_ROUGHNESS_H_

#include "graph/graph.h"

namespace lcar {

// Each measure is a sum of squares. The finest are of the values' departures from a plane
// through their neighbours', and the next of the differences between neighbours. Both are
// summed apart for short, middling and long distances. The rest are of the differences
// between areas that lie ever further apart.
class Roughness {
 public:
  Roughness(const Graph& graph, const Matrix& points);

  int size() const { return 2 * kClasses + count(lags_); }
  Vector measure(const Vector& values) const;

 private:
  static constexpr int kClasses = 3;

  // Sets a node's `plane_` weights, and returns the mean distance to its neighbours.
  double fit_plane(int node, const Matrix& points);

  std::vector<Edge> edges_;
  Adjacency adjacency_;
  // By entry of the adjacency: the weights of a node's differences from its neighbours.
  Vector plane_;
  Indices node_class_;
  Indices edge_class_;
  Indices order_;  // Of the areas, such that those near in it are near on the map.
  Indices lags_;   // The distances in that order at which differences are taken.
};

}  // namespace lcar

#endif  // LCAR_DIAGNOSTICS_ROUGHNESS_H_
