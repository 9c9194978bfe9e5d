// The precision in time of an autoregression whose innovations have variance 1.
#ifndef LCAR_MODEL_TIME_BAND_H_
#define LCAR_MODEL_TIME_BAND_H_

#include <algorithm>
#include <cmath>

#include "math/types.h"

namespace lcar {

// The first kOrder periods are either independent innovations, or have the series'
// stationary distribution.
template <int kOrder>
struct TimeBand {
  static constexpr int kTaps = kOrder + 1;
  using Filter = Eigen::Matrix<double, kTaps, 1>;

  // The innovation at t is the sum over k of element k times u[t - k].
  Filter filter() const {
    return Eigen::Vector3d(1, -first * (1 - second), -second).head<kTaps>();
  }
  // The diagonal element of the first periods' precision, and that between two of them.
  Eigen::Vector2d start() const {
    if (!stationary) return {1, 0};
    if (kOrder == 1) return {1 - first * first, 0};
    return (1 - second * second) * Eigen::Vector2d(1, -first);
  }
  double log_det() const {
    return stationary ? std::log1p(-first * first) + 2 * std::log1p(-second * second) : 0;
  }
  // Column t is the band of the precision, from t - kOrder to t + kOrder.
  Matrix band(const int periods) const {
    const Filter taps = filter();
    Matrix result = Matrix::Zero(2 * kOrder + 1, periods);
    result.row(kOrder).head(std::min(kOrder, periods)).setConstant(start()[0]);
    if (kOrder == 2 && periods > 1) {
      result(kOrder + 1, 0) = result(kOrder - 1, 1) = start()[1];
    }
    for (int t = kOrder; t < periods; ++t) {
      for (int k = 0; k < kTaps; ++k) {
        for (int l = 0; l < kTaps; ++l)
          result(kOrder + k - l, t - k) += taps[k] * taps[l];
      }
    }
    return result;
  }

  // The partial autocorrelations. `second` is 0 for order 1.
  double first = 0;
  double second = 0;
  bool stationary = false;
};

// `series` times the matrix in time that has this band. Each row is one series.
inline Matrix times_band(const Eigen::Ref<const Matrix>& series, const Matrix& band) {
  const Index order = band.rows() / 2;
  Matrix product = Matrix::Zero(series.rows(), series.cols());
  for (Index t = 0; t < series.cols(); ++t) {
    const Index end = std::min(t + order + 1, series.cols());
    for (Index s = std::max(t - order, Index{0}); s < end; ++s) {
      product.col(t) += band(order + s - t, t) * series.col(s);
    }
  }
  return product;
}

// Values that are listed period by period, as a matrix with a column for each period.
inline Eigen::Map<const Matrix> by_period(const ConstVectorRef& values,
                                          const Index periods) {
  return {values.data(), values.size() / periods, periods};
}

// The reverse.
inline Vector in_turn(const Matrix& series) {
  return Eigen::Map<const Vector>(series.data(), series.size());
}

}  // namespace lcar

#endif  // LCAR_MODEL_TIME_BAND_H_
