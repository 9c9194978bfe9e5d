#include "mcmc/variances/spectral_update.h"

#include <utility>

#include "math/symmetric_eigen.h"
#include "model/time_band.h"

namespace lcar {
namespace {

// patterns' times each period's values.
Matrix transform(const Panel& patterns, const Matrix& values) {
  return weighted_product(patterns, Vector::Ones(values.rows()), Panel(values));
}

}  // namespace

MapPatterns::MapPatterns(const Graph& map) {
  Matrix laplacian = Matrix::Zero(map.size, map.size);
  for (const auto& [i, j] : map.edges) laplacian(i, j) = laplacian(j, i) = -1;
  laplacian.diagonal() = -Vector(laplacian.rowwise().sum());
  const SymmetricEigen eigen(laplacian);
  values = eigen.values.cwiseMax(0);
  by_area = Panel(eigen.vectors);
  by_pattern = Panel(eigen.vectors.transpose());
}

SpectralUpdate::SpectralUpdate(const Context& context, const int term,
                               std::shared_future<MapPatterns> patterns)
    : TermUpdate(context, term),
      patterns_(std::move(patterns)),
      periods_(term_.size() / term_.structure().repeated_map()->size),
      walk_(term_, term) {}

// The first windows say little of the variance, and would waste the eigenvectors. Areas
// of very different sizes can make the stand-in too poor to be accepted.
void SpectralUpdate::tune() {
  walk_.tune(*tuning_);
  weight_ = term_.node_weights(tuning_->surrogate.weight);
  const Hyper& hyper = tuning_->hyper[term_index_];
  term_.structure().assemble(hyper.shape, precision_);
  const auto data = hyper.smooth.value * weight_.array();
  const double share = (data / (data + precision_.diagonal.array())).mean();
  is_poor_ = !was_accepted(policy_.spectral_acceptance, 256).value_or(!is_poor_);
  is_needed_ =
      count(tuning_->visits) >= 16 && share < policy_.spectral_data_share && !is_poor_;
}

SpectralUpdate::Position SpectralUpdate::position_at(const Hyper& hyper,
                                                     const Vector& precision,
                                                     const Matrix& linear) {
  term_.structure().assemble(hyper.shape, precision_);
  const double rho = precision_.coupling;
  BandedSeries series(
      (rho * patterns_.get().values.array() + (1 - rho)) / hyper.smooth.value,
      precision_.mixing, precision, linear);
  const double log_density =
      walk_.log_prior(hyper) + term_.log_gaussian(hyper.smooth) + series.log_integral();
  return {hyper, std::move(series), log_density};
}

// The directions are chosen at random, so the sequence of steps is reversible.
SpectralUpdate::Position SpectralUpdate::walk_from(Position position,
                                                   const Vector& precision,
                                                   const Matrix& linear, Rng& rng) {
  for (int turn = 0; turn < 3 * walk_.directions(); ++turn) {
    const int direction = rng.index(walk_.directions());
    const std::optional<Hyper> proposed = walk_.propose(direction, position.hyper, rng);
    if (!proposed) continue;
    Position next = position_at(*proposed, precision, linear);
    if (walk_.record(direction, rng.accept(next.log_density - position.log_density))) {
      position = std::move(next);
    }
  }
  return position;
}

// The stand-in has the surrogate's slope at the typical effects.
void SpectralUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  const MapPatterns& patterns = patterns_.get();
  const Vector& typical = tuning_->effects[term_index_];
  const double strength = tuning_->strength(state.extras);
  const Matrix by_area = strength * by_period(weight_, periods_);
  const Vector precision = by_area.colwise().mean();
  const Vector uneven = in_turn(by_area.rowwise() - precision.transpose());
  const Vector by_cell =
      strength * term_.from_rows(tuning_->surrogate.gradient(state.eta)) +
      strength * weight_.cwiseProduct(effects.smooth) - uneven.cwiseProduct(typical);
  const Matrix linear = transform(patterns.by_area, by_period(by_cell, periods_));
  Matrix series = transform(patterns.by_area, by_period(effects.smooth, periods_));
  const auto move_to = [&](Matrix proposed) {
    const Vector step = in_turn(transform(patterns.by_pattern, proposed - series));
    // The surrogate's gain, less the stand-in's.
    const double log_ratio =
        -step.dot(uneven.cwiseProduct(effects.smooth - typical + step / 2));
    if (!accept({term_.to_rows(step), {}, nullptr, strength}, log_ratio, state, rng)) {
      return false;
    }
    effects.smooth += step;
    series.swap(proposed);
    return true;
  };

  const Position start = position_at(effects.hyper, precision, linear);
  Matrix white = start.series.whiten(series);
  const double spread = rng.uniform();
  Matrix fresh = std::sqrt(1 - spread * spread) * white +
                 spread * rng.normals(white.rows(), white.cols());
  if (move_to(start.series.colour(fresh))) white.swap(fresh);
  const Position end = walk_from(start, precision, linear, rng);
  if (!move_to(end.series.colour(white))) return;
  effects.hyper = end.hyper;
  term_.structure().assemble(effects.hyper.shape, effects.precision);
}

}  // namespace lcar
