// Interpolation of a smooth function that is costly to evaluate.
#ifndef LCAR_MATH_CHEBYSHEV_H_
#define LCAR_MATH_CHEBYSHEV_H_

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

}  // namespace lcar

#endif  // LCAR_MATH_CHEBYSHEV_H_
