// Joint draws of the lasting effects at any number of new points.
#ifndef LCAR_FUSION_SURFACE_H_
#define LCAR_FUSION_SURFACE_H_

#include <map>

#include "fusion/places.h"
#include "math/tasks.h"

namespace lcar::fusion {

// The surface is drawn exactly at the sites. Each point then follows in a random order,
// given the nearest few of the sites and of the points before it (Vecchia 1988). So time
// and memory grow about as the number of points does.
class Surface {
 public:
  // It serves the ranges that the `draws` have.
  Surface(const Places& sites, const Matrix& points, const std::vector<Parameters>& draws,
          Monitor& monitor);

  // Point x pollutant: the surface plus each point's own part.
  Matrix draw(const Lasting& lasting, Rng& rng) const;

 private:
  // Each point's regression on its parents.
  struct Regressions {
    Matrix weights;  // Parent x point.
    Vector sd;
  };

  void find_parents(Monitor& monitor);
  Regressions regress(double range, Monitor& monitor) const;

  const Places& sites_;
  Indices order_;                 // Of the points.
  Matrix all_;                    // The sites, and then the points in that order.
  std::vector<Indices> parents_;  // Rows of `all_`, for each point in that order.
  std::map<double, Regressions> by_range_;
};

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_SURFACE_H_
