// The Matern correlation of smoothness 2.5, between many points at once.
#ifndef LCAR_MATH_MATERN_H_
#define LCAR_MATH_MATERN_H_

#include "math/types.h"

namespace lcar {

// Point x knot: the sum of the correlations at the `ranges`, times their `weights`. The
// points and the knots have a row each, of two coordinates.
Matrix matern_sum(const Matrix& points, const Matrix& knots, const Vector& ranges,
                  const Vector& weights);

}  // namespace lcar

#endif  // LCAR_MATH_MATERN_H_
