// How much of each cell of a grid a polygon covers.
#ifndef LCAR_GRAPH_COVERAGE_H_
#define LCAR_GRAPH_COVERAGE_H_

#include <functional>
#include <vector>

#include "graph/graph.h"

namespace lcar {

// An outline and then its holes, each with a row for each corner, in either direction.
// Distances are in cells, so that cell (i, j) reaches from i to i + 1 and from j to j
// + 1.
using Polygon = std::vector<Matrix>;

// Calls visit(column, row, share) for each cell that the polygon meets, of a grid with so
// many `columns` and `rows`. It takes memory for the cells of the polygon's bounding box.
void visit_covered(const Polygon& polygon, int columns, int rows,
                   const std::function<void(int, int, double)>& visit);

}  // namespace lcar

#endif  // LCAR_GRAPH_COVERAGE_H_
