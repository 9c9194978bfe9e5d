// A renumbering of a graph's nodes for sweeps over them.
#ifndef LCAR_GRAPH_LAYOUT_H_
#define LCAR_GRAPH_LAYOUT_H_

#include <utility>

#include "graph/graph.h"

namespace lcar {

// Blocks are cut to this many nodes so that their working arrays stay in cache.
constexpr int kMaxBlock = 512;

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

  // This layout for each of `periods` in turn, without edges. Each has its own
  // components.
  Layout repeated(int periods) const;

  // The sum of u over the neighbours of one node; or of each of `nodes`, times `scale`.
  // `weight` is by entry of the adjacency.
  double sum_neighbours(const Vector& u, int node) const;
  void sum_neighbours(const ConstVectorRef& u, Range nodes, VectorRef out,
                      double scale = 1) const;
  void sum_neighbours(const Vector& weight, const ConstVectorRef& u, Range nodes,
                      VectorRef out, double scale = 1) const;

  Indices position;  // The new number of each original node.
  std::vector<Block> blocks;
  Indices component_size;
  Graph graph;  // In the new numbers, as is `adjacency`.
  Adjacency adjacency;
  // The entries of the adjacency whose neighbour comes before their node, with that node.
  std::vector<std::pair<int, int>> backward;
  Indices alike_until;  // By node: the next one with another degree.
};

}  // namespace lcar

#endif  // LCAR_GRAPH_LAYOUT_H_
