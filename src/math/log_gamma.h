// The logarithm of the gamma function.
#ifndef LCAR_MATH_LOG_GAMMA_H_
#define LCAR_MATH_LOG_GAMMA_H_

#include <cmath>

#include "math/types.h"

namespace lcar {

// For x > 0, to about 1e-14, by Stirling's series. std::lgamma() writes to a global, so
// threads cannot use it.
inline double log_gamma(double x) {
  double product = 1;
  while (x < 16) product *= x++;
  const double r = 1 / (x * x);
  const double series = 1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r / 1680));
  const double stirling =
      (x - 0.5) * std::log(x) - x + std::log(2 * kPi) / 2 + series / x;
  return product == 1 ? stirling : stirling - std::log(product);
}

}  // namespace lcar

#endif  // LCAR_MATH_LOG_GAMMA_H_
