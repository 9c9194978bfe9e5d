// Determinants and variances that come from a graph's Laplacian, L = diag(W 1) - W.
#ifndef LCAR_GRAPH_LAPLACIAN_H_
#define LCAR_GRAPH_LAPLACIAN_H_

#include "graph/graph.h"
#include "math/chebyshev.h"
#include "math/tasks.h"

namespace lcar {

// log |rho L + (1 - rho) I| for rho in [0, 1), interpolated to within 1e-6 between
// sparse factorisations.
class LerouxLogDet {
 public:
  LerouxLogDet(const Graph& graph, Monitor& monitor);
  double operator()(double rho) const;

 private:
  double stretch(double rho) const;

  int components_ = 0;
  double below_ = 1;
  double above_ = 1;
  Panels smooth_part_;
};

// For each node, the geometric mean over its component of the variances of an
// intrinsic field with precision L that sums to zero there; 1 for an island.
Vector typical_variance(const Graph& graph);

// For each edge, the variance of its difference in that field. They sum to the number of
// nodes less the number of components.
Vector effective_resistance(const Graph& graph);

}  // namespace lcar

#endif  // LCAR_GRAPH_LAPLACIAN_H_
