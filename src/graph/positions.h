// Made-up positions for a map that has none.
#ifndef LCAR_GRAPH_POSITIONS_H_
#define LCAR_GRAPH_POSITIONS_H_

#include "graph/graph.h"

namespace lcar {

// Two coordinates for each node, whose distances are roughly those along the edges. Areas
// differ in size, so an edge is taken to be long where the `patterns`, which are columns,
// change quickly. The components lie side by side.
Matrix graph_positions(const Graph& graph, const Matrix& patterns);

}  // namespace lcar

#endif  // LCAR_GRAPH_POSITIONS_H_
