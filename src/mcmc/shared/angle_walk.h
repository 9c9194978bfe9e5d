// A walk in the angle whose tangent is the ratio of two SDs.
#ifndef LCAR_MCMC_SHARED_ANGLE_WALK_H_
#define LCAR_MCMC_SHARED_ANGLE_WALK_H_

#include "math/random.h"
#include "mcmc/shared/step_size.h"

namespace lcar {

// Its steps keep their direction until one is refused (Gustafson 1998).
class AngleWalk {
 public:
  explicit AngleWalk(const double first_width) : width(first_width) {}

  double propose(const double from, Rng& rng) const {
    return from + direction_ * width.value() * std::abs(rng.jump());
  }

  // Returns whether the step `to` an angle was `accepted`. One that went past either end
  // of the range bounces back.
  bool record(const double to, const bool accepted) {
    if (!accepted || std::sin(2 * to) < 0) direction_ = -direction_;
    return width.record(accepted);
  }

  StepSize width;

 private:
  double direction_ = 1;
};

}  // namespace lcar

#endif  // LCAR_MCMC_SHARED_ANGLE_WALK_H_
