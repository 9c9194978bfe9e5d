// log(sum(exp(x))) without overflow.
#ifndef LCAR_MATH_LOG_SUM_H_
#define LCAR_MATH_LOG_SUM_H_

#include <cmath>

#include "math/exp.h"

namespace lcar {

inline double log_sum_exp(const ConstVectorRef& x) {
  const double top = x.maxCoeff();
  return top + std::log(exp_of(x.array() - top).sum());
}

// Element by element, over a stream of vectors.
class LogSum {
 public:
  void add(const Vector& x) {
    constexpr double kHeadroom = 100;
    if (shift_.size() == 0) {
      shift_ = x;
      sum_.setZero(x.size());
    } else if ((x - shift_).maxCoeff() > kHeadroom) {
      const Vector raised = shift_.cwiseMax(x);
      sum_.array() *= (shift_ - raised).array().exp();
      shift_ = raised;
    }
    sum_.array() += exp_of(x - shift_);
  }

  void merge(const LogSum& other) {
    if (other.sum_.size() > 0) add(other.value());
  }

  Vector value() const { return shift_.array() + log_of(sum_); }

 private:
  Vector shift_;
  Vector sum_;
};

}  // namespace lcar

#endif  // LCAR_MATH_LOG_SUM_H_
