// Estimating the graph: Lee & Mitchell (2014), section 4.2.
#ifndef LCAR_LAPLACE_ADAPTIVE_H_
#define LCAR_LAPLACE_ADAPTIVE_H_

#include "math/tasks.h"
#include "model/model.h"

namespace lcar {

struct AdaptiveSettings {
  double quantile = 1.96;  // The half-width of the intervals, in standard deviations.
  int max_iterations = 1;
  Indices terms;         // Those that adapt. Each has the "extended" structure.
  Graph residual_graph;  // For Moran's I.
  Indices cell;          // Each row's node in that graph.
};

// For each term that adapts, whether each edge of its graph is removed.
using Removal = std::vector<std::vector<bool>>;

struct Adaptation {
  enum class End { kFixedPoint, kCycle, kCap };

  std::vector<Removal> graphs;  // Those fitted, from the one with no edges.
  std::vector<double> moran;    // Of each one's Pearson residuals.
  End end = End::kCap;
  int chosen = 0;
  int first_recurring = 0;  // The graphs from this one on come round again.
};

// Each iteration fits the model,
// and then keeps just the edges whose ends' centred effects have overlapping intervals.
// It stops when a graph comes round again. Of a cycle, the graph with the smallest
// absolute Moran's I is chosen; at the cap, the last. Reports one step per iteration.
Adaptation adapt(ModelSpec spec, const AdaptiveSettings& settings, Monitor& monitor);

}  // namespace lcar

#endif  // LCAR_LAPLACE_ADAPTIVE_H_
