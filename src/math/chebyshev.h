// Interpolation of a smooth function that is costly to evaluate.
#ifndef LCAR_MATH_CHEBYSHEV_H_
#define LCAR_MATH_CHEBYSHEV_H_

#include <functional>
#include <vector>

namespace lcar {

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
