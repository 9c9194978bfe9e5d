// Interpolation of a smooth function that is costly to evaluate.
#ifndef LCAR_MATH_CHEBYSHEV_H_
#define LCAR_MATH_CHEBYSHEV_H_

#include <algorithm>
#include <functional>
#include <vector>

#include "math/types.h"

namespace lcar {

// Point j of degree + 1, from 1 down to -1.
double chebyshev_point(int j, int degree);

// A row of values at those points, times this, is the row of the interpolant's
// coefficients.
Matrix chebyshev_transform(int degree);

class Chebyshev {
 public:
  Chebyshev() = default;
  // Doubles the number of Chebyshev points on [lower, upper] until the last
  // coefficients sum to less than `tolerance`, in absolute value.
  Chebyshev(const std::function<double(double)>& function, double lower, double upper,
            double tolerance);

  double operator()(double x) const;

 private:
  double centre_ = 0;
  double radius_ = 1;
  std::vector<double> coefficients_;
};

// A copy of a smooth function that is quicker to evaluate: an interpolant of degree 7 on
// each of some equal panels.
class Panels {
 public:
  Panels() = default;
  Panels(const Chebyshev& function, double lower, double upper, double width);

  double operator()(const double x) const {
    const double place = (x - lower_) * density_;
    const Index k =
        place > 0 ? std::min(static_cast<Index>(place), powers_.cols() - 1) : 0;
    const double t = place - k - 0.5;
    const double t2 = t * t;
    const double* c = &powers_(0, k);
    return (c[0] + c[1] * t + t2 * (c[2] + c[3] * t)) +
           t2 * t2 * (c[4] + c[5] * t + t2 * (c[6] + c[7] * t));
  }

 private:
  double lower_ = 0;
  double density_ = 1;  // Panels per unit.
  Matrix powers_;       // The coefficients of each, about its middle.
};

}  // namespace lcar

#endif  // LCAR_MATH_CHEBYSHEV_H_
