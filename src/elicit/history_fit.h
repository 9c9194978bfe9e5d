// The regression of LCAR's history on the covariates, under the current precision Q.
#ifndef LCAR_ELICIT_HISTORY_FIT_H_
#define LCAR_ELICIT_HISTORY_FIT_H_

#include "elicit/shrinking_precision.h"

namespace lcar {

// Each period is the mean over periods plus a deviation. The deviations add a
// quadratic form that does not involve beta, so a step costs no more for a longer
// history.
class HistoryFit {
 public:
  // What a removal adds to the quadratic form, per period, and the length of its gradient
  // in beta.
  struct FormChange {
    double value = 0;
    double slope = 0;
  };

  HistoryFit(const Graph& graph, const Matrix& history, const Matrix& x, double epsilon);

  // The inverse of the maximum-likelihood tau2.
  double precision() const { return precision_; }
  // Minus beta, and then 1.
  const Vector& contrast() const { return contrast_; }
  // The most that any residual changes as beta moves a distance of 1.
  double leverage() const { return leverage_; }

  template <bool kWithSlope = true>
  FormChange form_change(const Candidate& candidate, const ShrinkingPrecision& q) const {
    const auto [k, j] = candidate.ends;
    const double dk = q.diagonal_change(k);
    const double dj = q.diagonal_change(j);
    double rk = 0;
    double rj = 0;
    for (Index c = 0; c < contrast_.size(); ++c) {
      rk += data_(c, k) * contrast_[c];
      rj += data_(c, j) * contrast_[c];
    }
    double squares = 0;
    for (Index c = 0; kWithSlope && c + 1 < contrast_.size(); ++c) {
      const double half = (dk * rk + rj) * data_(c, k) + (dj * rj + rk) * data_(c, j);
      squares += half * half;
    }
    return {dk * (rk * rk + own_spread_[k]) + dj * (rj * rj + own_spread_[j]) +
                2 * (rk * rj + spread_[candidate.index]),
            2 * std::sqrt(squares)};
  }

  // To be called before `q` loses the edge.
  void remove(const Candidate& candidate, const ShrinkingPrecision& q);

 private:
  void estimate();

  Matrix data_;  // A column for each area: its covariates, then its history's mean.
  double leverage_ = 0;
  Matrix gram_;        // data Q data'.
  Vector own_spread_;  // By area: the mean square of its deviations.
  Vector spread_;      // By edge: the mean product of its ends' deviations.
  double deviation_form_ = 0;
  Vector contrast_;
  double precision_ = 0;
};

}  // namespace lcar

#endif  // LCAR_ELICIT_HISTORY_FIT_H_
