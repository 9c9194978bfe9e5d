// A proposal's size, which warm-up adjusts until the move is accepted often enough.
#ifndef LCAR_MCMC_SHARED_STEP_SIZE_H_
#define LCAR_MCMC_SHARED_STEP_SIZE_H_

#include <algorithm>
#include <cmath>

namespace lcar {

class StepSize {
 public:
  explicit StepSize(const double value) : value_(value) {}

  double value() const { return value_; }

  // Returns its argument.
  bool record(const bool accepted) {
    ++tried_;
    passed_ += accepted ? 1 : 0;
    return accepted;
  }

  // Moves towards the size that is accepted at the rate `target`, but not past `most`.
  void adjust(const double target, const double most) {
    if (tried_ < 8) return;
    value_ = std::min(value_ * std::exp(3 * (passed_ / tried_ - target)), most);
    tried_ = passed_ = 0;
  }

 private:
  double value_;
  double tried_ = 0;
  double passed_ = 0;
};

}  // namespace lcar

#endif  // LCAR_MCMC_SHARED_STEP_SIZE_H_
