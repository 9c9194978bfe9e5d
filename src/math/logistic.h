// The logistic function and its relatives.
#ifndef LCAR_MATH_LOGISTIC_H_
#define LCAR_MATH_LOGISTIC_H_

#include <cmath>

namespace lcar {

inline double logistic(const double x) { return 1 / (1 + std::exp(-x)); }

inline double logit(const double p) { return std::log(p / (1 - p)); }

// log(p (1 - p)) at p = logistic(x).
inline double log_logistic_density(const double x) {
  return -std::abs(x) - 2 * std::log1p(std::exp(-std::abs(x)));
}

}  // namespace lcar

#endif  // LCAR_MATH_LOGISTIC_H_
