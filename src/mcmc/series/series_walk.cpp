#include "mcmc/series/series_walk.h"

#include "math/exp.h"

namespace lcar {
namespace {

Eigen::Block<Matrix> rows_in(Matrix& matrix, const Range rows) {
  return matrix.middleRows(rows.begin, rows.size());
}

}  // namespace

SeriesWalk::SeriesWalk(const Term& term, const int index)
    : term_(term),
      changes_(term.structure_as<Changes>()),
      index_(index),
      reference_(Vector::Zero(term.size())),
      reference_coefficients_(
          Matrix::Zero(changes_.field().size(), changes_.cosines().cols())),
      structured_reference_(reference_coefficients_),
      to_periods_(changes_.cosines().transpose()),
      hypers_(term, index) {}

void SeriesWalk::tune(const Tuning& tuning) {
  hypers_.tune(tuning);
  typical_strength_ = prior_strength(tuning.hyper[index_]);
  if (tuning.effects.empty()) return;
  reference_ = tuning.effects[index_];
  reference_coefficients_ = by_frequency(reference_);
  structured_reference_ = by_frequency(tuning.structured[index_]);
}

// Each coefficient's neighbours are taken to be at the reference. Under a prior that is
// stronger than the typical one they shrink, or a variance near zero would be stuck.
void SeriesWalk::condition(const SeriesEvidence& evidence, Position& position) const {
  const Vector strength = prior_strength(position.hyper);
  const auto diagonal = position.precision.inner[0].diagonal.array();
  const double nugget = term_.nugget_variance(position.hyper);
  position.mean = position.root = evidence.precision;
  if (term_.has_nugget()) position.shock_spread = evidence.precision;
  Eigen::ArrayXd share;  // Of the evidence, that which gets past the shocks.
  Eigen::ArrayXd precision;
  for (Index f = 0; f < strength.size(); ++f) {
    const auto seen = evidence.precision.col(f).array();
    share = (1 + nugget * seen).inverse();
    precision = share * seen + strength[f] * diagonal;
    const auto linear =
        evidence.gradient.col(f).array() + seen * reference_coefficients_.col(f).array();
    const auto kept =
        ((share * seen + typical_strength_[f] * diagonal) / precision).min(1);
    const auto neighbours = diagonal * structured_reference_.col(f).array() -
                            position.reference_pull.col(f).array();
    position.mean.col(f) = (share * linear + strength[f] * kept * neighbours) / precision;
    position.root.col(f) = precision.sqrt();
    if (term_.has_nugget()) position.shock_spread.col(f) = (nugget * share).sqrt();
  }
}

// How far the means of some series move, in SDs, when their neighbours lie `gaps` from
// theirs.
Matrix SeriesWalk::neighbours_pull(const Position& position, const Matrix& gaps,
                                   const Range series) const {
  Matrix pull = Matrix::Zero(series.size(), gaps.cols());
  if (series.begin == 0) return pull;  // No colour is earlier.
  const Vector strength = prior_strength(position.hyper);
  for (Index f = 0; f < gaps.cols(); ++f) {
    auto own = pull.col(f);
    changes_.field().neighbour_sums(position.precision.inner[0], gaps.col(f), series,
                                    own);
    own.array() *=
        strength[f] / position.root.col(f).segment(series.begin, series.size()).array();
  }
  return pull;
}

Matrix SeriesWalk::shock_mean(const SeriesEvidence& evidence,
                              const Position& position) const {
  const auto gap = reference_coefficients_ - position.coefficients;
  return position.shock_spread.cwiseAbs2().cwiseProduct(
      evidence.gradient + evidence.precision.cwiseProduct(gap));
}

// The roots and the spreads are the Jacobian of the standardised coefficients.
void SeriesWalk::weigh(Position& position) const {
  const Hyper& hyper = position.hyper;
  const Vector squares = changes_.in_space(position.precision, position.coefficients)
                             .cwiseProduct(position.coefficients)
                             .colwise()
                             .sum();
  Matrix roots = position.root;
  if (term_.has_nugget()) roots.array() /= position.shock_spread.array();
  position.log_density =
      hypers_.log_prior(hyper) +
      term_.log_gaussian(hyper.smooth, squares.dot(changes_.spectrum(hyper.shape))) -
      log_of(in_turn(roots)).sum();
  if (term_.has_nugget()) {
    position.log_density +=
        term_.log_gaussian(hyper.nugget, position.shocks.squaredNorm());
  }
}

SeriesWalk::Position SeriesWalk::start(const TermState& effects,
                                       const SeriesEvidence& evidence) const {
  Position position;
  position.hyper = effects.hyper;
  position.precision = effects.precision;
  position.reference_pull = changes_.in_space(effects.precision, structured_reference_);
  position.coefficients = by_frequency(effects.smooth);
  if (term_.has_nugget()) position.shocks = by_frequency(effects.nugget);
  condition(evidence, position);
  position.distances = position.coefficients - position.mean;
  Matrix gaps = Matrix::Zero(position.mean.rows(), position.mean.cols());
  for (const Block& block : changes_.field().layout().blocks) {
    const Matrix pull = neighbours_pull(position, gaps, block.nodes);
    auto own = rows_in(position.distances, block.nodes);
    rows_in(gaps, block.nodes) = own;
    own = own.cwiseProduct(rows_in(position.root, block.nodes)) - pull;
  }
  weigh(position);
  return position;
}

std::optional<SeriesWalk::Position> SeriesWalk::propose(const int direction,
                                                        const Position& from,
                                                        const SeriesEvidence& evidence,
                                                        Rng& rng) const {
  const std::optional<Hyper> proposed = hypers_.propose(direction, from.hyper, rng);
  if (!proposed) return {};
  Position position;
  position.hyper = *proposed;
  position.precision.weight = from.precision.weight;
  changes_.assemble(position.hyper.shape, position.precision);
  position.reference_pull =
      direction < changes_.field().shape_count()
          ? changes_.in_space(position.precision, structured_reference_)
          : from.reference_pull;
  condition(evidence, position);
  position.distances = from.distances;
  Matrix gaps = Matrix::Zero(position.mean.rows(), position.mean.cols());
  for (const Block& block : changes_.field().layout().blocks) {
    const Matrix pull = neighbours_pull(position, gaps, block.nodes);
    rows_in(gaps, block.nodes) = (rows_in(position.distances, block.nodes) + pull)
                                     .cwiseQuotient(rows_in(position.root, block.nodes));
  }
  position.coefficients = position.mean + gaps;
  if (term_.has_nugget()) {
    position.shocks =
        shock_mean(evidence, position) + (from.shocks - shock_mean(evidence, from))
                                             .cwiseProduct(position.shock_spread)
                                             .cwiseQuotient(from.shock_spread);
  }
  weigh(position);
  return position;
}

Matrix SeriesWalk::step(const Position& from, const Position& to) const {
  Matrix change = to.coefficients - from.coefficients;
  if (term_.has_nugget()) change += to.shocks - from.shocks;
  return change * to_periods_;
}

void SeriesWalk::finish(const Position& from, const Position& to,
                        TermState& effects) const {
  effects.hyper = to.hyper;
  effects.precision = to.precision;
  if (!term_.has_nugget()) return;
  const Vector change = in_turn(Matrix(to.shocks - from.shocks) * to_periods_);
  effects.nugget += change;
  effects.smooth -= change;
}

}  // namespace lcar
