#include "mcmc/shared/hyper_walk.h"

#include "math/dense_cholesky.h"
#include "math/logistic.h"

namespace lcar {

HyperWalk::HyperWalk(const Term& term, const int index)
    : term_(term),
      index_(index),
      widths_(term.structure().shape_count() + term.variance_count(), StepSize(1)),
      steps_(0.3 * Matrix::Identity(directions(), directions())) {}

Vector HyperWalk::coordinates(const Hyper& hyper) const {
  const int shapes = count(hyper.shape);
  Vector values(shapes + 2);
  for (int k = 0; k < shapes; ++k) values[k] = logit(hyper.shape[k]);
  values.tail(2) << hyper.smooth.log, hyper.nugget.log;
  return values.head(directions());
}

void HyperWalk::tune(const Tuning& tuning) {
  for (StepSize& width : widths_) width.adjust(0.35, 3);
  if (count(tuning.visits) < 8 * directions()) return;
  Matrix visited(directions(), count(tuning.visits));
  for (int k = 0; k < count(tuning.visits); ++k) {
    visited.col(k) = coordinates(tuning.visits[k].hyper[index_]);
  }
  visited.colwise() -= Vector(visited.rowwise().mean());
  Matrix covariance = visited * visited.transpose() / visited.cols();
  covariance.diagonal().array() += 1e-4;
  steps_ = DenseCholesky(covariance).lower();
}

std::optional<Hyper> HyperWalk::propose(const int direction, const Hyper& from,
                                        Rng& rng) const {
  const Vector to =
      coordinates(from) + widths_[direction].value() * rng.jump() * steps_.col(direction);
  Hyper hyper = from;
  const int shapes = count(from.shape);
  for (int k = direction; k < shapes; ++k) {
    if (std::abs(to[k]) > 25) return {};
    hyper.shape[k] = logistic(to[k]);
  }
  hyper.smooth = Variance::from_log(to[shapes]);
  if (term_.has_nugget()) hyper.nugget = Variance::from_log(to[shapes + 1]);
  return hyper;
}

double HyperWalk::log_prior(const Hyper& hyper) const {
  double sum =
      term_.log_prior(hyper.smooth, hyper.nugget) + term_.log_shape_density(hyper.shape);
  for (const double shape : hyper.shape) sum += log_logistic_density(logit(shape));
  return sum;
}

}  // namespace lcar
