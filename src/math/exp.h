// The exponential and logarithm of many numbers at once, with the vector instructions of
// the running processor.
#ifndef LCAR_MATH_EXP_H_
#define LCAR_MATH_EXP_H_

#include "math/types.h"

namespace lcar {

// Overwrites x with exp(x), to within 2 units in the last place. Arguments are clamped to
// [-708, 709], and NaN stays NaN.
void exp_in_place(VectorRef x);

template <typename Values>
Eigen::ArrayXd exp_of(const Values& values) {
  Eigen::ArrayXd result = values;
  exp_in_place(result.matrix());
  return result;
}

// Overwrites x with log(x), to within 3 units in the last place. A subnormal x counts as
// 0.
void log_in_place(VectorRef x);

template <typename Values>
Eigen::ArrayXd log_of(const Values& values) {
  Eigen::ArrayXd result = values;
  log_in_place(result.matrix());
  return result;
}

}  // namespace lcar

#endif  // LCAR_MATH_EXP_H_
