#include "math/matern.h"

#include "math/pack_math.h"

namespace lcar {

Matrix matern_sum(const Matrix& points, const Matrix& knots, const Vector& ranges,
                  const Vector& weights) {
  Matrix sums = Matrix::Zero(points.rows(), knots.rows());
  for (Index k = 0; k < knots.rows(); ++k) {
    const Vector distances = ((points.col(0).array() - knots(k, 0)).square() +
                              (points.col(1).array() - knots(k, 1)).square())
                                 .sqrt();
    for (Index r = 0; r < ranges.size(); ++r) {
      for_packs(points.rows(),
                [distance = distances.data(), out = sums.col(k).data(),
                 rate = 1 / ranges[r], weight = weights[r]](const auto at) LCAR_INLINE {
                  const auto scaled = rate * at(distance);
                  const auto polynomial = 1.0 + scaled * (1.0 + (1.0 / 3) * scaled);
                  at.put(out, at(out) + weight * polynomial * packed::exp(0.0 - scaled));
                });
    }
  }
  return sums;
}

}  // namespace lcar
