// Which shapes come within a small distance of each other.
#ifndef LCAR_GRAPH_CONTACT_H_
#define LCAR_GRAPH_CONTACT_H_

#include "graph/graph.h"
#include "math/tasks.h"

namespace lcar {

// A straight piece of a shape's outline, from (x, y) to (x + dx, y + dy).
struct Segment {
  double x = 0;
  double y = 0;
  double dx = 0;
  double dy = 0;
  int shape = 0;
};

// The pairs of shapes in which a corner of one is within `distance` of the other's
// outline, in one direction or both. `segments` are closed rings, in order of shape.
std::vector<Edge> near_shapes(const std::vector<Segment>& segments, double distance,
                              Monitor& monitor);

}  // namespace lcar

#endif  // LCAR_GRAPH_CONTACT_H_
