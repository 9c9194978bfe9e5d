// A renumbering of a graph's nodes for sweeps over them.
#ifndef LCAR_GRAPH_LAYOUT_H_
#define LCAR_GRAPH_LAYOUT_H_

#include "graph/graph.h"

namespace lcar {

// Consecutive nodes of one colour and one component.
struct Run {
  Range nodes;
  int component = 0;
};

// Consecutive nodes of one colour: no two are neighbours, so they can be updated
// together.
struct Block {
  Range nodes;
  std::vector<Run> runs;
};

// Nodes are sorted by colour, component and degree. Edges keep their order.
struct Layout {
  explicit Layout(const Graph& original);
  int size() const { return graph.size; }

  Indices position;  // The new number of each original node.
  std::vector<Block> blocks;
  Indices component_size;
  Graph graph;  // In the new numbers, as is `adjacency`.
  Adjacency adjacency;
};

}  // namespace lcar

#endif  // LCAR_GRAPH_LAYOUT_H_
