// The order in which LCAR removes edges: Lee, Rushworth & Sahu (2014), section 3.2.
#ifndef LCAR_ELICIT_ELICIT_H_
#define LCAR_ELICIT_ELICIT_H_

#include "graph/graph.h"
#include "math/tasks.h"

namespace lcar {

struct Elicitation {
  Indices order;                // Positions in Graph::edges, first removed first.
  std::vector<double> log_det;  // Of the extended precision after 0, 1, ... removals.
};

// `history` holds log(observed / expected), areas x periods, and `x` the covariates,
// areas x p with full column rank. Each step removes the edge that maximises
// equation 3.6; ties go to the earlier edge. Reports one step per edge.
Elicitation elicit(const Graph& graph, const Matrix& history, const Matrix& x,
                   double epsilon, int threads, Monitor& monitor);

}  // namespace lcar

#endif  // LCAR_ELICIT_ELICIT_H_
