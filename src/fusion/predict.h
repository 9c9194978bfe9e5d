// Posterior predictive concentrations, aggregated from cells to units.
#ifndef LCAR_FUSION_PREDICT_H_
#define LCAR_FUSION_PREDICT_H_

#include "fusion/parameters.h"
#include "math/random.h"
#include "math/tasks.h"

namespace lcar::fusion {

enum class Transform { kNone, kLog, kSqrt };

// A unit is an area in a period. Its cells are consecutive.
struct Grid {
  int units() const { return count(period); }

  Eigen::Map<const Matrix> x;       // Coefficient x cell.
  Eigen::Map<const Matrix> offset;  // Pollutant x cell.
  Vector weight;                    // Sums to 1 in each unit.
  Indices start;                    // Each unit's first cell, then the number of cells.
  Indices period;
  std::vector<Transform> transforms;
  bool maximum = false;  // Otherwise the weighted mean.
  Indices place;         // Each cell's, if the model has lasting effects.
};

// Unit x pollutant, for one draw. Each cell gets its own residual, correlated between
// pollutants, and is transformed back before it is aggregated. `lasting` is place x
// pollutant, or empty.
Matrix predict_units(const Grid& grid, const Shape& shape, const Parameters& draw,
                     const Matrix& lasting, Rng& rng, Monitor& monitor);

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_PREDICT_H_
