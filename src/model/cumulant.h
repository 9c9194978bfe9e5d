// The log-sum-exp of Lee & Sarran (2015), equation 6.
#ifndef LCAR_MODEL_CUMULANT_H_
#define LCAR_MODEL_CUMULANT_H_

#include <map>
#include <memory>
#include <mutex>

#include "math/types.h"

namespace lcar {

// The concentrations in each unit (an area, or an area in a period), less the unit's
// mean.
struct Cells {
  int units() const { return count(start) - 1; }

  Indices start;      // Unit u has cells start[u] to start[u + 1] - 1.
  Matrix deviation;   // Cell x pollutant.
  Vector log_weight;  // The weights are positive, and sum to 1 in each unit.
};

// K(alpha) = log sum(weight * exp(deviation alpha)) for every unit. For one pollutant its
// cost does not depend on the number of cells.
//
// K is then analytic within pi / (range of the deviations) of the real axis. The axis is
// cut into panels of that width, on which a Chebyshev series of degree 16 is accurate to
// about 1e-10. A panel is computed when first used. Safe to share between threads.
class Cumulant {
 public:
  explicit Cumulant(Cells cells);

  Vector operator()(const Vector& alpha) const;
  // These two are along a direction in alpha.
  Vector derivative(const Vector& alpha, const Vector& direction) const;
  Vector second_derivative(const Vector& alpha, const Vector& direction) const;
  // By pollutant, a change in its coefficient over which K bends little.
  const Vector& widths() const { return widths_; }

 private:
  Vector exact(const Vector& alpha) const;
  double width_along(const Vector& direction) const {
    return 1 / direction.cwiseQuotient(widths_).lpNorm<1>();
  }
  std::shared_ptr<const Matrix> panel(double index) const;

  Cells cells_;
  Vector widths_;
  mutable std::mutex mutex_;
  mutable std::map<double, std::shared_ptr<const Matrix>>
      panels_;  // Units x coefficients.
};

}  // namespace lcar

#endif  // LCAR_MODEL_CUMULANT_H_
