// A log-density of a few variables, each value of which is costly.
#ifndef LCAR_LAPLACE_LOG_DENSITY_H_
#define LCAR_LAPLACE_LOG_DENSITY_H_

#include <functional>

#include "math/types.h"

namespace lcar {

struct LogDensity {
  using Points = std::vector<Vector>;

  double operator()(const Vector& point) const { return each({point})[0]; }

  // As a function of z, whose point is place(z), and less `base`. It refers to this one.
  LogDensity through(const std::function<Vector(const Vector&)>& place,
                     const double base = 0) const {
    const auto placed = [this, place, base](Points points) -> Vector {
      for (Vector& point : points) point = place(point);
      return each(points).array() - base;
    };
    return {placed, workers};
  }

  // The points are divided into a run for each of the workers. A worker is quickest if
  // each of its points is close to its last.
  std::function<Vector(const Points&)> each;
  int workers = 1;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_LOG_DENSITY_H_
