#include "elicit/history_fit.h"

#include <cmath>

#include "math/dense_cholesky.h"

namespace lcar {

HistoryFit::HistoryFit(const Graph& graph, const Matrix& history, const Matrix& x,
                       const double epsilon)
    : data_(x.cols() + 1, x.rows()),
      spread_(count(graph.edges)),
      contrast_(Vector::Ones(x.cols() + 1)) {
  const Vector mean = history.rowwise().mean();
  const Matrix deviation = (history.colwise() - mean) / std::sqrt(history.cols());
  data_.topRows(x.cols()) = x.transpose();
  data_.row(x.cols()) = mean;
  if (x.cols() > 0) leverage_ = x.rowwise().norm().maxCoeff();
  own_spread_ = deviation.rowwise().squaredNorm();
  gram_ = epsilon * data_ * data_.transpose();
  deviation_form_ = epsilon * own_spread_.sum();
  for (int e = 0; e < count(graph.edges); ++e) {
    const auto [k, j] = graph.edges[e];
    const Vector difference = data_.col(k) - data_.col(j);
    gram_ += difference * difference.transpose();
    spread_[e] = deviation.row(k).dot(deviation.row(j));
    deviation_form_ += own_spread_[k] + own_spread_[j] - 2 * spread_[e];
  }
  estimate();
}

void HistoryFit::remove(const Candidate& candidate, const ShrinkingPrecision& q) {
  const auto [k, j] = candidate.ends;
  const double dk = q.diagonal_change(k);
  const double dj = q.diagonal_change(j);
  const Vector first = data_.col(k);
  const Vector second = data_.col(j);
  gram_ += first * (dk * first + second).transpose();
  gram_ += second * (dj * second + first).transpose();
  deviation_form_ +=
      dk * own_spread_[k] + dj * own_spread_[j] + 2 * spread_[candidate.index];
  estimate();
}

void HistoryFit::estimate() {
  const Index p = data_.rows() - 1;
  if (p > 0)
    contrast_.head(p) =
        -DenseCholesky(gram_.topLeftCorner(p, p)).solve(gram_.col(p).head(p));
  precision_ = data_.cols() / (contrast_.dot(gram_ * contrast_) + deviation_form_);
}

}  // namespace lcar
