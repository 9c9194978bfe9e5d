// Averages over neighbours, and made-up positions for a map that has none.
#ifndef LCAR_GRAPH_POSITIONS_H_
#define LCAR_GRAPH_POSITIONS_H_

#include "graph/graph.h"

namespace lcar {

// The mean of `values` over each node's neighbours. An island has its own value.
Vector neighbour_means(const Adjacency& adjacency, const Vector& values);

// Moves each value half way to that mean, so many times.
Vector diffuse(const Adjacency& adjacency, Vector values, int passes);

// Two coordinates for each node, whose distances are roughly the numbers of edges between
// the nodes. The components lie side by side.
Matrix graph_positions(const Graph& graph);

}  // namespace lcar

#endif  // LCAR_GRAPH_POSITIONS_H_
