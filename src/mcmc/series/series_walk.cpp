#include "mcmc/series/series_walk.h"

#include "math/dense_cholesky.h"
#include "math/exp.h"

namespace lcar {
namespace {

// The logits of the shapes, and then the logarithm of the variance.
Vector walk_coordinates(const Hyper& hyper) {
  Vector values(count(hyper.shape) + 1);
  for (int k = 0; k < count(hyper.shape); ++k) values[k] = logit(hyper.shape[k]);
  values[count(hyper.shape)] = hyper.smooth.log;
  return values;
}

}  // namespace

SeriesWalk::SeriesWalk(const Term& term, const int index)
    : term_(term),
      changes_(term.structure_as<Changes>()),
      index_(index),
      reference_(Vector::Zero(term.size())),
      reference_coefficients_(
          Matrix::Zero(changes_.field().size(), changes_.cosines().cols())),
      to_periods_(changes_.cosines().transpose()),
      widths_(changes_.shape_count() + 1, StepSize(1)) {
  steps_ = 0.3 * Matrix::Identity(directions(), directions());
}

void SeriesWalk::tune(const Tuning& tuning) {
  for (StepSize& width : widths_) width.adjust(0.35, 3);
  typical_strength_ = prior_strength(tuning.hyper[index_]);
  if (tuning.effects.empty()) return;
  reference_ = tuning.effects[index_];
  reference_coefficients_ =
      by_period(reference_, changes_.series_length()) * changes_.cosines();
  if (count(tuning.visits) < 8 * directions()) return;
  Matrix visited(directions(), count(tuning.visits));
  for (int k = 0; k < count(tuning.visits); ++k) {
    visited.col(k) = walk_coordinates(tuning.visits[k].hyper[index_]);
  }
  visited.colwise() -= Vector(visited.rowwise().mean());
  Matrix covariance = visited * visited.transpose() / visited.cols();
  covariance.diagonal().array() += 1e-4;
  steps_ = DenseCholesky(covariance).lower();
}

// Each coefficient's neighbours are taken to be at the reference. Under a prior that is
// stronger than the typical one they shrink, or a variance near zero would be stuck.
void SeriesWalk::condition(const SeriesEvidence& evidence, Position& position) const {
  const Vector strength = prior_strength(position.hyper);
  const auto diagonal = position.precision.inner[0].diagonal.array();
  position.mean = position.root = evidence.precision;
  for (Index f = 0; f < strength.size(); ++f) {
    const auto data = evidence.precision.col(f).array();
    const auto reference = reference_coefficients_.col(f).array();
    const auto precision = data + strength[f] * diagonal;
    const auto kept = ((data + typical_strength_[f] * diagonal) / precision).min(1);
    const auto neighbours = diagonal * reference - position.reference_pull.col(f).array();
    position.mean.col(f) = (evidence.gradient.col(f).array() + data * reference +
                            strength[f] * kept * neighbours) /
                           precision;
    position.root.col(f) = precision.sqrt();
  }
}

// The roots are the Jacobian of the standardised coefficients.
void SeriesWalk::weigh(Position& position) const {
  const Hyper& hyper = position.hyper;
  const Vector by_frequency = changes_.in_space(position.precision, position.coefficients)
                                  .cwiseProduct(position.coefficients)
                                  .colwise()
                                  .sum();
  position.log_density =
      term_.log_prior(hyper.smooth, hyper.nugget) + term_.log_shape_density(hyper.shape) +
      term_.log_gaussian(hyper.smooth, by_frequency.dot(changes_.spectrum(hyper.shape))) -
      log_of(in_turn(position.root)).sum();
  for (const double shape : hyper.shape) {
    position.log_density += log_logistic_density(logit(shape));
  }
}

SeriesWalk::Position SeriesWalk::start(const TermState& effects,
                                       const SeriesEvidence& evidence) const {
  Position position;
  position.hyper = effects.hyper;
  position.precision = effects.precision;
  position.reference_pull = changes_.in_space(effects.precision, reference_coefficients_);
  position.coefficients =
      by_period(effects.smooth, changes_.series_length()) * changes_.cosines();
  condition(evidence, position);
  weigh(position);
  return position;
}

std::optional<SeriesWalk::Position> SeriesWalk::propose(const int direction,
                                                        const Position& from,
                                                        const SeriesEvidence& evidence,
                                                        Rng& rng) const {
  const Vector to = walk_coordinates(from.hyper) +
                    widths_[direction].value() * rng.jump() * steps_.col(direction);
  Position position;
  position.hyper = from.hyper;
  for (int k = direction; k + 1 < directions(); ++k) {
    if (std::abs(to[k]) > 25) return {};
    position.hyper.shape[k] = logistic(to[k]);
  }
  position.hyper.smooth = Variance::from_log(to[directions() - 1]);
  changes_.assemble(position.hyper.shape, position.precision);
  position.reference_pull =
      direction < changes_.field().shape_count()
          ? changes_.in_space(position.precision, reference_coefficients_)
          : from.reference_pull;
  condition(evidence, position);
  position.coefficients = position.mean + (from.coefficients - from.mean)
                                              .cwiseProduct(from.root)
                                              .cwiseQuotient(position.root);
  weigh(position);
  return position;
}

Matrix SeriesWalk::step(const Position& from, const Position& to) const {
  return Matrix(to.coefficients - from.coefficients) * to_periods_;
}

}  // namespace lcar
