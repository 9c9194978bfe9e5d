// The limited-memory BFGS correction to an out-of-date precision (Nocedal 1980).
#ifndef LCAR_LAPLACE_SECANTS_H_
#define LCAR_LAPLACE_SECANTS_H_

#include <utility>

#include "laplace/gaussian.h"

namespace lcar {

class Secants {
 public:
  // A `step` has lowered the gradient by `fall`.
  void add(Vector step, Vector fall) {
    const double curvature = step.dot(fall);
    if (curvature > 0) seen_.push_back({std::move(step), std::move(fall), curvature});
    if (count(seen_) > kMost) seen_.erase(seen_.begin());
  }
  void clear() { seen_.clear(); }

  // As gaussian.solve(), under the corrected precision.
  Vector solve(const Gaussian& gaussian, Vector gradient) const {
    Vector shares(count(seen_));
    for (int k = count(seen_) - 1; k >= 0; --k) {
      shares[k] = seen_[k].step.dot(gradient) / seen_[k].curvature;
      gradient -= shares[k] * seen_[k].fall;
    }
    Vector step = gaussian.solve(gradient);
    for (int k = 0; k < count(seen_); ++k) {
      step += (shares[k] - seen_[k].fall.dot(step) / seen_[k].curvature) * seen_[k].step;
    }
    return step;
  }

 private:
  struct Secant {
    Vector step;
    Vector fall;
    double curvature = 0;
  };

  static constexpr int kMost = 3;
  std::vector<Secant> seen_;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_SECANTS_H_
