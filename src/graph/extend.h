// A graph with a global node in place of some of its edges.
#ifndef LCAR_GRAPH_EXTEND_H_
#define LCAR_GRAPH_EXTEND_H_

#include "graph/graph.h"

namespace lcar {

// The edges that are not `removed`, and a last node that is linked to every node that has
// lost one: Lee & Mitchell (2014), equations 8 and 9.
inline Graph extend(const Graph& graph, const std::vector<bool>& removed) {
  Graph extended{graph.size + 1, {}};
  std::vector<bool> linked(graph.size);
  for (int e = 0; e < count(graph.edges); ++e) {
    const Edge edge = graph.edges[e];
    if (removed.at(e)) {
      linked[edge.from] = linked[edge.to] = true;
    } else {
      extended.edges.push_back(edge);
    }
  }
  for (int j = 0; j < graph.size; ++j) {
    if (linked[j]) extended.edges.push_back({j, graph.size});
  }
  return extended;
}

}  // namespace lcar

#endif  // LCAR_GRAPH_EXTEND_H_
