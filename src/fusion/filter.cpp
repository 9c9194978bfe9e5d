#include "fusion/filter.h"

#include <cmath>
#include <stdexcept>

#include "math/ordering.h"

namespace lcar::fusion {
namespace {

// Sets `centre` to the solution for `score`, and returns twice the logarithm of the
// Gaussian integral with that precision and score.
double integrate(const Matrix& precision, const Vector& score, InverseRoot& root,
                 Vector& centre) {
  const double log_det = root.compute(precision);
  const Vector white = root.upper().transpose() * score;
  centre.noalias() = root.upper() * white;
  return log_det + white.squaredNorm();
}

void require_finite(const double log_marginal) {
  if (std::isfinite(log_marginal)) return;
  throw std::runtime_error(
      "The coefficients' precision is singular. Centre and rescale the covariates.");
}

}  // namespace

Filter::Filter(const Model& model) : model_(model), steps_(model.shape.periods) {}

void Filter::observe(const std::vector<Precision>& precisions, const Vector& scale,
                     const Matrix& lasting) {
  const Indices& owner = model_.shape.owner;
  const int size = count(owner);
  for (Step& step : steps_) {
    step.information.setZero(size, size);
    step.score.setZero(size);
  }
  for (const Group& group : model_.groups) {
    const Matrix weight = precisions[group.pattern].matrix / scale[group.period];
    Step& step = steps_[group.period];
    Matrix xy = group.xy;
    if (model_.shape.lasting()) {
      xy -= group.x.transpose().lazyProduct(gather_rows(lasting, group.sites));
    }
    for (int k = 0; k < size; ++k) {
      step.score[k] += xy.row(k).dot(weight.row(owner[k]));
      for (int l = 0; l < size; ++l) {
        step.information(l, k) += group.gram(l, k) * weight(owner[l], owner[k]);
      }
    }
  }
  tau2_ = 0;
}

double Filter::log_marginal(const double tau2, const double kappa) {
  if (tau2 != tau2_ || kappa != kappa_) log_marginal_ = eliminate(tau2, kappa);
  tau2_ = tau2;
  kappa_ = kappa;
  return log_marginal_;
}

// The prior precision of the deviations from the long-run mean is K / tau2, where K is
// tridiagonal with determinant 1. Its row sums couple each period to that mean.
double Filter::eliminate(const double tau2, const double kappa) {
  const int size = model_.shape.coefficients();
  const int last = count(steps_) - 1;
  pull_ = kappa / tau2;
  Matrix mean_precision = model_.priors.variance.cwiseInverse().asDiagonal();
  Vector mean_score = model_.priors.mean.cwiseQuotient(model_.priors.variance);
  Matrix precision = Matrix::Zero(size, size);
  Matrix coupling = Matrix::Zero(size, size);
  Vector score = Vector::Zero(size);
  double total = -size * count(steps_) * std::log(tau2);
  for (int t = 0; t <= last; ++t) {
    Step& step = steps_[t];
    const double diagonal = (t < last ? 1 + kappa * kappa : 1) / tau2;
    const double row_sum = diagonal - (t > 0 ? pull_ : 0) - (t < last ? pull_ : 0);
    precision += step.information;
    precision.diagonal().array() += diagonal;
    coupling.diagonal().array() -= row_sum;
    score += step.score;
    total += integrate(precision, score, step.root, step.centre);
    step.gain.noalias() = step.root.inverse() * coupling;
    mean_precision.diagonal().array() += row_sum;
    mean_precision.noalias() -= coupling.transpose() * step.gain;
    mean_score.noalias() -= coupling.transpose() * step.centre;
    precision = -pull_ * pull_ * step.root.inverse();
    coupling = pull_ * step.gain;
    score = pull_ * step.centre;
  }
  return (total + integrate(mean_precision, mean_score, mean_root_, mean_centre_)) / 2;
}

Matrix Filter::draw(Rng& rng) const {
  require_finite(log_marginal_);
  const Index size = mean_centre_.size();
  const int periods = count(steps_);
  Matrix result(size, periods + 1);
  const Vector mean = mean_centre_ + mean_root_.upper() * rng.normals(size);
  result.col(periods) = mean;
  Vector next = Vector::Zero(size);
  for (int t = periods - 1; t >= 0; --t) {
    const Step& step = steps_[t];
    result.col(t) = step.centre + step.root.inverse() * next - step.gain * mean +
                    step.root.upper() * rng.normals(size);
    next = pull_ * result.col(t);
  }
  return result;
}

// `cross` is the covariance of the next period's coefficients with the long-run mean.
std::vector<Moments> Filter::moments() const {
  require_finite(log_marginal_);
  const Index size = mean_centre_.size();
  std::vector<Moments> result(steps_.size());
  Moments next{Vector::Zero(size), Matrix::Zero(size, size)};
  Matrix cross = Matrix::Zero(size, size);
  for (int t = count(steps_) - 1; t >= 0; --t) {
    const Step& step = steps_[t];
    const Matrix carry = pull_ * step.root.inverse();
    const Matrix with_next = carry * next.covariance - step.gain * cross.transpose();
    const Matrix with_mean = carry * cross - step.gain * mean_root_.inverse();
    result[t].mean = step.centre + carry * next.mean - step.gain * mean_centre_;
    result[t].covariance =
        step.root.inverse() + with_next * carry - with_mean * step.gain.transpose();
    next = result[t];
    cross = with_mean;
  }
  return result;
}

}  // namespace lcar::fusion
