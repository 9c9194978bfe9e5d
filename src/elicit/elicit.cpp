#include "elicit/elicit.h"

#include <cmath>
#include <limits>

#include "elicit/shrinking_precision.h"

namespace lcar {
namespace {

// The regression of the history on the covariates, under the current precision Q.
// Each period is the mean over periods plus a deviation. The deviations add a
// quadratic form that does not involve beta, so a step costs no more for a longer
// history.
class HistoryFit {
 public:
  HistoryFit(const Graph& graph, const Matrix& history, const Matrix& x,
             const double epsilon)
      : data_(x.rows(), x.cols() + 1), spread_(count(graph.edges)) {
    const Vector mean = history.rowwise().mean();
    const Matrix deviation = (history.colwise() - mean) / std::sqrt(history.cols());
    data_.leftCols(x.cols()) = x;
    data_.col(x.cols()) = mean;
    own_spread_ = deviation.rowwise().squaredNorm();
    gram_ = epsilon * data_.transpose() * data_;
    deviation_form_ = epsilon * own_spread_.sum();
    for (int e = 0; e < count(graph.edges); ++e) {
      const auto [k, j] = graph.edges[e];
      const Vector difference = data_.row(k) - data_.row(j);
      gram_ += difference * difference.transpose();
      spread_[e] = deviation.row(k).dot(deviation.row(j));
      deviation_form_ += own_spread_[k] + own_spread_[j] - 2 * spread_[e];
    }
    estimate();
  }

  // The maximum-likelihood tau2.
  double variance() const { return variance_; }

  // The change in the quadratic form, per period, if `candidate` is removed.
  double form_change(const Candidate& candidate, const ShrinkingPrecision& q) const {
    const auto [k, j] = candidate.ends;
    return q.diagonal_change(k) * square_[k] + q.diagonal_change(j) * square_[j] +
           2 * (residual_[k] * residual_[j] + spread_[candidate.index]);
  }

  // To be called before `q` loses the edge.
  void remove(const Candidate& candidate, const ShrinkingPrecision& q) {
    const auto [k, j] = candidate.ends;
    const double dk = q.diagonal_change(k);
    const double dj = q.diagonal_change(j);
    const Vector first = data_.row(k);
    const Vector second = data_.row(j);
    gram_ += first * (dk * first + second).transpose();
    gram_ += second * (dj * second + first).transpose();
    deviation_form_ +=
        dk * own_spread_[k] + dj * own_spread_[j] + 2 * spread_[candidate.index];
    estimate();
  }

 private:
  void estimate() {
    const Index p = data_.cols() - 1;
    Vector contrast = Vector::Ones(p + 1);
    if (p > 0)
      contrast.head(p) = -gram_.topLeftCorner(p, p).llt().solve(gram_.col(p).head(p));
    residual_.noalias() = data_ * contrast;
    square_ = residual_.cwiseAbs2() + own_spread_;
    variance_ = (contrast.dot(gram_ * contrast) + deviation_form_) / count(residual_);
  }

  Matrix data_;        // The covariates, then the mean of the history.
  Matrix gram_;        // data' Q data.
  Vector own_spread_;  // By area: the mean square of its deviations.
  Vector spread_;      // By edge: the mean product of its ends' deviations.
  double deviation_form_ = 0;
  Vector residual_;
  Vector square_;
  double variance_ = 0;
};

// Equation 3.6 is, up to a constant and a factor r / 2,
// log(determinant ratio) - (change in the quadratic form) / tau2.
int best_candidate(const ShrinkingPrecision& q, const HistoryFit& fit) {
  constexpr double kTie = 1e-11;  // Scores this close differ by rounding alone.
  const double precision = 1 / fit.variance();
  double to_beat = -std::numeric_limits<double>::infinity();
  int best = 0;
  for (int c = 0; c < count(q.candidates()); ++c) {
    const double ratio = q.determinant_ratio(c);
    const double penalty = precision * fit.form_change(q.candidates()[c], q);
    if (ratio - 1 - penalty <= to_beat) continue;  // As log(x) <= x - 1.
    const double score = std::log(ratio) - penalty;
    if (score > to_beat) {
      to_beat = score + kTie * (1 + std::abs(score));
      best = c;
    }
  }
  return best;
}

}  // namespace

Elicitation elicit(const Graph& graph, const Matrix& history, const Matrix& x,
                   const double epsilon, Monitor& monitor) {
  ShrinkingPrecision q(graph, epsilon);
  HistoryFit fit(graph, history, x, epsilon);
  Elicitation result{{}, {q.extended_log_det()}};
  while (!q.candidates().empty()) {
    const int c = best_candidate(q, fit);
    result.order.push_back(q.candidates()[c].index);
    fit.remove(q.candidates()[c], q);
    q.remove(c);
    result.log_det.push_back(q.extended_log_det());
    monitor.step();
  }
  return result;
}

}  // namespace lcar
