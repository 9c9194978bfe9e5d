// The priors of a structure's own parameters.
#ifndef LCAR_MODEL_SHAPE_PRIOR_H_
#define LCAR_MODEL_SHAPE_PRIOR_H_

#include <algorithm>
#include <cmath>

#include "math/logistic.h"
#include "math/types.h"

namespace lcar {

// The parameters of a structure, as the engines move them: each lies in (0, 1).
using Shape = std::vector<double>;

// A parameter is lower + (upper - lower) s, where s is beta(a, b), or has a normal logit
// of mean a and SD b. It is fixed if its bounds meet.
struct ShapePrior {
  // From one fixed value, or from all the members in order.
  static ShapePrior read(const Vector& values) {
    if (values.size() == 1) return {values[0], values[0]};
    return {values[0], values[1], values[2] != 0, values[3], values[4]};
  }

  bool is_fixed() const { return lower == upper; }
  double value(const double s) const { return lower + (upper - lower) * s; }
  // The inverse of value(), kept off the ends, to which a reported value may have
  // rounded.
  double place(const double value) const {
    return std::clamp((value - lower) / (upper - lower), 1e-12, 1 - 1e-12);
  }
  double log_density(const double s) const {
    if (normal) return -std::pow((logit(s) - a) / b, 2) / 2 - std::log(s * (1 - s));
    return a == 1 && b == 1 ? 0 : (a - 1) * std::log(s) + (b - 1) * std::log1p(-s);
  }

  double lower = 0;
  double upper = 1;
  bool normal = false;
  double a = 1;
  double b = 1;
};

}  // namespace lcar

#endif  // LCAR_MODEL_SHAPE_PRIOR_H_
