#include "math/banded_series.h"

#include <algorithm>

#include "math/dense_cholesky.h"
#include "math/exp.h"

namespace lcar {

BandedSeries::BandedSeries(const Eigen::ArrayXd& multiple, const Matrix& band,
                           const Vector& shift, const Matrix& linear)
    : below_(band.rows() / 2, Eigen::ArrayXXd(linear.rows(), linear.cols())),
      inverse_pivots_(linear.rows(), linear.cols()),
      solved_(linear) {
  const int order = count(below_);
  Eigen::ArrayXXd scaled(linear.rows(), order);  // The row in hand of L D.
  for (int t = 0; t < linear.cols(); ++t) {
    auto pivot = inverse_pivots_.col(t);
    pivot = band(order, t) * multiple + shift[t];
    const int lags = std::min(order, t);
    for (int lag = lags; lag > 0; --lag) {
      auto own = scaled.col(lag - 1);
      own = band(order - lag, t) * multiple;
      for (int further = lag + 1; further <= lags; ++further) {
        own -= scaled.col(further - 1) * below_[further - lag - 1].col(t - lag);
      }
      auto factor = below_[lag - 1].col(t);
      factor = own * inverse_pivots_.col(t - lag);
      pivot -= own * factor;
      solved_.col(t) -= factor * solved_.col(t - lag);
    }
    pivot = pivot.inverse();
  }
  if (!(inverse_pivots_.minCoeff() > 0)) throw NotPositiveDefinite();
}

double BandedSeries::log_integral() const {
  const Eigen::Map<const Eigen::ArrayXd> all(inverse_pivots_.data(),
                                             inverse_pivots_.size());
  return ((solved_.square() * inverse_pivots_).sum() + log_of(all).sum()) / 2;
}

Matrix BandedSeries::whiten(const Matrix& series) const {
  Eigen::ArrayXXd white = series.array() - solved_ * inverse_pivots_;
  for (int lag = 1; lag <= count(below_) && lag < series.cols(); ++lag) {
    const Index rest = series.cols() - lag;
    white.leftCols(rest) +=
        below_[lag - 1].rightCols(rest) * series.rightCols(rest).array();
  }
  return white / inverse_pivots_.sqrt();
}

Matrix BandedSeries::colour(const Matrix& white) const {
  Eigen::ArrayXXd series =
      white.array() * inverse_pivots_.sqrt() + solved_ * inverse_pivots_;
  for (Index t = series.cols() - 1; t > 0; --t) {
    for (int lag = 1; lag <= count(below_) && lag <= t; ++lag) {
      series.col(t - lag) -= below_[lag - 1].col(t) * series.col(t);
    }
  }
  return series;
}

}  // namespace lcar
