#include "diagnostics/lookalike.h"

#include <algorithm>

#include "diagnostics/roughness.h"

namespace lcar {
namespace {

// The weights, none negative, that bring `columns` times them nearest to a vector of
// ones. They are found by coordinate descent.
Vector nonnegative_fit(const Matrix& columns) {
  constexpr int kRounds = 3000;
  const Matrix gram = columns.transpose() * columns;
  Vector gradient = columns.colwise().sum();
  Vector weights = Vector::Zero(columns.cols());
  for (int round = 0; round < kRounds; ++round) {
    double gain = 0;
    for (Index k = weights.size() - 1; k >= 0; --k) {
      if (!(gram(k, k) > 0)) continue;
      const double step = std::max(gradient[k] / gram(k, k), -weights[k]);
      weights[k] += step;
      gradient -= step * gram.col(k);
      gain += step * step * gram(k, k);
    }
    if (gain < 1e-9) break;
  }
  return weights;
}

}  // namespace

// Each measure's error is relative. One that is nothing but rounding is left out.
Matrix scale_variances(const Graph& graph, const Matrix& points, const Matrix& patterns,
                       Rng& rng) {
  const Scales scales(graph, points);
  const Roughness gauge(graph, points);
  const int draws = std::clamp(20000 / graph.size, 6, 30);
  Matrix expected = Matrix::Zero(gauge.size(), scales.size());
  for (int scale = 0; scale < scales.size(); ++scale) {
    for (int k = 0; k < draws; ++k) {
      expected.col(scale) += gauge.measure(scales.draw(scale, rng)) / draws;
    }
  }
  Matrix variances(scales.size(), patterns.cols());
  for (Index k = 0; k < patterns.cols(); ++k) {
    const Eigen::ArrayXd target = gauge.measure(patterns.col(k));
    const Vector inverse =
        (target > 1e-14 * target.maxCoeff()).select(target.inverse(), 0);
    variances.col(k) = nonnegative_fit(inverse.asDiagonal() * expected);
  }
  return variances;
}

}  // namespace lcar
