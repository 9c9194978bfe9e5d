// The logarithm of the gamma function.
#ifndef LCAR_MATH_LOG_GAMMA_H_
#define LCAR_MATH_LOG_GAMMA_H_

#include "math/types.h"

namespace lcar {

// For positive x, to about 1e-14. std::lgamma() writes to a global, so threads cannot use
// it.
Eigen::ArrayXd log_gamma(Eigen::ArrayXd x);

inline double log_gamma(const double x) {
  return log_gamma(Eigen::ArrayXd::Constant(1, x))[0];
}

}  // namespace lcar

#endif  // LCAR_MATH_LOG_GAMMA_H_
