// Random surfaces on a map, from the finest scale to the broadest.
#ifndef LCAR_DIAGNOSTICS_SCALES_H_
#define LCAR_DIAGNOSTICS_SCALES_H_

#include "graph/graph.h"
#include "math/random.h"

namespace lcar {

// The first scale is independent noise. The rest are cubic splines through noise on a
// grid. Each grid is twice as coarse as the one before, and is turned and shifted at
// random in each draw. So a draw takes a few operations for each area, on any map.
class Scales {
 public:
  // `points` has two coordinates for each node.
  Scales(const Graph& graph, const Matrix& points);

  int size() const { return 1 + count(spacings_); }
  Vector draw(int scale, Rng& rng) const;
  // A surface is the sum of a draw at each scale, each times the root of its variance,
  // centred. A set has one for each column of `variances`, and this fills `sets` with up
  // to as many sets, side by side. Within a set the surfaces are independent. The sets
  // take the same draws in rotation, with random signs, so each costs one draw a scale.
  void mix(const Matrix& variances, Rng& rng, Eigen::Ref<Matrix> sets) const;

 private:
  Vector draw_spline(double spacing, Rng& rng) const;

  Matrix points_;  // About their centre.
  double radius_;
  std::vector<double> spacings_;
};

}  // namespace lcar

#endif  // LCAR_DIAGNOSTICS_SCALES_H_
